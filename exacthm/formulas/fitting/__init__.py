"""Fit a closed form or a recurrence to exact values. It knows no model, and proves nothing."""
