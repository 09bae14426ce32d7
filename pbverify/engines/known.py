"""What every search starts from: the user's examples, and our own families and hard instances."""

from __future__ import annotations

import random
from collections.abc import Collection, Iterator
from dataclasses import replace

from pbverify.claims import Claim
from pbverify.engines.inputs import with_inputs
from pbverify.model.bias import BiasSet, Model
from pbverify.model.instance import Instance

# For an example that names no bias set, if the claim pins none either.
_BIAS_SETS = ("1/2", "1/2,1", "1/10", "1/10,1", "1/8,1/2", "1/3,3/5,9/10", "1/100,1/10", "99/100", "1/5..1")
_DRAWS = 3  # of the further inputs, for each instance


def examples(claim: Claim, model: Model) -> Iterator[Instance]:
    """The claim's examples at its biases."""
    for example in claim.examples:
        given = claim.biases or example.bias
        for biases in [given] if given else map(BiasSet.parse, _BIAS_SETS):
            yield replace(example, bias=biases, model=model)


def hard(claim: Claim, model: Model, max_nodes: int) -> Iterator[Instance]:
    """Our hard instances at the claim's biases, the smallest first."""
    from pbverify.families.hard import hard_graphs, hard_instances

    if claim.biases:
        return (Instance(graph, claim.biases, model) for graph in hard_graphs(claim.biases, max_nodes))
    return (replace(instance, model=model) for instance in hard_instances(max_nodes))


def varied(instance: Instance, inputs: Collection[str], rng: random.Random) -> Iterator[Instance]:
    """`instance` as it is, and then with values drawn for `inputs`."""
    yield instance
    for _ in range(_DRAWS if inputs else 0):
        yield with_inputs(instance, inputs, rng)
