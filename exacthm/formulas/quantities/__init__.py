"""Certificates for statements that name a user's own quantities."""
