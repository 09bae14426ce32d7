"""The exact optima r(G, B) and r(G, B^V): the least reward that some fees make motivating."""

from pbverify.algorithms.optimum.enclosure import Optimum
from pbverify.algorithms.optimum.narrowing import optimum

__all__ = ["Optimum", "optimum"]
