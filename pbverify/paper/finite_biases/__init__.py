"""Proposition 1: finitely many biases stand for all of B."""
