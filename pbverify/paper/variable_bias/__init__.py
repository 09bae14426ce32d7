"""Proposition 3 and Theorem 4: verifying fees under a variable bias, and why finding them is hard."""
