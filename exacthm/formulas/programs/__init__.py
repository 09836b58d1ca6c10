"""Formulas for programs with open constants. docs/formulas.md has the method."""
