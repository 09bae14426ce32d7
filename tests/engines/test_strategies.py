"""The strategies reach the hard cases, the sample engine finds faults with them, and the shrinker shrinks."""

import inspect
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import Phase, find, settings
from hypothesis.internal.conjecture import providers

import pbverify as pb
from pbverify.claims import Claim, Counterexample, PremiseUnmet
from pbverify.engines.hypothesis_internals import LOCAL_CONSTANTS
from pbverify.engines.sample import Sample
from pbverify.engines.shrink import in_order, shrink
from pbverify.families.hard import hard_graphs
from pbverify.model import verifiers
from pbverify.paper import builtin_claims, variable_verifier
from pbverify.strategies import bias_sets, instances
from tests.running import evidence


def has_tie(instance):
    moves = pb.simulate(instance.graph, instance.biases.min).moves
    return min(instance.graph.edges.values()) > 0 and any(len(heads) > 1 for heads in moves.values())


def has_odd_crossing(instance):
    ends = {end for interval in pb.preference_intervals(instance.graph).values() for end in interval}
    return any(
        bias in ends and 100 % bias.denominator and bias.denominator > 3 for bias in instance.biases.endpoints
    )


def has_shortcuts(instance):
    graph = instance.graph
    return len(graph.nodes) > 9 and sum(head == graph.nodes[-2] for _, head in graph.edges) > 3


@pytest.mark.parametrize(
    "wanted",
    [
        has_tie,
        has_odd_crossing,
        has_shortcuts,
        lambda instance: 0 in instance.graph.edges.values(),
        lambda instance: 0 < instance.reward == pb.required_reward(instance.graph, instance.biases),
    ],
)
def test_instances_reach(wanted):
    options = settings(max_examples=1000, phases=[Phase.generate])
    assert wanted(find(instances(max_nodes=12, reward=True), wanted, settings=options))


def test_bias_sets_mix_points_and_intervals():
    found = find(bias_sets(), lambda biases: len(biases.intervals) > 1 and not biases.is_finite)
    assert found.max <= 1


def sampled(judge, **options):
    return evidence(Claim("sampled", "", "", (), judge), Sample(**options))


def test_ties_broken_for_the_designer_are_caught(monkeypatch):
    honest = verifiers._split

    def kind(lines, held):
        parts = list(honest(lines, held))
        best = min((i for i, part in enumerate(parts) if part), key=lambda i: sum(lines[i]))
        return [part if i == best or part != parts[best] else () for i, part in enumerate(parts)]

    monkeypatch.setattr(verifiers, "_split", kind)
    assert sampled(variable_verifier.judge, model="variable", examples=1000, max_nodes=5).verdict == "refuted"


def test_max_for_min_in_b_prime_is_caught(monkeypatch):
    monkeypatch.setattr(
        "pbverify.paper.finite_biases.critical_biases", lambda graph, biases, fees: [biases.max]
    )
    found = sampled(builtin_claims()["bprime-sufficiency"].judge).counterexample
    assert dict(found.instance.graph.edges) == {("s", "t"): 1}


def test_unmet_premises_are_vacuous():
    def judge(instance):
        raise PremiseUnmet

    assert sampled(judge, examples=20).verdict == "vacuous"


def test_the_seed_fixes_the_instances():
    def stream(seed):
        seen = []
        evidence(Claim("seen", "", "", (), seen.append), Sample(examples=40), seed=seed)
        return seen

    assert stream(1) == stream(1) != stream(2)


def test_shrinking_reaches_few_nodes_and_small_whole_costs():
    def judge(instance):
        graph, biases = instance.graph, instance.biases
        fails = pb.required_reward(graph, biases) > pb.lower_bound(graph, biases)
        return Counterexample(replace(instance, reward=Fraction(1)), ()) if fails else None

    edges = {("s", "p"): "0.7", ("p", "q"): "1/7", ("q", "x"): "1/3", ("x", "t"): "91.3", ("q", "y"): 30}
    start = pb.Instance(pb.TaskGraph(edges | {("y", "t"): "41.1"}), pb.BiasSet.parse("0.31,0.37"))
    small = shrink(judge, judge(start), biases=True).instance
    assert small.graph.nodes == ("s", "v1", "t") or len(small.graph.nodes) == 4
    assert all(cost in range(10) for cost in small.graph.edges.values())
    assert str(small.bias) == "1/2"


def test_the_private_names_of_hypothesis_are_where_we_expect_them():
    assert hasattr(providers, LOCAL_CONSTANTS), "Hypothesis moved it: mend engines/hypothesis_internals.py"
    assert f"{LOCAL_CONSTANTS}()" in inspect.getsource(providers.HypothesisProvider)


def test_examples_and_hard_instances_are_judged_at_the_claims_biases():
    seen, biases = [], pb.BiasSet.parse("1/7,1/2")
    example = pb.Instance(pb.TaskGraph({("s", "t"): 12345}))
    claim = Claim("seen", "", "", (), seen.append, biases=biases, examples=(example,))
    found = evidence(claim, Sample("variable", examples=10, known_nodes=20, fees=True))
    assert seen[0] == pb.Instance(example.graph, biases, "variable")
    assert {in_order(pb.Instance(g)).graph for g in hard_graphs(biases, 20)} <= {
        instance.graph for instance in seen
    }
    assert any(instance.fees and len(instance.graph.nodes) > 8 for instance in seen)
    assert found.details["known"] + found.details["examples"] == len(seen)
