"""One statement about a user's own quantities: its reading, its trial at points, and its status."""
