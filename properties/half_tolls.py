"""A subtly wrong variant. It is right for b = 1/2, and on small graphs. Expect `refuted`.

pbverify check properties/half_tolls.py
"""

from fractions import Fraction

from tolls import toll_fees

import pbverify as pb


@pb.variant(model="uncertain", factor=2, biases="1/10")
def half_tolls(graph, biases):
    """Half of the paper's tolls are enough."""
    return toll_fees(graph, biases, rate=Fraction(1, 2))
