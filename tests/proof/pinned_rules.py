"""A theorem's rules on one instance, for tests that ask what they allow and what they force."""

from pbverify.proof.theorem import GridPoint
from pbverify.proof.unrolling import Unrolling, solve_exactly
from pbverify.trusted.definitions import REWARD
from pbverify.trusted.terms import and_, eq, not_


class Pinned:
    """A theorem's exact rules on one instance, with its fees and reward if `given` names them."""

    def __init__(self, theorem, instance, *given, **values):
        graph, biases = instance.graph, instance.biases
        index = {node: i for i, node in enumerate(graph.nodes)}
        self.theorem = theorem
        self.unrolling = Unrolling(theorem.exact, len(index), [(index[u], index[v]) for u, v in graph.edges])
        self.nodes = dict(zip(graph.nodes, self.unrolling.nodes, strict=True))
        self.edges = dict(zip(graph.edges, self.unrolling.edges.values(), strict=True))
        self.point = GridPoint(biases, {"kb": 1 / biases.min, "kmin": 1 / biases.max, **values})
        self.pins = [eq(e.c, graph.edges[edge]) for edge, e in self.edges.items()]
        if "fees" in given:
            self.pins.append(self.has_fees(instance.fees))
        if "reward" in given:
            self.pins.append(eq(REWARD, instance.reward))

    def has_fees(self, fees):
        return and_(*(eq(e.fee, fees.get(edge, 0)) for edge, e in self.edges.items()))

    def allows(self, *formulas):
        status = solve_exactly(
            self.theorem, self.unrolling, self.point, [*self.pins, *formulas], "pin"
        ).status
        assert status != "unknown"
        return status == "sat"

    def forces(self, *formulas):
        return self.allows() and not self.allows(not_(and_(*formulas)))
