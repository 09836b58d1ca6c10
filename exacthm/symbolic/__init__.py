"""Closed forms and expansions. Every module here imports SymPy, so import it where it is used."""
