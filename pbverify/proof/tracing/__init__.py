"""Turns the Python of a rule into formulas, by running it on an arbitrary node or edge down every branch.

A proof about a rule is only as good as its trace, so whatever cannot be followed exactly is refused.
"""
