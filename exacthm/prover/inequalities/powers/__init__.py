"""Inequalities that are rational in a few powers, from the convexity and monotonicity of those."""
