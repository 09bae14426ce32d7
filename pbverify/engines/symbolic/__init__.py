"""The `bounded` engine for plain Python: symbolic execution over every small graph and all costs."""
