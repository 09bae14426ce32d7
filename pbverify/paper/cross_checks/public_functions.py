"""The model's public functions against the definitions. A difference is our fault, and not the paper's."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import wraps
from itertools import islice, pairwise

from pbverify.claims import CheckedCodeError, Counterexample, Judge
from pbverify.model.agent import simulate
from pbverify.model.bias import BiasSet, Interval
from pbverify.model.envelope import critical_biases, preference_intervals
from pbverify.model.graph import Edge, Node, TaskGraph
from pbverify.model.instance import Instance
from pbverify.model.paths import cheapest_costs, cheapest_successors, minmax_cost, minmax_path
from pbverify.model.verifiers import Witness, analyze, required_reward
from pbverify.paper.cross_checks.by_definition import ByDefinition
from pbverify.user.watchdog import Expired, watchdog

# A reward this close to a threshold shows a comparison that is made in floats or with a tolerance.
JUST_UNDER = 1 - Fraction(1, 10**30)
_TINY = Fraction(1, 3**400)  # too long for the verifiers' common denominator
_PATIENCE = 20  # seconds of CPU time, where a judge needs well under one
_MOST_WALKS = 200


def returning(judge: Judge) -> Judge:
    """Make an endless loop an error. As a mere timeout it would leave the verdict to the proof."""

    @wraps(judge)
    def watched(instance: Instance) -> Counterexample | None:
        try:
            with watchdog(_PATIENCE):
                return judge(instance)
        except Expired:
            raise CheckedCodeError("our own code does not return on this instance", instance) from None

    return watched


def require(agrees: bool, function: str, model: ByDefinition) -> None:
    if not agrees:
        raise CheckedCodeError(f"{function} disagrees with its definition on this instance", model.instance)


def check_inputs(model: ByDefinition) -> None:
    """The same instance, as a user might write it: as text, out of order, with parts that do not count."""
    graph, biases = model.graph, model.instance.biases
    rows = [(v, w, str(cost)) for (v, w), cost in reversed(list(graph.edges.items()))]
    dearer = [(v, w, cost + 1) for (v, w), cost in graph.edges.items()]
    stray = [(graph.source, "dead end", 0), ("cut off", graph.target, 0)]
    again = TaskGraph([*dearer, *rows, *stray, *dearer], source=graph.source, target=graph.target)
    place = {v: i for i, v in enumerate(again.nodes)}
    ordered = set(place) == set(graph.nodes) and all(place[v] < place[w] for v, w in graph.edges)
    linked = ordered and all(set(again.successors(v)) == set(model.heads[v]) for v in place)
    require(linked and dict(again.edges) == dict(graph.edges), "TaskGraph", model)
    parts = [f"{(low + high) / 2},{low}..{high},{low}" for low, high in reversed(biases.intervals)]
    members = model.telling([])
    gaps = [(high + low) / 2 for (_, high), (low, _) in pairwise(biases.intervals)]
    require(BiasSet.parse(",".join(parts)).intervals == biases.intervals, "BiasSet", model)
    ends = (biases.min, biases.max, biases.tau) == (model.b, members[-1], members[-1] / model.b)
    require(ends and all(member in biases for member in members), "BiasSet", model)
    require(not any(other in biases for other in (*gaps, model.b * JUST_UNDER)), "BiasSet", model)


def check_paths(model: ByDefinition) -> None:
    """Calls that differ in one argument only follow one another, in case a result is kept for too long."""
    graph, biases, fees = model.graph, model.instance.biases, model.instance.fees
    for each in (model, ByDefinition(Instance(graph, biases))) if fees else (model,):
        require(cheapest_costs(graph, fees=each.instance.fees) == each.distance, "cheapest_costs", each)
    charged = graph.with_fees(fees)
    tree = cheapest_successors(charged)
    cheapest = all(tree[v] in model.preferred(v, Fraction(1)) for v in model.inner)
    require(cheapest, "cheapest_successors", model)
    for b in dict.fromkeys((model.b, biases.max)):
        alpha, path = minmax_cost(charged, b), minmax_path(charged, b)
        seen = {v: model.perceived(v, b) for v in model.inner}
        lighter = model.reached_by({(v, w) for v, w in model.cost if seen[v][w] < alpha})
        require(graph.target not in lighter, "minmax_cost", model)
        steps = set(pairwise(path))
        whole = (path[0], path[-1]) == (graph.source, graph.target) and steps <= set(model.cost)
        require(whole and max(seen[v][w] for v, w in steps) == alpha, "minmax_path or its cost", model)


def check_biases(model: ByDefinition) -> None:
    """B_e and B'. The perceived costs are linear, so B_e has its ends among 0, 1 and the ties."""
    graph, biases, fees = model.graph, model.instance.biases, model.instance.fees
    intervals: dict[Edge, Interval] = {}
    for v in model.inner:
        for bias in sorted(x for x in {Fraction(0), Fraction(1), *model.ties(v)} if 0 <= x <= 1):
            for w in model.preferred(v, bias):
                intervals[v, w] = (intervals[v, w][0] if (v, w) in intervals else bias, bias)
    require(preference_intervals(graph, fees=fees) == intervals, "preference_intervals", model)
    least = sorted({choosers[0] for choosers in model.choosers().values()})
    require(critical_biases(graph, biases, fees=fees) == least, "critical_biases", model)


def check_simulator(model: ByDefinition, bias: Mapping[Node, Fraction]) -> Fraction:
    """The reward that she needs with this bias at each node, if the simulator agrees on all that she does."""
    graph, fees = model.graph, model.instance.fees
    moves = {v: model.preferred(v, bias[v]) for v in model.inner}
    edges = {(v, w) for v in moves for w in moves[v]}
    needs = {v: model.needs(v, bias[v]) for v in model.reached_by(edges) if v != graph.target}
    needed = max(needs.values())
    for reward in dict.fromkeys((needed, needed * JUST_UNDER, Fraction(0))):
        going = {v: moves[v] for v in needs if needs[v] <= reward}
        reached = model.reached_by({(v, w) for v, w in edges if v in going})
        seen = simulate(graph, bias, reward, fees=fees)
        onward = {v: set(heads) for v, heads in seen.moves.items()}
        require(onward == {v: set(going.get(v, ())) for v in reached}, "simulate", model)
        require(seen.perceived == {v: bias[v] * needs[v] for v in reached if v in needs}, "simulate", model)
        quits = {v for v in reached if v in needs and v not in going}
        require(set(seen.quits) == quits and seen.motivated == (reward >= needed), "simulate", model)
        walks = list(islice(seen.walks(), _MOST_WALKS))
        taken = {step for walk in walks for step in pairwise(walk)}
        complete = len(walks) == _MOST_WALKS or taken == {(v, w) for v, w in edges if seen.moves.get(v)}
        require(complete and not any(seen.moves[walk[-1]] for walk in walks), "Behaviour.walks", model)
    return needed


def check_verifier(model: ByDefinition, needed: Fraction) -> None:
    """`needed` is the least reward that motivates in the instance's model, found some other way."""
    instance = model.instance
    graph, biases, fees = instance.graph, instance.biases, instance.fees
    claimed = required_reward(graph, biases, model=instance.model, fees=fees)
    costs = {edge: cost * _TINY for edge, cost in model.cost.items()}
    scaled = TaskGraph(costs, source=graph.source, target=graph.target)
    unscaled = required_reward(scaled, biases, model=instance.model) / _TINY
    require(claimed == needed == unscaled, "required_reward", model)
    lower = min(model.needs(graph.source, model.b), needed * JUST_UNDER)
    for reward in dict.fromkeys((needed, needed * JUST_UNDER, lower, Fraction(0))):
        analysis = analyze(graph, biases, model=instance.model, fees=fees, reward=reward)
        hardest, witness = _needs_along(model, analysis.hardest), analysis.witness
        require(analysis.required_reward == hardest[-1] == needed, "analyze", model)
        require(analysis.motivating == (witness is None) == (reward >= needed), "analyze", model)
        if witness:
            *before, last = _needs_along(model, witness)
            require(max(before, default=0) <= reward < last, "the place where analyze says she quits", model)


def _needs_along(model: ByDefinition, witness: Witness) -> list[Fraction]:
    """The reward that she needs at each node of a walk, which must be one that she may take."""
    steps = list(zip(witness.walk, witness.biases, strict=True))
    needs = [model.needs(v, bias) for v, bias in steps]
    require(
        witness.walk[0] == model.graph.source
        and all(bias in model.instance.biases for bias in witness.biases)
        and (model.instance.model == "variable" or len(set(witness.biases)) == 1)
        and all(w in model.preferred(v, bias) for (v, bias), (w, _) in pairwise(steps))
        and list(witness.perceived) == [bias * need for (_, bias), need in zip(steps, needs, strict=True)],
        "the walk that analyze gives",
        model,
    )
    return needs
