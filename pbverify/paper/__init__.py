"""The paper's results as claims. Each module of `MODULES` has a tuple `CLAIMS`."""

from __future__ import annotations

from importlib import import_module

from pbverify.claims import Claim

MODULES: list[str] = [
    "finite_biases.bprime",
    "approximation.guarantees",
    "beyond.smaller_tolls",
    "beyond.tapered_tolls",
    "variable_bias.variable_verifier",
    "critical_sets.equivalence",
    "alice_and_bob.every_epsilon",
    "prices.price_families",
    "variable_bias.scheduling",
    "approximation.variable_bias_trap",
    "prices.price_bounds",
    "beyond.shortcuts",
    "beyond.towers",
    "beyond.combs",
    "beyond.monotonicity",
]


def builtin_claims() -> dict[str, Claim]:
    """Every built-in claim by name, in the order in which `check` runs them."""
    return {claim.name: claim for name in MODULES for claim in import_module(f"{__name__}.{name}").CLAIMS}
