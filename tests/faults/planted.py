"""Planted faults, each of another kind. `FAULTS` has each verdict, and an engine that must reach it."""

import itertools
import math
from fractions import Fraction

import pbverify as pb
from tests.faults.rules import cheapest_path, fees

FAULTS = {}
_CALLS = []


def planted(verdict, engine):
    def register(function):
        FAULTS[function.__name__] = (function, verdict, engine)
        return function

    return register


def fault(engine, verdict="refuted", **options):
    options = {"factor": 2, "biases": "1/4,1"} | options
    return lambda function: planted(verdict, engine)(pb.variant(**options)(function))


@fault("climb")
def no_tolls(graph, biases):
    return fees(graph, biases, toll=lambda costs: 0)


@fault("climb")
def toll_of_the_first_edge(graph, biases):
    return fees(graph, biases, toll=lambda costs: costs[0])


@fault("climb")
def toll_of_the_last_edge(graph, biases):
    return fees(graph, biases, toll=lambda costs: costs[-1])


@fault("climb", biases="1/10,1")
def mean_for_max(graph, biases):
    return fees(graph, biases, toll=lambda costs: sum(costs) / len(costs))


@fault("climb", biases="1/10,1")
def tolls_too_high(graph, biases):
    return fees(graph, biases, toll=lambda costs: 4 * max(costs))


@fault("climb", biases="1/10")
def half_tolls(graph, biases):
    return fees(graph, biases, toll=lambda costs: max(costs) / 2)


@fault("climb")
def tolls_rounded_down(graph, biases):
    return fees(graph, biases, toll=lambda costs: 1000 * math.floor(max(costs) / 1000))


@fault("bounded")
def no_barriers(graph, biases):
    return fees(graph, biases, barrier=0)


@fault("bounded")
def constant_barrier(graph, biases):
    return fees(graph, biases, barrier=10**6)


@fault("bounded")
def cheapest_for_minmax_path(graph, biases):
    return fees(graph, biases, path=cheapest_path(graph))


@fault("bounded")
def path_for_the_weakest_bias(graph, biases):
    return fees(graph, biases, path=pb.minmax_path(graph, biases.max))


@fault("climb", factor="7/4", biases="1/2")
def factor_too_small(graph, biases):
    return fees(graph, biases)


@fault("climb", model="variable")
def wrong_model(graph, biases):
    return fees(graph, biases)


@fault("sample", against="optimum")
def no_fees_against_the_optimum(graph, biases):
    return {}


@fault("bounded", biases="1/2")
def one_magic_cost(graph, biases):
    if any(cost == Fraction(355, 113) for cost in graph.edges.values()):
        return {edge: 9 * cost for edge, cost in graph.edges.items()}
    return fees(graph, biases)


@fault("bounded")
def narrow_window_of_costs(graph, biases):
    return fees(graph, biases, barrier=0 if 5000 < max(graph.edges.values()) < 5001 else None)


@fault("climb")
def gives_up_on_large_graphs(graph, biases):
    return {} if len(graph.nodes) > 12 else fees(graph, biases)


@fault("bounded", "error")
def expects_edges_in_order(graph, biases):
    depth = {graph.source: 0}
    for v, w in graph.edges:
        depth[w] = depth[v] + 1
    return fees(graph, biases)


@fault("sample", "error")
def divides_by_a_zero_cost(graph, biases):
    return fees(graph, biases, toll=lambda costs: max(costs) * costs[0] / costs[0])


@fault("bounded", "error")
def negative_fee(graph, biases):
    return fees(graph, biases, toll=lambda costs: max(costs) - Fraction(1, 1000))


@fault("sample", "error")
def edges_reversed(graph, biases):
    return {(w, v): fee for (v, w), fee in fees(graph, biases).items()}


@fault("sample", "error", patience=0.3)
def never_returns(graph, biases):
    node = graph.source
    while node != graph.target:
        node = graph.successors(graph.source)[0]
    return fees(graph, biases)


@fault("sample", "error")
def differs_between_runs(graph, biases):
    _CALLS.append(graph.source)
    return fees(graph, biases, barrier=10**9 + len(_CALLS))


@planted("refuted", "climb")
@pb.claim(biases="1/4..1")
def ends_of_an_interval_suffice(graph, biases):
    return pb.required_reward(graph, biases) == pb.required_reward(graph, biases.endpoints)


@planted("refuted", "bounded")
@pb.claim(biases="3/7")
def ties_never_matter(graph, biases):
    pb.assume(len(set(graph.successors(graph.source))) > 1 and min(graph.edges.values()) > 0)
    assert len(pb.simulate(graph, biases.min).moves[graph.source]) == 1
    return True


@planted("refuted", "climb")
@pb.claim(biases="1/2")
def cost_ratio_below_a_hundred(graph, biases):
    walk = next(pb.simulate(graph, biases.min).walks())
    paid = sum(graph.edges[edge] for edge in itertools.pairwise(walk))
    return paid <= 100 * pb.cheapest_costs(graph)[graph.source]
