"""What an induction step may use, as in the kernel, with where each hypothesis comes from."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import Any, Literal

from pbverify.proof.theorem import Theorem
from pbverify.trusted import constraints as c
from pbverify.trusted.places import Arc, Vertex
from pbverify.trusted.terms import Compound, Formula, Variable, and_, eq, implies, not_

# What every task graph is like.
ENDS = c.EachEdge(lambda e: and_(not_(e.tail.target), not_(e.head.source)))
APART = c.EachNode(lambda v: not_(and_(v.source, v.target)))
PRESENT = "$present"  # the flag on a pair of nodes that is an edge


@dataclass(frozen=True, eq=False)
class Hypothesis:
    """`source` is a constraint, an order fact or a lemma, and `at` has the nodes or edges that it is said of.

    With the role "same", two edges are one by `source`, so the second has the first's flag `carried`.
    """

    formula: Formula
    role: Literal["constraint", "same", "earlier", "induction", "failure"]
    source: Any
    at: tuple[Vertex | Arc, ...]
    carried: Variable | None = None


class Surroundings:
    """The `nodes`, the first of which is arbitrary, and the `edges` with what promises each."""

    def __init__(self, theorem: Theorem, *, forward: bool) -> None:
        self.forward, self.nodes, self.edges = forward, [v := Vertex("v")], dict[Arc, c.SomeEdge]()
        incoming, outgoing = self._named(v, theorem, c.SomeEntry), self._named(v, theorem, c.SomeExit)
        for e in incoming if forward else ():
            self._named(e.tail, theorem, c.SomeExit)
        self._assumed = incoming if forward else outgoing
        self._always = [Hypothesis(promise(x, e), "constraint", x, (e,)) for e, x in self.edges.items()]
        for source in (ENDS, APART, *theorem.exact, *theorem.order_facts):
            self._always += self._instances(source)
        self._single = [x for x in theorem.exact if isinstance(x, c.OneExit | c.Distinct)]
        for e, f in permutations(self.edges, 2):
            self._always += self._same(e, f) if e.tail is f.tail else ()

    def hypotheses(self, earlier: Sequence[c.Lemma], lemma: c.Lemma) -> list[Hypothesis]:
        """They all hold at a first failure of `lemma`."""
        found = [Hypothesis(not_(lemma.at(self.nodes[0])), "failure", lemma, (self.nodes[0],))]
        found += [Hypothesis(x.at(u), "earlier", x, (u,)) for x in earlier for u in self.nodes]
        for e in self._assumed:
            holds = lemma.at(e.tail if self.forward else e.head)
            found.append(Hypothesis(implies(e.present, holds), "induction", lemma, (e,)))
        return [*found, *self._always]

    def _named(self, node: Vertex, theorem: Theorem, kind: type[c.SomeEdge]) -> list[Arc]:
        edges, outward = [], kind is c.SomeExit
        for number, source in enumerate(x for x in theorem.essential if isinstance(x, kind)):
            self.nodes.append(other := Vertex(f"{node.label}_{'w' if outward else 'u'}{number}"))
            edges.append(arc(f"e{other.label}", *((node, other) if outward else (other, node))))
            self.edges[edges[-1]] = source
        return edges

    def _instances(self, source: Any) -> Iterator[Hypothesis]:
        x = source if isinstance(source, c.Constraint) else c.as_constraint(source)
        if isinstance(x, c.Given):
            yield Hypothesis(x.formula, "constraint", source, ())
        elif isinstance(x, c.EachNode):
            yield from (Hypothesis(x.holds(u), "constraint", source, (u,)) for u in self.nodes)
        elif isinstance(x, c.EachEdge):
            yield from (
                Hypothesis(implies(e.present, x.holds(e)), "constraint", source, (e,)) for e in self.edges
            )

    def _same(self, e: Arc, f: Arc) -> Iterator[Hypothesis]:
        for x in self._single:
            one = (
                and_(e[x.flag], f[x.flag]) if isinstance(x, c.OneExit) else eq(e.real(x.name), f.real(x.name))
            )
            for first, second in ((e, f), (e.head, f.head)):
                for field in sorted(first.flags.keys() & second.flags.keys()):
                    formula = implies(and_(e.present, f.present, one, first[field]), second[field])
                    yield Hypothesis(formula, "same", x, (e, f), Variable(field, first.label))


def arc(label: str, tail: Vertex, head: Vertex) -> Arc:
    return Arc(label, Compound(Variable(PRESENT, label)), tail, head)


def promise(source: c.SomeEdge, e: Arc) -> Formula:
    return implies(
        source.when(e.tail if isinstance(source, c.SomeExit) else e.head), e.present, source.holds(e)
    )
