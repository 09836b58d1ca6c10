"""Certificates about a walk on strings."""
