"""Algorithms that design fees, and the exact optima they are measured against."""
