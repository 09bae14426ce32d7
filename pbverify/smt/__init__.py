"""Formulas, the recurrences of the model as formulas, and the door to the solvers."""
