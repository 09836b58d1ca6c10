"""Statements about a walk on strings, and their rules of proof."""
