"""Counterexamples that repeat one small piece, for rules that lose a little at each step."""
