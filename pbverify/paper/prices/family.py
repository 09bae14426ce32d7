"""Checking a family of graphs: small members by the exact optimiser, and the others by an argument."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial

from pbverify.algorithms.price import Price, price
from pbverify.claims import Counterexample, Finding, PremiseUnmet
from pbverify.engines.worked import Worked
from pbverify.model.instance import Instance
from pbverify.trusted.solver import satisfy
from pbverify.trusted.terms import Formula, and_, not_

Facts = Iterator[tuple[str, bool]]  # a statement with its numbers filled in, and whether it is true


@dataclass(frozen=True)
class Implication:
    """For all real values, the `premises` imply the `conclusions`, as `statement` says in words."""

    name: str
    statement: str
    premises: Sequence[Formula]
    conclusions: Sequence[Formula]

    def decide(self) -> Finding:
        """A false step is `unknown`: it breaks the argument, and gives no graph that refutes the claim."""
        possible = satisfy(self.premises, name=f"{self.name} premises").status
        if possible == "unsat":
            return Finding("vacuous", "its premises contradict each other")
        answer = satisfy([*self.premises, not_(and_(*self.conclusions))], name=self.name)
        if answer.status == "sat":
            values = ", ".join(f"{name} = {value}" for name, value in sorted(answer.reals.items()))
            return Finding("unknown", f"it is false for {values}")
        if "unknown" in (possible, answer.status):
            return Finding("unknown", "Z3 did not decide it")
        return Finding("holds", self.statement)


@dataclass(frozen=True)
class Argument:
    """What `lemmas` and exact `recurrences` show of members that are not built, given the `assumed` steps."""

    brief: str
    coverage: str
    lemmas: Sequence[Implication]
    assumed: Mapping[str, str]
    recurrences: Mapping[str, Callable[[], Finding]] = field(default_factory=dict)


@dataclass(frozen=True)
class Family:
    """Statements about `build(a)`, checked for a = 1/n with each n of `sizes`.

    `priced` gives those that need the exact price.
    """

    build: Callable[[Fraction], Instance]
    sizes: tuple[int, ...]
    facts: Callable[[Instance], Facts] = lambda member: iter(())
    priced: Callable[[Fraction, Price], Facts] | None = None

    def method(self, argument: Argument | None = None) -> Worked:
        values = [Fraction(1, n) for n in self.sizes]
        members = {f"a = {a}": partial(self.run, a) for a in values}
        coverage = f"the members a = {', '.join(map(str, values))}, exactly"
        if argument is None:
            coverage += "; the limit itself is not shown"
            return Worked(members, coverage, brief=f"{len(values)} members only")
        steps = {lemma.name: lemma.decide for lemma in argument.lemmas}
        return Worked(
            {**members, **steps, **argument.recurrences},
            f"{argument.coverage}; {coverage}",
            assumed=argument.assumed,
            brief=f"{argument.brief}; {len(values)} members",
        )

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
        if self.priced:
            found = price(member.graph, member.biases, model=member.model)
            if found.lower < found.upper:
                return Finding("unknown", f"the price lies between {found.lower} and {found.upper}")
            facts += self.priced(a, found)
            note += f", price {found.lower} (about {float(found.lower):.4f})"
            limit = Fraction(11, 10) if member.model == "uncertain" else member.biases.tau / 2  # the paper's
            data = {"a": str(a), "nodes": nodes, "price": str(found.lower), "limit": str(limit)}
        if false := [f"For a = {a}, {text}." for text, true in facts if not true]:
            return Finding("refuted", f"fails at a = {a}", Counterexample(member, tuple(false)))
        return Finding("holds", note, data=data)


def priced_at(found: Price, optimum: Fraction, known: Fraction) -> Facts:
    """Both terms of the price, exactly."""
    yield equal("the optimum for the whole bias set", found.optimum.lower, optimum)
    yield equal("the greatest optimum for a known bias", found.known[1], known)


def equal(what: str, found: Fraction, stated: Fraction | int) -> tuple[str, bool]:
    return f"{what} is {found}, and the text gives {stated}", found == stated


def at_most(what: str, found: Fraction, stated: Fraction) -> tuple[str, bool]:
    return f"{what} is {found}, and the text gives at most {stated}", found <= stated
