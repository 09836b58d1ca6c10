"""The questions. Each chooses its solver, and returns a result that can render itself."""
