"""Monte Carlo, on real strings and move by move. It shares no reduction with the exact solvers."""
