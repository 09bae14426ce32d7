"""The algorithms on small graphs whose fees are worked out by hand."""

from fractions import Fraction

import pytest

import pbverify as pb
from pbverify.algorithms.approx import paper_rule
from pbverify.rules.run import Run
from pbverify.rules.ties import Ties
from pbverify.trusted.prelude import PATH_TIE

# With b = 1/2 the minmax path is s, p, q, t with alpha = 7. The cheapest path leaves it by s, x, y, t.
DETOUR = pb.TaskGraph(
    {("s", "p"): 2, ("p", "q"): 4, ("q", "t"): 6, ("s", "x"): 1, ("x", "y"): 8, ("y", "t"): 0, ("p", "t"): 20}
)


@pytest.mark.parametrize(
    ("model", "sharp", "rate"),
    [
        ("uncertain", False, 1),
        ("uncertain", True, "1/2"),
        ("variable", False, "3/2"),
        ("variable", True, "3/4"),
    ],
)
def test_a_detour_pays_for_its_dearest_edge_and_other_edges_are_barred(model, sharp, rate):
    design = pb.approximate(DETOUR, "1/2,3/4", model=model, sharp=sharp)
    assert (design.lower_bound, design.reward) == (14, 14 * (1 + Fraction(rate)))
    assert design.fees == {("s", "x"): 8 * Fraction(rate), ("p", "t"): design.reward + 1}


def test_the_default_is_the_algorithm_of_the_paper():
    assert pb.approximate(DETOUR, "1/2").reward == 28


def test_a_critical_set_and_its_fees():
    assert pb.critical_reward(DETOUR, "1/2,1") == 14
    nodes = pb.critical_node_set(DETOUR, "1/2,1", 14)
    assert nodes == {"s", "p", "q", "y", "t"}
    assert pb.critical_fees(DETOUR, nodes, 14) == {("s", "x"): 15}
    assert pb.critical_reward(pb.TaskGraph({("s", "t"): "1/8"}), "1/2,1") == Fraction(1, 4)
    with pytest.raises(pb.InputError, match="only if 1 is a bias"):
        pb.critical_reward(DETOUR, "1/2")


def test_a_detour_from_the_last_node_of_the_path_pays_too():
    graph = pb.TaskGraph({("s", "p"): 5, ("p", "t"): 9, ("p", "x"): 0, ("x", "t"): 8})
    ties = Ties.as_recorded({PATH_TIE: [("p", "t")]})  # both ways on from p are minmax paths
    run = Run(paper_rule("uncertain", sharp=False), graph, pb.BiasSet(["1/2"]), ties)
    assert run.fees() == {("p", "x"): 8}


def test_tapered_tolls_follow_their_formula():
    design = pb.approximate(DETOUR, "1/2,3/4", tapered=True)
    phi = Fraction("1.907") * 8 - Fraction("0.053") * 64 / (Fraction("1.308") * 14 - 8)
    assert design.reward == Fraction("1.913") * 14
    assert design.fees == {("s", "x"): phi - 8, ("p", "t"): design.reward + 1}


@pytest.mark.parametrize("other", [{"model": "variable"}, {"sharp": True}])
def test_tapered_tolls_refuse_what_they_are_not_for(other):
    with pytest.raises(pb.InputError, match="tapered tolls"):
        pb.approximate(DETOUR, "1/2,1", tapered=True, **other)
