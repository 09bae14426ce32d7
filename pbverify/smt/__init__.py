"""Formulas, and the one door to the solvers."""
