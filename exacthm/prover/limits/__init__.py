"""Limits and O(…): reading them, and proving them by explicit bounds."""
