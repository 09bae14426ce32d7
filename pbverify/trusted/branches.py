"""Run a function once for each way through it, and merge the ways into one tree."""

from __future__ import annotations

import sys
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, NamedTuple, NoReturn

from pbverify.errors import PremiseUnmet
from pbverify.trusted.tree import Condition, If, Junction, Kind, Not, Outcome

_MAX_WAYS, _MAX_DECISIONS = 600, 80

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


class _Fails(ZeroDivisionError, AssertionError, ValueError, TypeError, KeyError, IndexError):
    """A run would raise an exception here. It is of every usual type, so that a handler is noticed."""


class Unreached(BaseException):
    """The way needs a recurrence of which no value is known yet."""


class Way(NamedTuple):
    """The decisions that lead to an ending, which is None if it is `Unreached`."""

    decisions: tuple[tuple[Condition, bool], ...]
    ending: Any


@dataclass
class _Branch:
    """The way that is being followed. It leaves each condition that is `foreign` to it to the `outer` one."""

    script: list[bool]
    foreign: Callable[[Condition], bool]
    outer: _Branch | None
    decided: dict[Condition, bool] = field(default_factory=dict)
    failed: list[Line] | None = None
    refused: BaseException | None = None


_branch: ContextVar[_Branch] = ContextVar("branch")


def decide(condition: Condition) -> bool:
    """The truth of `condition` on the way that is being followed."""
    _insist_on_room()
    branch = _branch.get()
    while branch.outer and branch.foreign(condition):
        branch = branch.outer
    if condition not in branch.decided:
        index = len(branch.decided)
        if index == _MAX_DECISIONS:
            refuse(f"more than {_MAX_DECISIONS} decisions in a row, as in a loop, or with no @recurrence")
        branch.decided[condition] = index >= len(branch.script) or branch.script[index]
    return branch.decided[condition]


def fail() -> NoReturn:
    _branch.get().failed = _stack()
    raise _Fails


def refuse(what: str) -> NoReturn:
    raise Untraceable(what)


def reject(error: BaseException) -> NoReturn:
    """Raise `error`, so that it stands even if a bare `except` catches it."""
    branch = _branch.get(None)
    while branch:
        branch.refused, branch = branch.refused or error, branch.outer
    raise error


def explore(call: Callable[[], Any], foreign: Callable[[Condition], bool]) -> list[Way]:
    """Each way through `call`. They exclude one another, and one of them is always taken."""
    _insist_on_room()
    ways: list[Way] = []
    script: list[bool] = []
    while len(ways) < _MAX_WAYS:
        branch = _Branch(script, foreign, _branch.get(None))
        ending = _follow(branch, call)
        ways.append(Way(tuple(branch.decided.items()), ending))
        script = list(branch.decided.values())
        while script and not script[-1]:
            script.pop()
        if not script:
            return ways
        script[-1] = False
    refuse(f"more than {_MAX_WAYS} ways through one function")


def merged(ways: Sequence[Way]) -> Outcome:
    """One tree for all `ways`. Those that are unreached are left out."""
    tree = _by_decision(ways, 0)
    if tree is None:
        raise Unreached
    return _joined(tree)


def _insist_on_room() -> None:
    """A trace needs more of the stack than a run, and her handler could swallow its RecursionError."""
    with suppress(ValueError):  # the stack is not that deep
        sys._getframe(sys.getrecursionlimit() // 2)
        refuse("a recursion, or a chain of recurrences, that is this deep")


def _follow(branch: _Branch, call: Callable[[], Any]) -> Any:
    token, ending = _branch.set(branch), None
    try:
        ending = call()
    except Unreached:
        pass
    except PremiseUnmet:
        ending = Kind.UNMET
    except MemoryError:
        raise
    except RecursionError:
        branch.refused = Untraceable("a recursion that is not marked with @recurrence")
    except Exception:
        ending = Kind.UNDEFINED
    except Untraceable as refusal:
        branch.refused = branch.refused or refusal
    finally:
        _branch.reset(token)
    if branch.failed and ending not in (None, Kind.UNDEFINED):
        branch.refused = branch.refused or Untraceable("an exception that is caught", *branch.failed)
    if branch.refused:
        if branch.outer:
            branch.outer.refused = branch.refused
        raise branch.refused
    return ending


def _by_decision(ways: Sequence[Way], depth: int) -> Outcome | None:
    if len(ways[0].decisions) == depth:
        return ways[0].ending  # type: ignore[no-any-return]
    condition = ways[0].decisions[depth][0]
    then, otherwise = (
        _by_decision([way for way in ways if way.decisions[depth] == (condition, truth)], depth + 1)
        for truth in (True, False)
    )
    if then is None or otherwise is None or then == otherwise:
        return otherwise if then is None else then
    return If(condition, then, otherwise)


def _joined(tree: Outcome) -> Outcome:
    """`tree`, with `and` and `or` where two of its branches are alike."""
    if not isinstance(tree, If):
        return tree
    if shorter := _junction(tree):
        return _joined(shorter)
    tree = If(tree.condition, _joined(tree.then), _joined(tree.otherwise))
    return _joined(shorter) if (shorter := _junction(tree)) else tree


def _junction(tree: If) -> If | None:
    match tree:
        case If(first, If(second, x, y), z) if z in (x, y):
            return If(Junction("and", first, second if z == y else _not(second)), x if z == y else y, z)
        case If(first, z, If(second, x, y)) if z in (x, y):
            return If(Junction("or", first, second if z == x else _not(second)), z, y if z == x else x)
    return None


def _not(condition: Condition) -> Condition:
    return condition.condition if isinstance(condition, Not) else Not(condition)


def _stack() -> list[Line]:
    return [(frame.f_code.co_filename, line) for frame, line in traceback.walk_stack(sys._getframe())]
