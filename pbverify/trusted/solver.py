"""The one door to the solvers. Queries go in as SMT-LIB 2 text, and answers come out as exact data."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

from pbverify.trusted.terms import Formula, Printer

Status = Literal["sat", "unsat", "unknown"]

_ALGEBRAIC_DIGITS = 20


@dataclass(frozen=True)
class Answer:
    """A status and, if `sat` and asked for, a model. A variable that the model leaves out may be anything.

    Irrational values are rounded, so a model of a nonlinear query is only a candidate.
    """

    status: Status
    reals: Mapping[str, Fraction] = field(default_factory=dict)
    true: frozenset[str] = frozenset()


# It is shown each query with its name and its answer, which it cannot change.
observer: ContextVar[Callable[[str, str, Status], None] | None] = ContextVar("observer", default=None)
_starved: ContextVar[str | None] = ContextVar("starved", default=None)
_thread = threading.local()


@contextmanager
def starved(name: str) -> Iterator[None]:
    """Z3 gives up at once on the queries called `name`. It is for testing its callers."""
    token = _starved.set(name)
    try:
        yield
    finally:
        _starved.reset(token)


def solve(
    script: str,
    *,
    name: str = "query",
    seconds: float | None = None,
    model: bool = False,
    effort: int = 0,
    order: int | None = None,
) -> Answer:
    """Decide a script from `Printer.script`. Z3 may overrun `seconds`; only killing the process is sure.

    `effort` limits Z3's own steps, which the machine's load does not change. `order` is as for
    `nonlinear_solver`.
    """
    import z3

    # A model must not depend on earlier queries, but a fresh context costs more than most proof steps.
    context = z3.Context() if model or order is not None else _shared_context()
    nonlinear = script.startswith("(set-logic QF_NRA)")
    solver = nonlinear_solver(context, order) if nonlinear else _linear_solver(context)
    solver.set("rlimit", 1 if name == _starved.get() else effort)
    solver.from_string(script)
    answer = _check(solver, seconds, model)
    if observe := observer.get():
        observe(script, name, answer.status)
    return answer


def satisfy(formulas: Iterable[Formula], *, name: str = "query", seconds: float | None = None) -> Answer:
    """Decide whether all `formulas` can hold, with a model if they can."""
    return solve(Printer().script(formulas), name=name, seconds=seconds, model=True)


def _shared_context() -> Any:
    """One for each thread: Z3 crashes if two use the same."""
    import z3

    if not hasattr(_thread, "context"):
        _thread.context = z3.Context()
    return _thread.context


def nonlinear_solver(context: Any, order: int | None = None) -> Any:
    """Z3's own portfolio or, with an `order`, nlsat alone. Its luck depends on the order of the variables."""
    import z3

    if order is None:
        return z3.SolverFor("QF_NRA", ctx=context)
    nlsat = z3.Tactic("qfnra-nlsat", context)
    return z3.With(nlsat, shuffle_vars=order > 0, seed=order).solver()


def _linear_solver(context: Any) -> Any:
    import z3

    solver = z3.SimpleSolver(ctx=context)
    solver.set("arith.solver", 2)  # the older simplex, which is faster on these queries
    return solver


def _check(solver: Any, seconds: float | None, model: bool) -> Answer:
    import z3

    solver.set("ctrl_c", False)  # else Z3 swallows Ctrl-C and answers `unknown`
    solver.set("timeout", 2**32 - 1 if seconds is None else min(2**32 - 1, max(1, int(1000 * seconds))))
    result = solver.check()
    if result != z3.sat:
        return Answer("unsat" if result == z3.unsat else "unknown")
    reals, true = {}, set()
    found = solver.model() if model else None
    for declaration in found.decls() if found is not None else ():
        value = found[declaration]  # type: ignore[index]
        if z3.is_true(value):
            true.add(declaration.name())
        elif z3.is_algebraic_value(value):
            reals[declaration.name()] = value.approx(_ALGEBRAIC_DIGITS).as_fraction()
        elif z3.is_rational_value(value):
            reals[declaration.name()] = Fraction(value.as_string())
    return Answer("sat", reals, frozenset(true))
