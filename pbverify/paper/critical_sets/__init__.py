"""Definition 7, Proposition 4 and Algorithm 2: critical node sets."""
