"""Exact numbers, enclosures and the expression parser."""
