"""Writing text, JSON, CSV, LaTeX and pictures."""
