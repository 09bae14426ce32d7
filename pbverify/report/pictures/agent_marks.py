"""What a picture tells of the agent: her plan, her walk, and where she quits."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import pairwise

from pbverify.model.graph import Edge, Node, TaskGraph
from pbverify.model.instance import Instance
from pbverify.model.paths import cheapest_costs
from pbverify.model.verifiers import analyze_instance
from pbverify.wording import assigned, number

Namer = Callable[[Node], str]

_exact = partial(number, room=40)  # in a sentence, where exactness matters more than space


@dataclass(frozen=True)
class Story:
    """`quits` maps the node where she stops short, if any, to its label.

    `biases` has her bias at the nodes of the walk, and is empty unless it changes on the way.
    """

    caption: tuple[str, ...] = ()
    planned: frozenset[Edge] = frozenset()
    walked: frozenset[Edge] = frozenset()
    quits: Mapping[Node, str] = field(default_factory=dict)
    biases: Mapping[Node, Fraction] = field(default_factory=dict)


def tell(instance: Instance, name: Namer) -> Story:
    """The walk on which she quits or, if there is none, the one that needs the greatest reward.

    The counterexample to a claim about the user's own agent tells of that agent alone.
    """
    reward = instance.reward
    offer = "" if reward is None else f"Reward {_exact(reward)}."
    if instance.parameters:
        offer = f"{offer} With {assigned({k: _exact(x) for k, x in instance.parameters.items()})}."
    if instance.walk or (instance.parameters and reward is None):
        own, setting = instance.walk or (), _setting(instance) if instance.bias else ""
        stops = {v: "her walk ends" for v in own[-1:] if v != instance.graph.target}
        return Story((f"{setting} {offer.strip()}".strip(),), walked=frozenset(pairwise(own)), quits=stops)
    if instance.bias is None:
        return Story((offer,) if offer else ())
    analysis = analyze_instance(instance)
    witness = analysis.witness or analysis.hardest
    graph = instance.graph.with_fees(instance.fees)
    distance = cheapest_costs(graph)
    node, bias = witness.walk[-1], witness.biases[-1]

    onward = _path(graph, distance, node, bias, {})
    walk = list(witness.walk) + ([] if analysis.witness else onward[1:])
    taken = dict(pairwise(walk))
    first = taken.get(graph.source, onward[1])
    plan = [graph.source, *_path(graph, distance, first, Fraction(1), taken)]

    beta, now, later = map(_exact, (bias, graph.edges[node, onward[1]], distance[onward[1]]))
    cost = f"{now} + {beta} · {later} = {_exact(witness.perceived[-1])}"
    there = f"{name(node)}, where with bias {beta} she perceives the cost {cost}"
    fees = "With these fees" if any(instance.fees.values()) else "Without fees"
    least = f"{fees}, the least sufficient reward is {_exact(analysis.required_reward)}."
    outcome, quits = f"{least} She needs all of it at {there}.", {}
    if analysis.witness and reward is not None:
        worth = f"{beta} · {_exact(reward)} = {_exact(bias * reward)}"
        outcome = f"On this walk she quits at {there}, but the reward as only {worth}. {least}"
        quits[node] = f"quits: {number(witness.perceived[-1])} > {number(bias * reward)}"
    held = dict.fromkeys(walk[:-1], bias) | dict(zip(witness.walk, witness.biases, strict=True))
    caption = (f"{_setting(instance)} {offer.strip()}".strip(), outcome)
    changing = held if len(set(witness.biases)) > 1 else {}
    return Story(caption, frozenset(pairwise(plan)), frozenset(taken.items()), quits, changing)


def _setting(instance: Instance) -> str:
    biases = instance.biases
    if biases.min == biases.max:
        return f"Bias {_exact(biases.min)}."
    parts = (" to ".join(_exact(end) for end in dict.fromkeys(ends)) for ends in biases.intervals)
    return f"{instance.model.capitalize()} bias: {' or '.join(parts)}."


def _path(
    graph: TaskGraph,
    distance: Mapping[Node, Fraction],
    start: Node,
    bias: Fraction,
    ties: Mapping[Node, Node],
) -> list[Node]:
    """Her way from `start` to the target. A tie goes to `ties`, so a plan leaves the walk only if it must."""

    def rank(v: Node, w: Node) -> tuple[Fraction, bool]:
        return graph.edges[v, w] + bias * distance[w], w != ties.get(v)

    path = [start]
    while (v := path[-1]) != graph.target:
        heads = graph.successors(v)
        path.append(min(heads, key=lambda w: rank(v, w)) if len(heads) > 1 else heads[0])
    return path
