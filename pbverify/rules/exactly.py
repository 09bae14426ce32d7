"""Keep a run as exact as the trace: `Fraction(x)`, `min` and `max` would let a float compute as a float."""

from __future__ import annotations

import fractions
from contextlib import AbstractContextManager, nullcontext, suppress
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any

from pbverify.trusted.branches import Untraceable
from pbverify.trusted.purity import State
from pbverify.trusted.rule import Rule
from pbverify.trusted.unknowns import TESTS, helped, kept_exact


def exactly(rule: Rule) -> AbstractContextManager[None]:
    """Within the block, what these three give for a number of the graph stays exact when it meets a float.

    And `math.isinf` takes a number that is too large for a float.
    """
    with suppress(Untraceable):
        state = _state(rule)
        return state.replacing(partial(helped, helps=TESTS + _HELPS * (not state.asks_for_types)))
    return nullcontext()


@lru_cache(maxsize=8)
def _state(rule: Rule) -> State:
    """A refusal is not kept, since it may be due to the helpers that an engine has put in for a while."""
    return State(rule.function, rule.agent, rule.factor)


def _result(original: Any, *given: Any) -> Any:
    values = list(*given) if original is not Fraction and len(given) == 1 else given
    return kept_exact(original(*values) if original is Fraction else original(values), values)


_HELPS = [(fractions, None), (Fraction, _result), (min, _result), (max, _result)]
