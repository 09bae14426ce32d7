"""Two thirds of Algorithm 1's toll. Small graphs do not show the fault: it is refuted on about 100 nodes.

pbverify check properties/two_thirds.py
"""

from fractions import Fraction

from toll_rules import toll

import pbverify as pb


@pb.edge_variant(factor=2)
def two_thirds(e):
    return toll(e, Fraction(2, 3))
