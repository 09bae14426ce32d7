"""What a function's source says. The source counts only if it still compiles to the code that runs."""

from __future__ import annotations

import ast
import dis
import sys
import warnings
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from types import CodeType

from pbverify.user.own_files import text_of

_CALLS = ("type", "id")
_ATTRIBUTES = ("__class__", "is_", "is_not")
_IS = "`is` (use ==)"


def nested(code: CodeType) -> Iterator[CodeType]:
    """`code`, and that of every function, class and comprehension within it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested(constant)


def identity_tests(code: CodeType) -> Iterator[tuple[str, int | None]]:
    """Uses of `type`, `id` and `is`, with their lines. No object can itself observe these operations."""
    names = {name for inner in nested(code) for name in inner.co_names}  # local variables are not among them
    body = _body(code)
    if body is None:
        yield from _identity_tests_without_source(code)
    for node in body or ():
        match node:
            case ast.Name(name, ast.Load()) if name in _CALLS and name in names:
                yield f"{name}()", node.lineno
            case ast.Attribute(_, name) if name in _ATTRIBUTES:
                yield name, node.lineno
            case ast.Compare(left, operators, rest):
                for operator, sides in zip(operators, pairwise([left, *rest]), strict=True):
                    if isinstance(operator, ast.Is | ast.IsNot) and ast.Constant not in map(type, sides):
                        yield _IS, node.lineno


def may_have_lost_asserts(code: CodeType) -> bool:
    """Whether `python -O` may have compiled checks out of `code`."""
    if not sys.flags.optimize or code in _compiled(text_of(code.co_filename), 0):
        return False
    body = _body(code)
    return body is None or any(
        isinstance(node, ast.Assert) or (isinstance(node, ast.Name) and node.id == "__debug__")
        for node in body
    )


def _body(code: CodeType) -> list[ast.AST] | None:
    text = text_of(code.co_filename)
    if not any(code in _compiled(text, level) for level in {0, sys.flags.optimize}):
        return None
    parts: list[ast.AST] = []
    for node in ast.walk(_parsed(text)):
        if isinstance(node, ast.Lambda) and ("<lambda>", node.lineno) == (code.co_name, code.co_firstlineno):
            parts.append(node.body)
        elif isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
            first = node.decorator_list[0].lineno if node.decorator_list else node.lineno
            parts += node.body if (node.name, first) == (code.co_name, code.co_firstlineno) else []
    return [node for part in parts for node in ast.walk(part)] or None


@lru_cache(maxsize=64)
def _parsed(text: str) -> ast.Module:
    with warnings.catch_warnings(action="ignore"):  # Python gave them when it first read the text
        return ast.parse(text)


@lru_cache(maxsize=64)
def _compiled(text: str, optimize: int) -> frozenset[CodeType]:
    try:
        with warnings.catch_warnings(action="ignore"):
            return frozenset(nested(compile(text, "", "exec", dont_inherit=True, optimize=optimize)))
    except (SyntaxError, ValueError):
        return frozenset()


def _identity_tests_without_source(code: CodeType) -> Iterator[tuple[str, int | None]]:
    """For code from `exec`, or from a file edited since. An instruction that is new to us excuses nothing."""
    for inner in nested(code):
        for before, step in pairwise(dis.get_instructions(inner)):
            line = step.positions.lineno if step.positions else None
            if step.opcode in dis.hasname and step.argval in _ATTRIBUTES:
                yield step.argval, line
            elif step.opcode in dis.hasname and step.argval in _CALLS and "ATTR" not in step.opname:
                yield f"{step.argval}()", line
            elif step.opname == "IS_OP" and (step.is_jump_target or "CONST" not in before.opname):
                yield _IS, line
