"""The guided search: its graphs, its linear programs, its evidence, and the worst ratio."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import pytest

import pbverify as pb
from pbverify.claims import Finding, Settings
from pbverify.engines.climb.ascent import proposal
from pbverify.engines.climb.biases import turning
from pbverify.engines.climb.mutations import large, mutated, random_graph, rounded
from pbverify.engines.climb.region import Region
from pbverify.engines.climb.worst import worst_ratio
from pbverify.paper import builtin_claims
from pbverify.runner.checking import check_claims
from pbverify.user.marks import claim_of
from tests.faults.correct import networkx_agrees_on_distances, paper_tolls
from tests.faults.running import briefly, check


def test_graphs_stay_within_their_sizes():
    rng = random.Random(0)
    for nodes, most in ((2, 2), (3, 5), (8, 12), (40, 40)):
        graph = random_graph(rng, nodes)
        assert len(graph.nodes) == nodes
        for _ in range(60):
            graph = mutated(rng, graph, large(most))
            assert min(nodes, 8) <= len(graph.nodes) <= most


def test_the_optimum_of_a_region_branches_like_its_run():
    rng, moved = random.Random(0), 0
    for _ in range(20):
        graph = random_graph(rng, 12)
        region = Region(graph)
        choices = pb.cheapest_successors(region.graph), pb.minmax_path(region.graph, "1/4")
        gain = region.read(pb.cheapest_costs(region.graph)["s"])[1]
        best, costs = region.maximise(gain, region.rows)
        found = rounded(dict(zip(graph.edges, costs, strict=True)))
        assert pb.cheapest_successors(found) == choices[0]
        assert float(pb.cheapest_costs(found)["s"]) == pytest.approx(best, rel=1e-4)
        moved += best > 2 * region.value(gain)
    assert moved > 10


@pytest.mark.parametrize("seed", range(3))
def test_algorithm_1_is_refuted_under_a_variable_bias(seed):
    claim = builtin_claims()["uncertain-approx-under-variable-bias"]
    (result,) = check_claims([claim], settings=Settings(seed=seed), timeout=600, jobs=0).results
    assert (result.verdict, result.as_expected) == ("refuted", True)
    found = result.counterexample.instance
    design = pb.approximate(found.graph, found.bias)
    assert (found.fees, found.reward) == (design.fees, design.reward)
    assert pb.required_reward(found.graph, found.bias, model="variable", fees=found.fees) > found.reward
    assert len(found.graph.nodes) <= 12
    assert all(cost.denominator == 1 for cost in found.graph.edges.values())


def test_a_case_depends_on_its_seed_alone():
    claim = briefly(claim_of(paper_tolls))
    first, again, other = (claim.methods[2].run(claim, 0, Settings(seed=seed)) for seed in (0, 0, 1))
    assert first == again != other


def test_the_evidence_has_the_worst_ratio_and_is_unknown_if_a_case_is():
    claim = claim_of(paper_tolls)
    done = [
        (0, Finding("tested", data={"graphs": 5, "fewest": 9, "most": 30, "worst": "5/3"})),
        (1, Finding("tested", data={"graphs": 2, "fewest": 8, "most": 12, "worst": "3/2"})),
    ]
    evidence = claim.methods[2].conclude(claim, Settings(), done)
    assert (evidence.verdict, evidence.details) == ("tested", {"graphs": 7, "worst_ratio": "5/3"})
    assert evidence.coverage.startswith("7 graphs of 8 to 30 nodes")
    assert evidence.coverage.endswith("about 1.66667")
    late = [*done, (2, Finding("unknown", "the time ran out"))]
    assert claim.methods[2].conclude(claim, Settings(), late).verdict == "unknown"


def test_float_code_is_still_guided():
    @pb.variant(model="variable", factor=2, biases="1/10,1")
    def floats(graph, biases):
        return {edge: 1.0 * fee for edge, fee in pb.approximate(graph, biases).fees.items()}

    assert check(floats, "climb").verdict == "refuted"


def test_good_fees_are_drawn_and_a_premise_on_the_size_does_not_waste_a_case():
    @pb.claim(biases="1/2")
    def fees_do_not_beat_plain_designs(graph, biases, fees):
        pb.assume(len(graph.nodes) <= 7)
        path = pb.TaskGraph({e: graph.edges[e] for e in pairwise(pb.minmax_path(graph, biases.min))})
        plain = min(pb.required_reward(graph, biases), pb.required_reward(path, biases))
        return plain <= pb.required_reward(graph, biases, fees=fees)

    claim = claim_of(fees_do_not_beat_plain_designs)
    found = claim.methods[2].run(claim, 0, Settings()).counterexample.instance  # a case for large graphs
    assert not fees_do_not_beat_plain_designs(found.graph, found.biases, found.fees)


def test_a_crash_on_a_large_graph_is_shrunk():
    @pb.variant(factor=2, biases="1/2")
    def small_table(graph, biases):
        table = [0] * 7
        table[len(graph.nodes)] = 1
        return pb.approximate(graph, biases).fees

    result = check(small_table, "climb")
    assert (result.verdict, len(result.counterexample.instance.graph.nodes)) == ("error", 7)
    assert "IndexError" in result.coverage


def test_the_worst_ratio_is_exact_and_its_enclosure_certified():
    claim = replace(claim_of(paper_tolls), biases=pb.BiasSet.parse("1/2"))
    worst = worst_ratio(claim, max_nodes=6, timeout=2, seed=0)
    graph, fees = worst.instance.graph, worst.instance.fees
    assert len(graph.nodes) <= 6
    assert fees == paper_tolls(graph, claim.biases)
    assert worst.instance.reward == pb.required_reward(graph, "1/2", fees=fees)
    assert worst.ratio == worst.instance.reward / pb.lower_bound(graph, "1/2")
    ratio = worst.instance.reward / pb.optimum(graph, "1/2").upper
    assert Fraction(1) <= worst.lower <= ratio <= worst.upper <= worst.ratio <= 2


def test_a_conjecture_has_no_worst_ratio():
    with pytest.raises(pb.InputError, match="not a variant"):
        worst_ratio(claim_of(networkx_agrees_on_distances))


def test_a_program_whose_rows_highs_rejects_proposes_nothing():
    region = Region(pb.TaskGraph({("s", "a"): 1, ("a", "t"): 1}))
    first, second = (cost.form for cost in region.graph.edges.values())
    cap = first - region.constant(2)
    assert region.maximise(first, [cap])[0] == pytest.approx(2, abs=0.01)
    assert region.maximise(first, [cap, second - first * 1e17]) is None  # not the best without any row


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("cost", [3, 10**400])
def test_forms_that_overflow_give_no_warning_and_no_proposal(cost):
    @pb.claim
    def vast(graph, biases):
        total = sum(graph.edges.values())
        return total * 10**200 * 10**200 * biases.min >= total

    instance = pb.Instance(pb.TaskGraph({("s", "a"): cost, ("a", "t"): 1}), pb.BiasSet.parse("1/2"))
    subject = claim_of(vast).judge
    assert proposal(subject, instance, random.Random(0)) == (None, instance)
    assert turning(subject, instance) == ([], [])
