"""The comparisons that a call of the user's code makes, with the value of each side.

As pytest does for `assert`, the source is compiled anew with each comparison wrapped. That copy only explains
and guides. A function whose source is not at hand runs as it is, and shows no comparison.
"""

from __future__ import annotations

import ast
import math
import operator
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache
from itertools import islice, pairwise
from numbers import Real
from types import CodeType
from typing import Any, NamedTuple

from pbverify.model.numbers import shown
from pbverify.user.code import UserCode
from pbverify.user.own_files import text_of
from pbverify.user.syntax import nested
from pbverify.wording import place_of

_HOOK = "_pbverify_compare"
_TESTS = {"Lt": "lt", "LtE": "le", "Gt": "gt", "GtE": "ge", "Eq": "eq", "NotEq": "ne"}
_TRIALS = 40

Site = tuple[Any, ...]  # what a `Comparison` has after its outcome
Forced = tuple[tuple[Site, bool], ...]


class Comparison(NamedTuple):
    """`test` is a name in `operator`. A `premise` stands in a call of `assume`."""

    left: Any
    right: Any
    outcome: Any
    test: str
    text: str
    file: str
    line: int
    premise: bool


@contextmanager
def recording(code: UserCode, forced: Forced = (), most: float = math.inf) -> Iterator[list[Comparison]]:
    """The comparisons that the user's functions make within the block, in order.

    The code gets the `forced` outcomes instead of the true ones. As a loop may then never end, it is stopped
    after `most` comparisons.
    """
    made: list[Comparison] = []

    def compare(left: Any, right: Any, site: Site) -> Any:
        made.append(Comparison(left, right, getattr(operator, site[0])(left, right), *site))
        if len(made) > most:
            raise OverflowError
        return dict(forced).get(site, made[-1].outcome) if forced else made[-1].outcome

    originals = {function: function.__code__ for function in code.functions}
    with code.overriding({_HOOK: compare}):
        try:
            for function, old in originals.items():
                new = _wrapped(old.co_filename, text_of(old.co_filename)).get(_key(old))
                function.__code__ = new if new and new.co_freevars == old.co_freevars else old
            yield made
        finally:
            for function, old in originals.items():
                function.__code__ = old


def explained(code: UserCode, holds: Callable[[], object]) -> list[str]:
    """The comparison that makes `holds()` false, with its two sides: it is true if that turns out otherwise.

    Later comparisons are tried first, alone and then together with others.
    """
    trials: list[Forced] = [()]
    actual: list[Comparison] = []
    for forced in islice(trials, _TRIALS):
        outcome: object = False
        with (
            recording(code, forced, 100 + 10 * len(actual) if forced else math.inf) as made,
            suppress(Exception),
        ):
            outcome = holds()
        made = [c for c in made if not c.premise and not hasattr(c.outcome, "__len__")]
        actual = actual if forced else made
        if outcome:  # with nothing forced, only if the source has changed since it was loaded
            causes = (c for c in actual if (c[3:], not c.outcome) in forced)
            return [_in_words("The deciding comparison", c) for c in islice(causes, 1)]
        turns = dict.fromkeys((c[3:], not c.outcome) for c in reversed(made) if c[3:] not in dict(forced))
        trials += [(*forced, turn) for turn in turns]
    return [_in_words("Its last comparison", c) for c in actual[-1:] if not c.outcome]


def _in_words(role: str, made: Comparison) -> str:
    left, right = (str(x) if isinstance(x, Real) else shown(x) for x in (made.left, made.right))
    return (
        f"{role}, `{made.text}` at {place_of(made.file, made.line)}, is "
        f"{'true' if made.outcome else 'false'}: the left side is {left} and the right side is {right}."
    )


def margin(made: Sequence[Comparison]) -> float:
    """Minus the least relative gap between two sides, over the passes through the last comparison."""
    pairs = [(c.left, c.right) for c in made if c[3:] == made[-1][3:] and not c.premise]
    exact: list[Any] = [(x, y) for x, y in pairs if isinstance(x, Real) and isinstance(y, Real) and (x or y)]
    gaps = [float(abs(x - y) / (abs(x) + abs(y))) for x, y in exact]
    return -min((gap for gap in gaps if gap <= 1), default=1)


def _key(code: CodeType) -> tuple[str, int]:
    return code.co_name, code.co_firstlineno


@lru_cache(maxsize=32)
def _wrapped(file: str, text: str) -> dict[tuple[str, int], CodeType]:
    try:
        tree = ast.fix_missing_locations(_Wrapper(file).visit(ast.parse(text)))
        codes = list(nested(compile(tree, file, "exec", dont_inherit=True, optimize=0)))
    except (SyntaxError, ValueError):
        return {}
    counts = Counter(map(_key, codes))  # two lambdas on one line cannot be told apart
    return {_key(code): code for code in codes if counts[_key(code)] == 1}


class _Wrapper(ast.NodeTransformer):
    def __init__(self, file: str) -> None:
        self.file, self.premise = file, False

    def visit_Call(self, node: ast.Call) -> ast.AST:
        outer = self.premise
        self.premise = outer or getattr(node.func, "attr", getattr(node.func, "id", "")) == "assume"
        self.generic_visit(node)
        self.premise = outer
        return node

    def visit_Compare(self, node: ast.Compare) -> ast.AST:
        tests = [_TESTS.get(type(op).__name__) for op in node.ops]
        if None in tests:
            return self.generic_visit(node)
        sides = [node.left, *node.comparators]
        texts = [
            ast.unparse(ast.Compare(left, [op], [right]))
            for (left, right), op in zip(pairwise(sides), node.ops, strict=True)
        ]
        calls: list[ast.expr] = []
        for pair, test, text in zip(pairwise(map(self.visit, sides)), tests, texts, strict=True):
            site: Any = (test, text, self.file, node.lineno, self.premise)
            calls.append(ast.Call(ast.Name(_HOOK, ast.Load()), [*pair, ast.Constant(site)], []))
        return ast.copy_location(calls[0] if len(calls) == 1 else ast.BoolOp(ast.And(), calls), node)
