"""The `climb` engine: a search for counterexamples on large sparse graphs, guided by linear programs."""

from pbverify.engines.climb.guided import Climb
from pbverify.engines.climb.worst import Worst, worst_ratio

__all__ = ["Climb", "Worst", "worst_ratio"]
