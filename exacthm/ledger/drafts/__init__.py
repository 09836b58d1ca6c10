"""A user's own paper, from a claims file: its reading, its report, and the folder that holds it."""
