"""Searches for certificates. Nothing here is trusted: the checker replays whatever it finds."""
