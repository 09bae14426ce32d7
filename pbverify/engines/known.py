"""What every search starts from: the user's examples, and our own families and hard instances."""

from __future__ import annotations

import random
from collections.abc import Collection, Iterator
from dataclasses import replace

from pbverify.claims import Claim
from pbverify.engines.inputs import with_inputs
from pbverify.engines.shrink import in_order
from pbverify.model.bias import BiasSet, Model
from pbverify.model.instance import Instance

# For an example that names no bias set, if the claim pins none either.
_BIAS_SETS = ("1/2", "1/2,1", "1/10", "1/10,1", "1/8,1/2", "1/3,3/5,9/10", "1/100,1/10", "99/100", "1/5..1")
_LONG_BIAS_SETS, _LONG_NODES = ("1/2", "9/10,1", "99/100", "1/10,1/2"), (60, 300)
_DRAWS = 3  # of the further inputs, for each instance


def examples(claim: Claim, model: Model) -> Iterator[Instance]:
    """The claim's examples at its biases."""
    for example in claim.examples:
        given = claim.biases or example.bias
        for biases in [given] if given else map(BiasSet.parse, _BIAS_SETS):
            yield replace(example, bias=biases, model=model, walk=None)


def hard(claim: Claim, model: Model, max_nodes: int) -> list[Instance]:
    """Our hard instances and named examples at the claim's biases, the smallest first."""
    from pbverify.families.examples import EXAMPLES, example
    from pbverify.families.hard import hard_graphs, hard_instances

    pinned = claim.biases
    found = list(map(Instance, hard_graphs(pinned, max_nodes)) if pinned else hard_instances(max_nodes))
    found += (named for named in map(example, EXAMPLES) if len(named.graph.nodes) <= max_nodes)
    found.sort(key=lambda instance: len(instance.graph.nodes))
    # With the names that generated graphs have, since code may well say "s" for the source.
    return [in_order(Instance(given.graph, pinned or given.bias, model), sort=False) for given in found]


def long(claim: Claim, model: Model) -> Iterator[Instance]:
    """Long fans and paths for the strongest and the weakest bias, the shorter ones first."""
    from pbverify.families.hard import long_graphs

    sets = [claim.biases] if claim.biases else list(map(BiasSet.parse, _LONG_BIAS_SETS))
    for nodes in _LONG_NODES:
        # Each graph once, though the paths do not depend on the bias.
        found = {g: b for b in sets for bias in (b.max, b.min) for g in long_graphs(bias, nodes)}
        yield from (Instance(graph, biases, model) for graph, biases in found.items())


def varied(instance: Instance, inputs: Collection[str], rng: random.Random) -> Iterator[Instance]:
    """`instance` as it is, and then with values drawn for `inputs`."""
    yield instance
    for _ in range(_DRAWS if inputs else 0):
        yield with_inputs(instance, inputs, rng)
