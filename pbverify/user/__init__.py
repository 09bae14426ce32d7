"""A researcher's own fee rules and conjectures, written in plain Python, as claims."""
