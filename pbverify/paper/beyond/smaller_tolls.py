"""Theorems 1 and 2 still hold with smaller tolls, and then with smaller factors."""

from pbverify.paper.approximation.guarantees import Guarantee, claim

CLAIMS = (
    claim(
        "uncertain-approx-sharp",
        "Tolls of 1 - b times a detour's dearest edge motivate every bias in B at (2 - b) alpha/b",
        "sharpens Theorem 1",
        Guarantee("uncertain", lambda biases: 2 - biases.min, sharp=True),
    ),
    claim(
        "variable-approx-sharp",
        "Tolls of tau - max B times a detour's dearest edge motivate a variable bias at "
        "(1 + tau - max B) alpha/b",
        "sharpens Theorem 2",
        Guarantee("variable", lambda biases: 1 + biases.tau - biases.max, sharp=True),
    ),
)
