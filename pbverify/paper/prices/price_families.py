"""Families of graphs with a high price: Propositions 2 and 5, and two that beat the former."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from pbverify.algorithms.price import Price, price
from pbverify.claims import Claim, Counterexample, Finding, PremiseUnmet
from pbverify.engines.worked import Worked
from pbverify.families.figures import uncertain_family, variable_family
from pbverify.families.heavy_path import heavy_path
from pbverify.families.ladder import nested_shortcuts
from pbverify.model.instance import Instance
from pbverify.paper.prices import family_facts
from pbverify.paper.prices.family_facts import Facts, equal


@dataclass(frozen=True)
class Family:
    """Statements about `build(a)`, checked for a = 1/n with each n of `sizes`.

    `priced` gives those that need the exact price, and `limit` is the paper's limit for the price.
    """

    build: Callable[[Fraction], Instance]
    sizes: tuple[int, ...]
    facts: Callable[[Instance], Facts] = lambda member: iter(())
    priced: Callable[[Fraction, Price], Facts] | None = None
    limit: Callable[[Instance], Fraction] | None = None

    def method(self) -> Worked:
        values = [Fraction(1, n) for n in self.sizes]
        coverage = f"the members a = {', '.join(map(str, values))}, exactly; the limit itself is not shown"
        return Worked({f"a = {a}": partial(self.run, a) for a in values}, coverage)

    def run(self, a: Fraction) -> Finding:
        return self._examine(self.build(a))

    def judge(self, instance: Instance) -> Counterexample | None:
        if 1 / instance.biases.min not in self.sizes:
            raise PremiseUnmet
        member = self.build(instance.biases.min)
        if (instance.graph, instance.bias) != (member.graph, member.bias):
            raise PremiseUnmet
        return self._examine(member).counterexample

    def _examine(self, member: Instance) -> Finding:
        a, nodes = member.biases.min, len(member.graph.nodes)
        facts, note, data = list(self.facts(member)), f"{nodes} nodes", {}
        if self.priced and self.limit:
            found = price(member.graph, member.biases, model=member.model)
            if found.lower < found.upper:
                return Finding("unknown", f"the price lies between {found.lower} and {found.upper}")
            facts += self.priced(a, found)
            note += f", price {found.lower} (about {float(found.lower):.4f})"
            data = {"a": str(a), "nodes": nodes, "price": str(found.lower), "limit": str(self.limit(member))}
        if false := [f"For a = {a}, {text}." for text, true in facts if not true]:
            return Finding("refuted", f"fails at a = {a}", Counterexample(member, tuple(false)))
        return Finding("holds", note, data=data)


def _priced_at(found: Price, optimum: Fraction, known: Fraction) -> Facts:
    """The proofs only bound these two values, but the figures' captions give their quotient as the price."""
    yield equal("the optimum for the whole bias set", found.optimum.lower, optimum)
    yield equal("the greatest optimum for a known bias", found.known[1], known)


def _beats_proposition_2(last: Fraction, record: Fraction, a: Fraction, found: Price) -> Facts:
    yield f"the price is {found.lower}, and must exceed 11/10", found.lower > Fraction(11, 10)
    yield f"the price is {found.upper}, and Theorem 1 allows at most 2", found.upper <= 2
    if a == last:
        yield f"the price is {found.lower}, and must be at least {record}", found.lower >= record


UNCERTAIN = Family(
    uncertain_family,
    (3, 4, 8, 16, 32, 64, 128),
    family_facts.proposition_2,
    lambda a, found: _priced_at(found, 9 + 11 / (2 * a), 10 + 5 / a),
    lambda member: Fraction(11, 10),
)
VARIABLE = Family(
    variable_family,
    (3, 4, 6, 8, 12, 16),
    family_facts.proposition_5,
    lambda a, found: _priced_at(found, 1 / a**2, 2 / a + 2),
    lambda member: member.biases.tau / 2,
)
HEAVY_PATH = Family(
    lambda a: heavy_path(a, "2/5", 5 / a),
    (5, 10, 20, 50, 100),
    priced=partial(_beats_proposition_2, Fraction(1, 100), Fraction(6, 5)),
    limit=UNCERTAIN.limit,
)
_NESTINGS = {Fraction(1, 8): ("1/2", 3), Fraction(1, 12): ("2/5", 5), Fraction(1, 16): ("7/20", 6)}
NESTED = Family(
    lambda a: nested_shortcuts(a, *_NESTINGS[a]),
    tuple(a.denominator for a in _NESTINGS),
    priced=partial(_beats_proposition_2, Fraction(1, 16), Fraction(7, 5)),
    limit=UNCERTAIN.limit,
)
_AS_PRINTED = Family(variable_family, VARIABLE.sizes, family_facts.proposition_5_as_printed)

CLAIMS = (
    Claim(
        "uncertain-price-family",
        "The graph of Figure 2 has the price of uncertainty (9 + 11/(2a))/(10 + 5/a), "
        "and the perceived costs that the proof gives.",
        "Proposition 2",
        (UNCERTAIN.method(),),
        UNCERTAIN.judge,
    ),
    Claim(
        "variable-price-family",
        "The graph of Figure 5 has the price of variability (1/a^2)/(2/a + 2), "
        "and the perceived costs that the proof gives, with 2 + a in the special case i = 1/a^2.",
        "Proposition 5",
        (VARIABLE.method(),),
        VARIABLE.judge,
    ),
    Claim(
        "variable-family-as-printed",
        "In the graph of Figure 5, the main-path edge that leaves v_i for i = 1/a^2 has perceived cost 1.",
        "Proposition 5, proof",
        (_AS_PRINTED.method(),),
        _AS_PRINTED.judge,
        expected=False,
    ),
    Claim(
        "heavy-path-family",
        "The heavy path with biases a and 2/5 and 5/a edges has a price of uncertainty above 1.1, "
        "and of at least 6/5 for a = 1/100.",
        "Beyond Proposition 2",
        (HEAVY_PATH.method(),),
        HEAVY_PATH.judge,
    ),
    Claim(
        "nested-shortcuts-family",
        "A heavy path with nested shortcuts has a price of uncertainty above 1.1, and of at least 7/5 with "
        "the biases 1/16 and 7/20 at depth 6.",
        "Beyond Proposition 2",
        (NESTED.method(),),
        NESTED.judge,
    ),
)
