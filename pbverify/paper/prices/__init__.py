"""Propositions 2 and 5, and the upper bounds on the prices of uncertainty and variability."""
