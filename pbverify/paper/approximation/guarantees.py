"""Theorems 1 and 2: the fees motivate at 2 or 1 + tau times alpha/b, and none below alpha/b.

Smaller tolls give smaller factors. The upper bounds are traced from the rules that `approximate` runs. Their
hints are kept in `hints/`, as the search found them: `python -m benchmarks.find_hints` finds them afresh.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import chain, islice, pairwise
from pathlib import Path

from pbverify.algorithms import approx
from pbverify.algorithms.approx import approximate, lower_bound
from pbverify.claims import CheckedCodeError, Claim, Counterexample
from pbverify.engines.induction import Induction
from pbverify.engines.sample import Sample
from pbverify.model.agent import simulate
from pbverify.model.bias import BiasSet, Model
from pbverify.model.graph import Edge, TaskGraph
from pbverify.model.instance import Instance
from pbverify.model.paths import cheapest_costs, cheapest_successors, minmax_path
from pbverify.model.verifiers import required_reward
from pbverify.paper.cross_checks.constructs import try_the_agents, try_the_tracer
from pbverify.paper.cross_checks.methods import AuditedInduction, searches, too_little
from pbverify.paper.cross_checks.valuations import Fields, Simulated, marks
from pbverify.paper.index import stated
from pbverify.paper.quitting import quitting
from pbverify.paper.theorems import Steps, given, theorem
from pbverify.proof.rule_theorem import theorem_of
from pbverify.proof.search.stored import Hints
from pbverify.proof.theorem import Theorem, Valuation
from pbverify.rules.run import Run
from pbverify.rules.ties import Ties, many_ties
from pbverify.trusted import definitions
from pbverify.trusted.constraints import Lemma, OrderFact, premise
from pbverify.trusted.definitions import ANY_FEES, BOUND, COSTS, KB, REWARD, STRONGEST
from pbverify.trusted.rule import Rule
from pbverify.user.decorators import variant
from pbverify.user.marks import claim_of

HINTS = Path(__file__).with_name("hints")
_TIES = 6
_TRIALS = {"uncertain-approx": try_the_tracer, "variable-approx": try_the_agents}  # on behalf of all rules


def _motivating_designs(instance: Instance) -> Iterator[Valuation]:
    """No fees and Algorithm 1's, each at the least reward that motivates."""
    graph, bias = instance.graph, instance.biases.min
    for fees in ({}, approximate(graph, bias).fees):
        model = Simulated(Instance(graph, instance.biases, fees=fees))
        reached, reward = simulate(graph, bias, fees=fees).moves, required_reward(graph, bias, fees=fees)
        nodes: Fields = {"d": cheapest_costs(graph), "reached_b": marks(graph.nodes, reached)}
        yield model.valuation(reward, nodes, {}, [graph.source], bound=lower_bound(graph, bias))


_BIAS = given("For the lower bound: `b` is any bias in (0, 1].", KB >= 1)


@theorem("lower bound", "uncertain", _BIAS, reference=_motivating_designs)
def no_fees_do_better() -> Steps:
    yield from (
        *COSTS,
        *definitions.CHEAPEST,
        *definitions.MINMAX,
        *definitions.CHEAPEST_WITH_FEES,
        *STRONGEST.walks,
    )
    yield from premise(
        "For the lower bound: `fee(e) >= 0` and r are any fees and reward under which, with the bias "
        "`b`, she goes on at every node but t that she reaches.",
        *ANY_FEES,
        STRONGEST.motivated,
    )
    yield OrderFact("`b > 0`", lambda e: KB, lambda e: [e.fee])
    yield Lemma("fees only add", "`d(v) <= D(v)`", lambda v: True, lambda v: v.d <= v.D)
    yield Lemma(
        "her walk is bearable",
        "from each node she reaches, some path has `c(e) + b d(w) <= b r` on every edge e into w",
        STRONGEST.reaches,
        lambda v: v.minmax <= REWARD,
    )
    yield Lemma(
        "no fees do better",
        "any fees that motivate the bias b need `r >= alpha/b`",
        lambda v: v.source,
        lambda v: REWARD >= BOUND,
    )


@dataclass(frozen=True)
class Guarantee:
    """`approximate` with these options promises `factor`. As a judge, it checks both halves."""

    model: Model
    factor: Callable[[BiasSet], Fraction]
    sharp: bool = False
    tapered: bool = False

    @property
    def rule(self) -> Rule:
        return approx.TAPERED if self.tapered else approx.paper_rule(self.model, sharp=self.sharp)

    def design(self, graph: TaskGraph, biases: BiasSet) -> approx.Design:
        return approx.approximate(graph, biases, model=self.model, sharp=self.sharp, tapered=self.tapered)

    def __call__(self, instance: Instance) -> Counterexample | None:
        graph, biases = instance.graph, instance.biases
        bound, design = approx.lower_bound(graph, biases), self.design(graph, biases)
        plain, reward = Instance(graph, biases, self.model), self.factor(biases) * bound
        promise = f"alpha/b is {bound}, so the theorem promises fees that motivate at {reward}."
        if design != approx.Design(replace(plain, fees=design.fees, reward=reward), reward, bound):
            told = f"The design says {design.reward} and {design.lower_bound}, or is for another instance."
            return Counterexample(design.instance, (promise, told))
        others = chain(
            [Ties.as_recorded(instance.choices)] * bool(instance.choices), islice(many_ties(), _TIES)
        )
        tried = [design.fees, *(Run(self.rule, graph, biases, ties, plain=True).fees() for ties in others)]
        for fees in (fees for i, fees in enumerate(tried) if fees not in tried[:i]):
            if found := quitting(replace(plain, fees=fees, choices=instance.choices), reward, promise):
                return found
        for fees in (dict(instance.fees), design.fees):
            if (needed := required_reward(graph, biases, model=self.model, fees=fees)) < bound:
                line = f"These fees motivate at {needed}, below alpha/b = {bound}."
                return Counterexample(replace(plain, fees=fees, reward=needed), (line,))
        # Other fees may motivate as well, but they are not the ones that were proved to.
        meant = self._as_described(design)
        if any(design.fees.get(edge, 0) != meant.get(edge, 0) for edge in graph.edges):
            raise CheckedCodeError("approximate does not give the algorithm's fees on this instance", plain)
        return None

    def _as_described(self, design: approx.Design) -> dict[Edge, Fraction]:
        """The fees by walking each detour, with no rule. A tapered toll allows for the later fees."""
        graph, biases, bound = design.instance.graph, design.instance.biases, design.lower_bound
        path, tree = minmax_path(graph, biases.min), cheapest_successors(graph)
        free, charged = cheapest_costs(graph), cheapest_costs(graph, fees=design.fees)
        fees = dict.fromkeys(graph.edges.keys() - {*pairwise(path), *tree.items()}, design.reward + 1)
        for v, w in ((v, tree[v]) for v in path[:-1] if tree[v] not in path):
            detour, d = [v, w], free[w]
            while detour[-1] not in path:
                detour.append(tree[detour[-1]])
            if self.tapered:
                bend = approx.BEND * d / (approx.POLE * bound - d) if d else 0
                fees[v, w] = (approx.SLOPE - bend) * d - charged[w]
            else:
                fees[v, w] = (self.factor(biases) - 1) * max(graph.edges[e] for e in pairwise(detour))
        return fees


def upper_bound(name: str, rule: Rule) -> Theorem:
    hints = Hints.from_json(json.loads((HINTS / f"{name}.json").read_bytes()))
    return (hints or Hints((), ())).complete(theorem_of(rule))


def _with_inner_biases(theorem: Theorem, instance: Instance) -> Iterable[Valuation]:
    """A trace's reference takes the ends of B in turn. This makes the middle of each interval one of them."""
    members = [bias for low, high in instance.biases.intervals for bias in (low, (low + high) / 2, high)]
    return theorem.reference(replace(instance, bias=BiasSet(members))) if theorem.reference else ()


def claim(name: str, guarantee: Guarantee, upper: Theorem | None = None) -> Claim:
    @variant(model=guarantee.model, factor=guarantee.factor)
    def the_designed_fees(graph: TaskGraph, biases: BiasSet) -> dict[Edge, Fraction]:
        return guarantee.design(graph, biases).fees

    upper = upper or upper_bound(name, guarantee.rule)
    theorems = (replace(upper, reference=partial(_with_inner_biases, upper)), no_fees_do_better)
    spoilers = [partial(too_little, field) for field in (f"needs_{guarantee.model[0]}", "bound")]
    induction = AuditedInduction(theorems, spoilers=spoilers, trial=_TRIALS.get(name))
    sample = Sample(guarantee.model, examples=100)
    return stated(name, guarantee, *searches(sample, the_designed_fees, theorems), induction)


@variant(model="variable", factor=2)
def algorithm_1(graph: TaskGraph, biases: BiasSet) -> dict[Edge, Fraction]:
    return approx.approximate(graph, biases, model="uncertain").fees


# Algorithm 1 fails under a variable bias, but not on small graphs. So it is climbed, as a user's variant is.
_TRAP = claim_of(algorithm_1)
(_CLIMB,) = (method for method in _TRAP.methods if method.engine == "climb")

CLAIMS = (
    claim("uncertain-approx", Guarantee("uncertain", lambda biases: Fraction(2))),
    claim("variable-approx", Guarantee("variable", lambda biases: 1 + biases.tau)),
    claim("uncertain-approx-sharp", Guarantee("uncertain", lambda biases: 2 - biases.min, sharp=True)),
    claim("variable-approx-sharp", Guarantee("variable", lambda B: 1 + B.tau - B.max, sharp=True)),
    stated("uncertain-approx-under-variable-bias", _TRAP.judge, _CLIMB),
)
THEOREMS = {c.name: method.theorems for c in CLAIMS for method in c.methods if isinstance(method, Induction)}
