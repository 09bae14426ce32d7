"""The `bounded` engine for plain Python: symbolic execution over every small graph and all costs."""

from pbverify.engines.symbolic.exhaustive import Symbolic

__all__ = ["Symbolic"]
