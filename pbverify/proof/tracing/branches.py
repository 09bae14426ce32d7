"""Run a function once for each way through it."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, NoReturn

from pbverify.claims import PremiseUnmet
from pbverify.proof.tracing.ratios import Ratio, is_positive
from pbverify.smt.terms import Atom, Compound, Formula, and_, not_

_MAX_BRANCHES, _MAX_DECISIONS = 600, 80

Line = tuple[str, int]


class Untraceable(BaseException):
    """`what` cannot be followed. `lines` are the files and lines that led there, the innermost first.

    The refusal stands even if the function catches it.
    """

    def __init__(self, what: str, *first: Line) -> None:
        super().__init__(what)
        self.what, self.lines = what, [*first, *_stack()]
        if branch := _branch.get(None):
            branch.refused = branch.refused or self


class Kind(Enum):
    """How a branch ends."""

    UNDEFINED = "undefined"
    UNMET = "unmet"  # an `assume` failed
    BOTTOM = "bottom"  # minus infinity
    TRUE = "true"
    FALSE = "false"
    NUMBER = "number"
    TOP = "top"  # infinity


class Fails(ZeroDivisionError, AssertionError, ValueError, TypeError, KeyError, IndexError):
    """A run would raise an exception here. It is of every usual type, so that a handler is noticed."""


class Unreached(BaseException):
    """The branch needs a recurrence of which no value is known yet."""


@dataclass
class Branch:
    """One way through a function. `reads` has the variables that it looked at."""

    script: list[bool]
    decided: dict[object, tuple[Formula, bool]] = field(default_factory=dict)
    reads: set[str] = field(default_factory=set)
    failed: list[Line] | None = None
    refused: Untraceable | None = None

    @property
    def condition(self) -> Formula:
        return and_(*(formula if truth else not_(formula) for formula, truth in self.decided.values()))


_branch: ContextVar[Branch] = ContextVar("branch")


def current() -> Branch:
    return _branch.get()


def decide(formula: Formula) -> bool:
    """The truth of an atom or a flag on this branch."""
    if isinstance(formula, bool):
        return formula
    if isinstance(formula, Atom):
        difference = formula.difference
        if is_positive(difference) or is_positive(-difference):
            return formula.relation != "=" and is_positive(-difference)
        if formula.relation == "<":
            return not decide(Atom("<=", -difference))
    branch = current()
    key = (
        formula.head
        if isinstance(formula, Compound)
        else (formula.relation, *sorted(difference.parts.items()))
    )
    if key not in branch.decided:
        index = len(branch.decided)
        if index == _MAX_DECISIONS:
            refuse(f"more than {_MAX_DECISIONS} decisions in a row, as in a loop or a plain recursion")
        branch.decided[key] = formula, index >= len(branch.script) or branch.script[index]
    return branch.decided[key][1]


def fail() -> NoReturn:
    current().failed = _stack()
    raise Fails


def refuse(what: str) -> NoReturn:
    raise Untraceable(what)


def explore(
    call: Callable[[], tuple[Kind, Ratio | None]],
) -> Iterator[tuple[Branch, Kind | None, Ratio | None]]:
    """Each branch with how it ends. Their conditions exclude one another, and one of them always holds.

    A branch that is `Unreached` has no kind.
    """
    script: list[bool] = []
    for _ in range(_MAX_BRANCHES):
        branch = Branch(script)
        kind, value = _follow(branch, call) or (None, None)
        yield branch, kind, value
        script = [truth for _, truth in branch.decided.values()]
        while script and not script[-1]:
            script.pop()
        if not script:
            return
        script[-1] = False
    raise Untraceable(f"more than {_MAX_BRANCHES} ways through one function")


def _follow(
    branch: Branch, call: Callable[[], tuple[Kind, Ratio | None]]
) -> tuple[Kind, Ratio | None] | None:
    token = _branch.set(branch)
    ending: Any = None
    try:
        ending = call()
    except Unreached:
        pass
    except PremiseUnmet:
        ending = Kind.UNMET, None
    except MemoryError:
        raise
    except RecursionError:
        branch.refused = Untraceable("a recursion that is not marked with @recurrence")
    except Exception:
        ending = Kind.UNDEFINED, None
    except Untraceable as refusal:
        branch.refused = branch.refused or refusal
    finally:
        _branch.reset(token)
    if branch.failed and ending and ending[0] is not Kind.UNDEFINED:
        branch.refused = branch.refused or Untraceable("an exception that is caught", *branch.failed)
    if branch.refused:
        if outer := _branch.get(None):
            outer.refused = branch.refused
        raise branch.refused
    return ending  # type: ignore[no-any-return]


def _stack() -> list[Line]:
    import traceback

    return [(frame.f_code.co_filename, line) for frame, line in traceback.walk_stack(sys._getframe())]
