"""The optimum by general-purpose optimisers. Each is set up first, and only the returned call is timed.

Both are told that the reward lies between alpha/b and what the sharp approximation needs.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from pbverify.algorithms.approx import approximate
from pbverify.model.instance import Instance
from pbverify.model.paths import cheapest_costs
from pbverify.paper.cross_checks.optima import plain_encoding
from pbverify.trusted.terms import Printer, real


def by_z3(instance: Instance) -> Callable[[], float]:
    import z3

    design = approximate(instance.graph, instance.biases, model=instance.model, sharp=True)
    formulas = [*plain_encoding(instance.graph, instance.biases.endpoints, instance.model)]
    formulas += [real("reward") >= design.lower_bound, real("reward") <= design.reward]
    optimiser = z3.Optimize()
    optimiser.from_string(Printer().script(formulas).replace("(check-sat)", ""))
    goal = optimiser.minimize(z3.Real("reward"))

    def solve() -> float:
        optimiser.check()
        return float(Fraction(goal.lower_values()[1].as_string()))

    return solve


def by_highs(instance: Instance) -> Callable[[], float]:
    """A mixed-integer program in floats, with alpha/b as its unit and ties broken for the designer.

    That spares it the strict inequalities. Each big M comes from the bounds of its own variables, a node
    without a choice has no binary variable, and an agent with a fixed bias is a unit of flow.
    """
    import highspy

    graph, biases = instance.graph, [float(bias) for bias in instance.biases.endpoints]
    design = approximate(graph, instance.biases, model=instance.model, sharp=True)
    unit, top = design.lower_bound, float(design.reward / design.lower_bound)
    plain = {v: float(d / unit) for v, d in cheapest_costs(graph).items()}
    highspy.Highs.resetGlobalScheduler(True)  # it keeps the thread count of the first run otherwise
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 1e-6}.items():
        highs.setOptionValue(option, value)
    add, variable = highs.addConstr, highs.addVariable
    reward = variable(1, top, obj=1)
    # No design gains by raising an edge or a distance by more than the greatest reward.
    distance = {v: variable(d, d + top * (v != graph.target)) for v, d in plain.items()}
    arrivals: defaultdict[Any, list[Any]] = defaultdict(list)
    binaries = []

    def one_of(heads: Sequence[Any], total: Any) -> dict[Any, Any]:
        if len(heads) == 1:
            return {heads[0]: total}
        chosen = {w: variable(0, 1) for w in heads}
        binaries.extend(flag.index for flag in chosen.values())
        add(highs.qsum(chosen.values()) == total)
        return chosen

    always = variable(1, 1)
    for v in graph.nodes[:-1]:
        heads = graph.successors(v)
        cost = {w: float(graph.edges[v, w] / unit) for w in heads}
        first = {w: variable(cost[w], cost[w] + top) for w in heads}
        for w, cheapest in one_of(heads, always).items():
            slack = first[w] + distance[w] - distance[v]
            add(slack >= 0)
            add(slack <= (cost[w] + plain[w] + 2 * top - plain[v]) * (1 - cheapest))
        for k, bias in enumerate(biases):
            agent = k if instance.model == "uncertain" else 0
            if k == agent:
                here = always if v == graph.source else variable(0, 1)
                if instance.model == "variable":
                    for taken in arrivals[agent, v]:
                        add(here >= taken)
                elif v != graph.source:
                    add(here == highs.qsum(arrivals[agent, v]))
            floor = min(cost[w] + bias * plain[w] for w in heads)
            perceived = variable(floor, floor + (1 + bias) * top)
            add(perceived <= bias * reward + max(0, floor + (1 + bias) * top - bias) * (1 - here))
            for w, taken in one_of(heads, here).items():
                excess = first[w] + bias * distance[w] - perceived
                add(excess >= 0)
                add(excess <= (cost[w] + bias * plain[w] + (1 + bias) * top - floor) * (1 - taken))
                arrivals[agent, w].append(taken)
    highs.changeColsIntegrality(len(binaries), binaries, [highspy.HighsVarType.kInteger] * len(binaries))

    def solve() -> float:
        assert highs.run() == highspy.HighsStatus.kOk
        return float(highs.getObjectiveValue() * unit)

    return solve
