"""Two thirds of Algorithm 1's toll. The smallest counterexamples that we know have dozens of nodes."""

from fractions import Fraction

from paper import tolls

import pbverify as pb


@pb.edge_variant(factor=2)
def two_thirds(e):
    return tolls(e, Fraction(2, 3))
