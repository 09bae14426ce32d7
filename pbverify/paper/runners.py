"""What the text says about Alice and Bob, decided by Z3 for every epsilon that it allows.

Each fact sets a printed number or behaviour against what follows from the graph's costs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import pairwise

from pbverify.claims import Counterexample, Finding, PremiseUnmet
from pbverify.engines.worked import Worked
from pbverify.families.figures import HALF, RUNNERS, runners
from pbverify.model.graph import Edge, Node, TaskGraph, edge_name
from pbverify.model.instance import Instance
from pbverify.model.numbers import exact
from pbverify.model.paths import cheapest_costs
from pbverify.paper.index import stated
from pbverify.paper.sketch import Sketch
from pbverify.trusted.solver import satisfy
from pbverify.trusted.terms import Formula, Real, Term, and_, eq, iff, implies, not_, or_, real

Path = tuple[Node, ...]

AA, BB, BA = ("s", "vA", "vAA", "t"), ("s", "vB", "vBB", "t"), ("s", "vB", "vAB", "t")
ROUTINES = (AA, ("s", "vA", "vAB", "t"), BA, BB)
REWARD = 27
PEAK = Fraction(19, 2)


@dataclass(frozen=True, eq=False)
class Runner:
    """An agent on the `course` of Figure 1. If her bias is a number, so are the costs."""

    course: Sketch
    bias: Real

    def cost(self, path: Path) -> Real:
        """What `path` really costs, with the fees."""
        return sum((self.course.costs[edge] for edge in pairwise(path)), Fraction(0))

    def plan(self, path: Path) -> Real:
        """What `path` seems to cost at its first node."""
        return self.cost(path[:2]) + self.bias * self.cost(path[1:])

    def plans(self, edge: Edge) -> list[Real]:
        """Perceived costs, of which d_beta(e) is the least. For numbers, the reference model gives d."""
        if isinstance(self.bias, Term):
            return self.course.plans(edge, self.bias)
        return [self.cost(edge) + self.bias * self.distance(edge[1])]

    def distance(self, node: Node) -> Fraction:
        return cheapest_costs(TaskGraph({edge: exact(x) for edge, x in self.course.costs.items()}))[node]

    def within(self, edge: Edge, bound: Real) -> Formula:
        """d_beta(e) <= bound."""
        return or_(*(plan <= bound for plan in self.plans(edge)))

    def perceives(self, edge: Edge, value: Real) -> Formula:
        """d_beta(e) = value."""
        return and_(self.within(edge, value), *(plan >= value for plan in self.plans(edge)))

    def bears(self, v: Node, reward: Real) -> Formula:
        """d_beta(v) <= beta * reward."""
        return or_(*(self.within(edge, self.bias * reward) for edge in self.course.costs if edge[0] == v))

    def follows(self, path: Path) -> Formula:
        """From the start of `path` she takes its edges, and no tie lets her leave it."""
        exits = ((v, w) for v, w in self.course.costs if v in path[:-1] and (v, w) not in pairwise(path))
        return and_(*(not_(self.course.may_take(edge, self.bias)) for edge in exits))

    def favours(self, routine: Path) -> Formula:
        """At the source, `routine` seems strictly cheaper than each other one."""
        return and_(*(self.plan(routine) < self.plan(other) for other in ROUTINES if other != routine))

    def has_minmax(self, routine: Path, alpha: Real) -> Formula:
        """`routine` is the only minmax path, and the greatest perceived cost on it is `alpha`."""
        within = {path: and_(*(self.within(edge, alpha) for edge in pairwise(path))) for path in ROUTINES}
        reached = or_(*(self.perceives(edge, alpha) for edge in pairwise(routine)))
        return and_(within.pop(routine), reached, *map(not_, within.values()))


def motivated(selves: Sequence[Runner], reward: Real) -> Formula:
    """An agent who may act as any of `selves` at each node never quits. One self is a fixed bias."""
    return selves[0].course.finishes("s", reward, *(runner.bias for runner in selves))


@dataclass(frozen=True, eq=False)
class Fact:
    """`printed` is set if the fact is a perceived cost: whose, on which edge, and the text's value."""

    text: str
    holds: Formula
    printed: tuple[Runner, Edge, Real] | None = None


@dataclass(frozen=True, eq=False)
class Situation:
    """The graph, epsilon and an arbitrary reward r. The last two are both variables or both numbers."""

    graph: TaskGraph
    eps: Real
    reward: Real

    def runners(self, fees: Mapping[Edge, Real] | None = None) -> tuple[Runner, Runner]:
        course = Sketch({edge: cost + (fees or {}).get(edge, 0) for edge, cost in self.graph.edges.items()})
        return Runner(course, HALF - self.eps), Runner(course, HALF + self.eps)

    def steered(self) -> tuple[Runner, Runner]:
        """The runners under the fees of Section 3.2."""
        return self.runners({("s", "vA"): 5 * self.eps, ("vB", "vAB"): HALF + 16 * self.eps})

    def needs(self, selves: list[Runner], cost: Real, bias: Real) -> Formula:
        """The rewards that motivate her are exactly those from cost/bias up."""
        return implies(self.reward >= 0, iff(motivated(selves, self.reward), bias * self.reward >= cost))


Section = Callable[[Situation], Iterator[Fact]]


def _perceived(text: str, agent: Runner, edge: Edge, value: Real) -> Fact:
    return Fact(text, agent.perceives(edge, value), (agent, edge, value))


def introduction(scene: Situation) -> Iterator[Fact]:
    (alice, bob), eps = scene.runners(), scene.eps
    yield Fact("BB is the cheapest routine", replace(alice, bias=1).favours(BB))
    yield Fact("Alice expects 8 - 14 eps for AA", eq(alice.plan(AA), 8 - 14 * eps))
    yield Fact("Alice expects 8 - 10 eps for BB", eq(alice.plan(BB), 8 - 10 * eps))
    yield Fact("at first Alice favours AA and Bob BB", and_(alice.favours(AA), bob.favours(BB)))
    yield _perceived("then Bob expects 9 + 16 eps (repaired) for A", bob, ("vB", "vAB"), 9 + 16 * eps)
    yield _perceived("and 19/2 + eps for B", bob, ("vB", "vBB"), PEAK + eps)
    yield Fact("Bob switches and Alice does not", and_(bob.follows(BA), alice.follows(AA)))
    yield Fact(
        "she pays less than he does in practice and in the race",
        and_(alice.cost(AA[:3]) < bob.cost(BA[:3]), alice.cost(AA[2:]) < bob.cost(BA[2:])),
    )


def introduction_as_printed(scene: Situation) -> Iterator[Fact]:
    _, bob = scene.runners()
    yield _perceived(
        "in the second week Bob expects 8 + 16 eps for A", bob, ("vB", "vAB"), 8 + 16 * scene.eps
    )


def walks(scene: Situation) -> Iterator[Fact]:
    (alice, bob), eps, half = scene.runners(), scene.eps, Fraction(27, 2)
    yield _perceived("d_a(s,vA) = 8 - 14 eps", alice, ("s", "vA"), 8 - 14 * eps)
    rewards = and_(eq(alice.bias * REWARD, half - 27 * eps), eq(bob.bias * REWARD, half + 27 * eps))
    yield Fact("the perceived rewards are 27/2 - 27 eps and 27/2 + 27 eps", rewards)
    finishes = and_(alice.follows(AA), motivated([alice], REWARD))
    yield Fact("at reward 27 Alice finishes by vA and vAA", finishes)
    reaches = and_(bob.follows(BA), bob.bears("s", REWARD), bob.bears("vB", REWARD))
    yield Fact("Bob reaches vAB by vB", reaches)
    yield _perceived("d_b(vAB) = 16", bob, ("vAB", "t"), 16)
    yield Fact("he quits there", not_(bob.bears("vAB", REWARD)))


def one_fee(scene: Situation) -> Iterator[Fact]:
    (alice, bob), eps = scene.runners({("vB", "vAB"): HALF}), scene.eps
    yield _perceived("with 1/2 on (vB,vAB), d_b(vB,vAB) = 19/2 + 16 eps", bob, ("vB", "vAB"), PEAK + 16 * eps)
    yield _perceived("d_b(vB,vBB) = 19/2 + eps", bob, ("vB", "vBB"), PEAK + eps)
    yield Fact("Alice keeps to AA and Bob to BB", and_(alice.follows(AA), bob.follows(BB)))
    yield Fact("both finish at reward 27", and_(motivated([alice], REWARD), motivated([bob], REWARD)))


def price_of_uncertainty(scene: Situation) -> Iterator[Fact]:
    signs = (("-", PEAK - scene.eps), ("+", PEAK + scene.eps))
    for x, (sign, alpha), free, steered in zip("ab", signs, scene.runners(), scene.steered(), strict=True):
        yield _perceived(f"d_{x}(vB,vBB) = 19/2 {sign} eps", free, ("vB", "vBB"), alpha)
        yield Fact("that is alpha, on the minmax path BB", free.has_minmax(BB, alpha))
        yield Fact(
            f"bias {x} keeps to BB with the fees and not without",
            and_(steered.follows(BB), not_(free.follows(BB))),
        )
        yield Fact(f"with them it needs exactly alpha/{x}", scene.needs([steered], alpha, free.bias))
    alice, bob = scene.steered()
    yield Fact(
        "a reward that is enough for Alice is enough for Bob, so the price is 1",
        implies(motivated([alice], scene.reward), motivated([bob], scene.reward)),
    )


def variable_bias(scene: Situation) -> Iterator[Fact]:
    (alice, bob), reward = scene.runners(), scene.reward
    yield Fact("with bias b at s and vB she walks to vAB", bob.follows(BA[:3]))
    yield Fact("without fees, a variable bias needs 16/a", scene.needs([alice, bob], 16, alice.bias))
    yield Fact("Bob needs 16/b", scene.needs([bob], 16, bob.bias))
    yield Fact(
        "that is enough for Alice too, and not for a variable bias",
        implies(eq(bob.bias * reward, 16), motivated([alice], reward), not_(motivated([alice, bob], reward))),
    )


def price_of_variability(scene: Situation) -> Iterator[Fact]:
    alice, bob = scene.steered()
    yield Fact(
        "with the fees of Section 3.2 a variable bias needs (19/2 - eps)/a as well, so the price is 1",
        scene.needs([alice, bob], PEAK - scene.eps, alice.bias),
    )


@dataclass(frozen=True)
class Narrative:
    """Sections of the text, read against `graph` for 0 < epsilon <= `largest`."""

    sections: Mapping[str, Section]
    graph: TaskGraph = RUNNERS
    largest: Fraction = Fraction(1, 54)

    def method(self) -> Worked:
        brief = f"every real epsilon in (0, {self.largest}]"
        sections = {place: partial(self.decide, place) for place in self.sections}
        return Worked(sections, f"{', '.join(self.sections)}: {brief}", brief=brief)

    def decide(self, place: str) -> Finding:
        """Ask for an epsilon and a reward at which a fact of one section fails."""
        eps = real("eps")
        premises = [eps > 0, eps <= self.largest]
        witness = satisfy(premises, name="runners premises")
        if witness.status != "sat":
            return Finding("vacuous" if witness.status == "unsat" else "unknown", "no epsilon was found")
        stated = list(self.sections[place](Situation(self.graph, eps, real("r"))))
        for fact in stated:
            answer = satisfy([*premises, not_(fact.holds)], name=f"{place} {fact.text}")
            if answer.status == "unknown":
                return Finding("unknown", f"Z3 did not decide: {fact.text}")
            if answer.status == "sat":
                return self._confirm(fact, answer.reals["eps"], answer.reals.get("r"))
        return Finding("holds", "; ".join(fact.text for fact in stated))

    def judge(self, instance: Instance) -> Counterexample | None:
        eps = instance.biases.max - HALF
        if not 0 < eps <= self.largest or (instance.graph, instance.bias) != (self.graph, runners(eps).bias):
            raise PremiseUnmet
        scene = Situation(self.graph, eps, REWARD if instance.reward is None else instance.reward)
        for place, section in self.sections.items():
            for fact in section(scene):
                if not fact.holds:
                    return Counterexample(instance, _explain(place, fact, eps))
        return None

    def _confirm(self, fact: Fact, eps: Fraction, reward: Fraction | None) -> Finding:
        # An irrational model arrives rounded, and may then miss the range or the failure.
        if 0 < eps <= self.largest and (
            found := self.judge(replace(runners(eps), graph=self.graph, reward=reward))
        ):
            return Finding("refuted", f"fails at epsilon = {eps}", found)
        return Finding("unknown", f"Z3's counterexample was not confirmed: {fact.text}")


def _explain(place: str, fact: Fact, eps: Fraction) -> tuple[str, ...]:
    lines = [f"{place} says: {fact.text}.", f"That is false at eps = {eps}."]
    if fact.printed:
        agent, edge, value = fact.printed
        total = f"{agent.cost(edge)} + {agent.bias} * {agent.distance(edge[1])} = {agent.plans(edge)[0]}"
        lines.append(f"With bias {agent.bias}, {edge_name(edge)} is perceived as {total}, not {value}.")
    return tuple(lines)


STORY = Narrative(
    {
        "Section 1": introduction,
        "Section 2.1": walks,
        "Section 2.2": one_fee,
        "Section 3.2": price_of_uncertainty,
        "Section 4": variable_bias,
        "Section 4.3": price_of_variability,
    }
)
_AS_PRINTED = Narrative({"Section 1": introduction_as_printed})

CLAIMS = (
    stated("runners", STORY.judge, STORY.method()),
    stated("runners-as-printed", _AS_PRINTED.judge, _AS_PRINTED.method()),
)
