"""Verdicts as theorems of Lean 4. `library/` has the model, and `claims/` the hand-written theorems."""
