"""A quick solver for searches. Nothing that it says is trusted, so its queries are not audited."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from pbverify.trusted.solver import Status, _shared_context, nonlinear_solver
from pbverify.trusted.substitution import substitute_term
from pbverify.trusted.terms import Atom, Formula, Monomial, Printer, Term, and_, boolean, eq, implies

_EFFORT = 200_000_000  # in Z3's own steps, so that the machine's load does not change a search
_NONLINEAR_EFFORT, _NONLINEAR_MILLISECONDS = 1_000_000, 3000  # some of its steps take very long
_IDLE = 24
_DEFINITION = re.compile(r"\(define-fun (\S+) \(\) (?:Real|Bool)\s+((?:(?!\(define-fun).)*)\)", re.DOTALL)
_NUMERAL = re.compile(r"(\d+)\.0")


class Model:
    """Values for all variables. In a `relaxed` model each product has a value of its own."""

    def __init__(self, values: Mapping[str, Any], *, relaxed: bool = False) -> None:
        self.values, self.relaxed = dict(values), relaxed

    def __getitem__(self, name: str) -> Any:
        value = self.values.get(name, 0)
        if isinstance(value, str):  # most values are never asked for, so they stay as Z3 printed them
            number = Fraction(*map(int, _NUMERAL.findall(value)))
            value = self.values[name] = value == "true" or (-number if "-" in value else number)
        return value

    def value(self, polynomial: Term) -> Fraction:
        above, below = 0, 1  # whole numbers are several times as fast as fractions
        for monomial, factor in polynomial.parts.items():
            p, q = factor.as_integer_ratio()
            for name in ["*".join(monomial)] if self.relaxed and len(monomial) > 1 else monomial:
                r, s = self[name].as_integer_ratio()
                p, q = p * r, q * s
            above, below = above * q + p * below, below * q
        return Fraction(above, below)

    def holds(self, formula: Formula) -> bool:
        if isinstance(formula, bool):
            return formula
        if isinstance(formula, Atom):
            value = self.value(formula.difference)
            return (
                value <= 0
                if formula.relation == "<="
                else value < 0
                if formula.relation == "<"
                else not value
            )
        if not formula.arguments:
            return bool(self[formula.head])
        if formula.head == "not":
            return not self.holds(formula.arguments[0])
        return (all if formula.head == "and" else any)(map(self.holds, formula.arguments))


class Reply(NamedTuple):
    """`core` has the switches that an `unsat` needs."""

    status: Status
    model: Model = Model({})
    core: frozenset[str] = frozenset()


class Batch:
    """Formulas that are printed and parsed once, for all the probes of one context."""

    def __init__(self, formulas: Iterable[Formula], beside: Probe) -> None:
        import z3

        self.formulas, printer = list(formulas), Printer(relax=True)
        parsed = z3.parse_smt2_string(printer.script([and_(*self.formulas)]), ctx=beside.context)
        self.ast: Any = parsed[0] if len(parsed) else z3.BoolVal(True, beside.context)
        self.products = printer.products


class Probe:
    """Formulas in the linear relaxation, some of them behind switches. `values` fixes some variables.

    One made `beside` another shares its Z3 context, which is dear to make and large.
    """

    def __init__(self, beside: Probe | None = None, values: Mapping[str, Fraction] | None = None) -> None:
        import z3

        self.context: Any = beside.context if beside else z3.Context()
        self._solver = z3.SimpleSolver(ctx=self.context)
        for option, value in {"arith.solver": 2, "ctrl_c": False, "rlimit": _EFFORT}.items():
            self._solver.set(option, value)
        self._values, self._products = values or {}, set[Monomial]()
        self._always: list[Any] = []
        self._switched: dict[str, tuple[Any, Any]] = {}
        self._asserted: set[str] = set()
        self.is_relaxed = False
        self.add(Batch((eq(Term({(name,): 1}), x) for name, x in self._values.items()), self))

    def add(self, batch: Batch, switch: str | None = None) -> None:
        import z3

        links = []
        for product in sorted(batch.products - self._products):
            fixed = substitute_term(Term({product: 1}), self._values)
            self.is_relaxed |= any(len(rest) > 1 for rest in fixed.parts)
            links += [eq(Term({product: 1}), fixed)] * (product not in fixed.parts)
        self._products |= batch.products
        for ast in [*([Batch(links, self).ast] if links else []), *[batch.ast] * (switch is None)]:
            self._always.append(ast)
            self._assert(ast)
        if switch is not None:
            self._switched[switch] = (on := z3.Bool(switch, self.context)), z3.Implies(on, batch.ast)

    def check(self, switches: Sequence[str] = ()) -> Reply:
        if len(self._asserted.difference(switches)) > _IDLE:  # they slow every query down
            self._solver.reset()
            self._asserted.clear()
            for ast in self._always:
                self._assert(ast)
        for switch in switches:
            if switch not in self._asserted:
                self._asserted.add(switch)
                self._assert(self._switched[switch][1])
        return self._reply([self._switched[switch][0] for switch in switches])

    def conflict(self, literals: Sequence[Formula]) -> Model | list[int] | None:
        """A model of `literals`, or the indices of some that have none."""
        import z3

        switches = {f"$l.{i}": z3.Bool(f"$l.{i}", self.context) for i in range(len(literals))}
        self._solver.push()
        try:
            self._assert(Batch(map(implies, map(boolean, switches), literals), self).ast)
            reply = self._reply(list(switches.values()))
            if reply.status != "unsat":
                return reply.model if reply.status == "sat" else None
            return sorted(int(switch[3:]) for switch in reply.core)
        finally:
            self._solver.pop()

    def _assert(self, ast: Any) -> None:
        import z3

        z3.Z3_solver_assert(self.context.ref(), self._solver.solver, ast.ast)

    def _reply(self, switches: Sequence[Any]) -> Reply:
        import z3

        # The wrapper's own `check` spends longer on sorts than most of these queries take.
        on = (z3.Ast * len(switches))(*(switch.ast for switch in switches))
        result = z3.Z3_solver_check_assumptions(self.context.ref(), self._solver.solver, len(on), on)
        if result == z3.Z3_L_TRUE:
            return Reply("sat", Model(dict(_DEFINITION.findall(self._solver.model().sexpr())), relaxed=True))
        if result == z3.Z3_L_FALSE:
            return Reply("unsat", core=frozenset(re.findall(r"\$[\w.]+", self._solver.unsat_core().sexpr())))
        return Reply("unknown")


def real_solution(formulas: Iterable[Formula], *, order: int | None = None) -> Reply:
    """Decide a few formulas in nonlinear arithmetic. An irrational value is rounded."""
    import z3

    solver = nonlinear_solver(z3.Context() if order is not None else _shared_context(), order)
    solver.set("ctrl_c", False, "rlimit", _NONLINEAR_EFFORT, "timeout", _NONLINEAR_MILLISECONDS)
    solver.from_string(Printer().script(formulas))
    result = solver.check()
    if result != z3.sat:
        return Reply("unsat" if result == z3.unsat else "unknown")
    model, values = solver.model(), {}
    for name in (name for name in model.decls() if not name.arity()):  # Z3 may define x/0 too
        value = model[name].approx(12) if z3.is_algebraic_value(model[name]) else model[name]
        values[name.name()] = z3.is_true(value) if z3.is_bool(value) else Fraction(value.as_string())
    return Reply("sat", Model(values))
