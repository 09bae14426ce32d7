"""The model's own notions, in the language of trees."""

from __future__ import annotations

from pbverify.trusted.tree import EDGE, Choice, Definition, Extreme, Head, Name, Operation, Value

# What a graph and a bias set come with. `ORDER` numbers the edges of each node in any one way.
SOURCE, TARGET = Name("$source", "is_source"), Name("$target", "is_target")
COST, FEE, ORDER = Name("c", "c"), Name("fee", "fee"), Name("order", "order")
LEAST, GREATEST, BETA = Name("b", "b"), Name("top", "max B"), Name("beta", "beta")

# No recurrence gives these two: alpha/b is `MINMAX` at the source, and the path is chosen from there on.
BOUND, ON_PATH, IN_PATH = Name("bound", "alpha/b"), Name("on_p", "on_path"), Name("in_p", "on_path")

DISTANCE, WITH_FEES = Name("d", "d"), Name("D", "D")
CHEAPEST, MINMAX = Name("in_tree", "cheapest"), Name("minmax", "minmax")
PATH_TIE, TREE_TIE, ORDER_TIE = "minmax path", "tree of cheapest paths", "order of edges"

_COST, _NEXT = Value(COST, EDGE), Head(EDGE)
# The reward at which the strongest bias bears an edge, without fees.
STRAIN = Operation("+", Operation("/", _COST, Value(LEAST)), Value(DISTANCE, _NEXT))

PRELUDE: dict[Name, Definition] = {
    DISTANCE: Extreme("min", Operation("+", _COST, Value(DISTANCE, _NEXT))),
    CHEAPEST: Choice(DISTANCE, TREE_TIE),
    MINMAX: Extreme("min", Operation("max", STRAIN, Value(MINMAX, _NEXT))),
    WITH_FEES: Extreme(
        "min", Operation("+", Operation("+", _COST, Value(FEE, EDGE)), Value(WITH_FEES, _NEXT))
    ),
}
