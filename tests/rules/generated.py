"""Seeded rules that use each form of the language, as the text of a user's file."""

import math
import random
from fractions import Fraction

import pbverify as pb
from pbverify.user.marks import mark_of

# `e` is an edge, `v` a node with edges, and `x` the argument of the recurrence at hand.
GRAMMAR = {
    "argument": ["beta", "share", "2", "(share + 1)", "(1 / beta)"],
    "scalar": ["2", "Fraction(1, 3)", "0.5", "x", "e.biases.min", "e.biases.tau", "(1 - e.biases.max)"],
    "plain": ["e.cost", "e.cost", "1", "x", "e.head.distance", "e.bound"],
    "leaf": ["{plain}", "ahead(e.head, x)"],
    "number": [
        "{leaf}",
        "({plain} + {leaf})",
        "abs({plain} - {leaf})",
        "{scalar} * {leaf}",
        "max({plain}, {leaf})",
        "min({plain}, {leaf})",
        "({plain} if {truth} else {leaf})",
        "(math.inf if {truth} else {leaf})",
        "sum(max({plain} - k, 0) for k in range(5))",
        "{leaf} / (2 * e.head.distance - 3)",
        "Fraction({plain}) / (e.cost - 3)",
        "({plain} - 2) ** 2",
    ],
    "truth": [
        *("e.on_path", "e.is_cheapest", "e.head.on_path", "e.head.is_target", "e.tail.is_source"),
        *("{plain} <= {leaf}", "{plain} > {scalar} * {plain}", "(not e.on_path and e.cost == {plain})"),
        *("math.isinf(ahead(e.head, x))", "e == e.tail.cheapest", "e.head != e.tail.cheapest.head"),
    ],
    "edge": [
        "v.cheapest",
        "v.argmin(lambda e: {number})",
        "v.argmax(lambda e: {number})",
        "v.argmin(lambda e: ({truth}, {leaf}))",
        "v.argmin(lambda e: {truth}, ordered=True)",
        "v.argmax(lambda e: ({truth}, {plain}), ordered=True)",
    ],
    "step": [
        "v.min(lambda e: {number})",
        "v.max(lambda e: {number})",
        "v.min(lambda e: {scalar} * e.cost + {scalar} * ahead(e.head, x))",
        "v.max(lambda e: -math.inf if {truth} else {leaf})",
        "v.min(lambda e: ({truth}, {leaf}))[1]",
        "(lambda e: {number})({edge})",
        "(lambda e: math.inf if e is None else {number})(pick(v, x))",
        "v.max(lambda e: {leaf} if e == pick(v, x) else -e.cost)",
        "(v.distance if v.any(lambda e: {truth}) else v.bound)",
        "(0 if v.all(lambda e: {truth}) else v.cheapest.cost)",
        "v.min(lambda e: 0 if e.head.is_target else e.head.max(lambda f: f.cost - 2 * {plain}))",
        "v.max(lambda e: e.cost if v.any(lambda f: f.cost > {plain}) else 0)",
    ],
    "premise": ["True", "behind(v, share) <= 3", "v.distance != 2"],
    "walker": ["{edge}", "v.argmin(lambda e: abs(e.cost - behind(v, x)))"],
    "past": ["{number}", "e.tail.distance", "(0 if e.tail.is_source else e.tail.arrival.cost)"],
    "toll": ["e.head.distance_with_fees", "{plain}"],
}
AHEAD = """
@pb.recurrence
def ahead(v, x):
    return 0 if v.is_target else {step}
"""
PICK = """
@pb.recurrence
def pick(v, x):
    e = {edge}
    return None if {truth} else e
"""
RULES = {
    "fees": """
@pb.edge_variant(factor=2)
def rule(e, beta, share):
    x = {argument}
    return math.inf if {truth} else abs(ahead(e.tail, x)) + {toll}
""",
    "nodes": """
@pb.node_claim
def rule(v, beta, share):
    return ahead(v, {argument}) <= ahead(v, 1) + share
""",
    "walk": """
@pb.recurrence
def behind(v, x):
    if v.is_source:
        return 0
    e = v.arrival
    return behind(e.tail, x) + {past}

def agent(v, beta, share):
    pb.assume({premise})
    x = share
    e = {walker}
    return e if beta * e.cost <= 1 + behind(v, x) else None

@pb.walk_claim(agent)
def rule(v, share):
    pb.assume({premise})
    return v.quits or behind(v, share) <= ahead(v, share)
""",
}


class Words(dict):
    """Deals the forms of each kind like cards, so that none is used twice before all were used."""

    def __init__(self, seed):
        self.rng, self.left, self.used = random.Random(seed), {}, set()

    def __missing__(self, kind):
        if not self.left.get(kind):
            self.left[kind] = self.rng.sample(GRAMMAR[kind], len(GRAMMAR[kind]))
        self.used.add((kind, form := self.left[kind].pop()))
        return form.format_map(self)

    def source(self, rule):
        text = (AHEAD + rule).format_map(self)
        return text + (PICK.format_map(self) if "pick(" in text else "")


def rule_of(source):
    names = {"pb": pb, "math": math, "Fraction": Fraction, "__name__": "generated"}
    exec(compile(source, "generated.py", "exec"), names)
    return mark_of(names["rule"]).rule
