"""The algorithms on small graphs whose fees are worked out by hand."""

from fractions import Fraction

import pytest

import pbverify as pb
from pbverify.algorithms.approx import detour_fees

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
    graph = pb.TaskGraph({("s", "p"): 1, ("p", "t"): 9, ("p", "x"): 0, ("x", "t"): 8})
    assert detour_fees(graph, ["s", "p", "t"], pb.cheapest_successors(graph), 1, 99) == {("p", "x"): 8}
