"""Users' chains, from files and from Python objects."""
