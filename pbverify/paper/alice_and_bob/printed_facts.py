"""What the text says about Alice and Bob, section by section.

Each fact sets a printed number or behaviour against what follows from the graph's costs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from pbverify.families.figures import HALF
from pbverify.model.graph import Edge, TaskGraph
from pbverify.paper.alice_and_bob.symbolic_agent import Planner, motivated
from pbverify.trusted.terms import Formula, Real, and_, eq, iff, implies, not_

AA, BB, BA = ("s", "vA", "vAA", "t"), ("s", "vB", "vBB", "t"), ("s", "vB", "vAB", "t")
REWARD = 27
PEAK = Fraction(19, 2)


@dataclass(frozen=True, eq=False)
class Fact:
    """`printed` is set if the fact is a perceived cost: whose, on which edge, and the text's value."""

    text: str
    holds: Formula
    printed: tuple[Planner, Edge, Real] | None = None


@dataclass(frozen=True, eq=False)
class Situation:
    """The graph, epsilon and an arbitrary reward r. The last two are both variables or both numbers."""

    graph: TaskGraph
    eps: Real
    reward: Real

    def runners(self, fees: Mapping[Edge, Real] | None = None) -> tuple[Planner, Planner]:
        alice = Planner(self.graph, HALF - self.eps, fees or {})
        return alice, replace(alice, bias=HALF + self.eps)

    def needs(self, selves: list[Planner], cost: Real, bias: Real) -> Formula:
        """The rewards that motivate her are exactly those from cost/bias up."""
        return implies(self.reward >= 0, iff(motivated(selves, self.reward), bias * self.reward >= cost))


Section = Callable[[Situation], Iterator[Fact]]


def _perceived(text: str, agent: Planner, edge: Edge, value: Real) -> Fact:
    return Fact(text, agent.perceives(*edge, value), (agent, edge, value))


def introduction(scene: Situation) -> Iterator[Fact]:
    (alice, bob), eps = scene.runners(), scene.eps
    yield Fact("BB is the cheapest routine", Planner(scene.graph, 1).favours(BB))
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
    (alice, bob), eps = scene.runners(), scene.eps
    yield _perceived("d_a(s,vA) = 8 - 14 eps", alice, ("s", "vA"), 8 - 14 * eps)
    yield Fact(
        "the perceived rewards are 27/2 - 27 eps and 27/2 + 27 eps",
        and_(
            eq(alice.bias * REWARD, Fraction(27, 2) - 27 * eps),
            eq(bob.bias * REWARD, Fraction(27, 2) + 27 * eps),
        ),
    )
    yield Fact(
        "at reward 27 Alice finishes by vA and vAA", and_(alice.follows(AA), motivated([alice], REWARD))
    )
    yield Fact(
        "Bob reaches vAB by vB", and_(bob.follows(BA), bob.bears("s", REWARD), bob.bears("vB", REWARD))
    )
    yield _perceived("d_b(vAB) = 16", bob, ("vAB", "t"), 16)
    yield Fact("he quits there", not_(bob.bears("vAB", REWARD)))


def one_fee(scene: Situation) -> Iterator[Fact]:
    (alice, bob), eps = scene.runners({("vB", "vAB"): HALF}), scene.eps
    yield _perceived("with 1/2 on (vB,vAB), d_b(vB,vAB) = 19/2 + 16 eps", bob, ("vB", "vAB"), PEAK + 16 * eps)
    yield _perceived("d_b(vB,vBB) = 19/2 + eps", bob, ("vB", "vBB"), PEAK + eps)
    yield Fact("Alice keeps to AA and Bob to BB", and_(alice.follows(AA), bob.follows(BB)))
    yield Fact("both finish at reward 27", and_(motivated([alice], REWARD), motivated([bob], REWARD)))


def _steered(scene: Situation) -> tuple[Planner, Planner]:
    """The runners under the fees of Section 3.2."""
    return scene.runners({("s", "vA"): 5 * scene.eps, ("vB", "vAB"): HALF + 16 * scene.eps})


def price_of_uncertainty(scene: Situation) -> Iterator[Fact]:
    signs = (("-", PEAK - scene.eps), ("+", PEAK + scene.eps))
    for x, (sign, alpha), free, steered in zip("ab", signs, scene.runners(), _steered(scene), strict=True):
        yield _perceived(f"d_{x}(vB,vBB) = 19/2 {sign} eps", free, ("vB", "vBB"), alpha)
        yield Fact("that is alpha, on the minmax path BB", free.has_minmax(BB, alpha))
        yield Fact(
            f"bias {x} keeps to BB with the fees and not without",
            and_(steered.follows(BB), not_(free.follows(BB))),
        )
        yield Fact(f"with them it needs exactly alpha/{x}", scene.needs([steered], alpha, free.bias))
    alice, bob = _steered(scene)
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
    alice, bob = _steered(scene)
    yield Fact(
        "with the fees of Section 3.2 a variable bias needs (19/2 - eps)/a as well, so the price is 1",
        scene.needs([alice, bob], PEAK - scene.eps, alice.bias),
    )
