"""Ways to gather evidence on a claim. No engine knows a particular claim."""
