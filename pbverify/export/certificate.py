"""An induction step as case splits and sums of inequalities, which can be checked without a solver.

A product of variables counts as one number. All that is known of products comes from the order facts.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from pbverify.export.hypotheses import Hypothesis, Surroundings
from pbverify.export.worker import NotExported
from pbverify.proof.theorem import Theorem
from pbverify.trusted.constraints import Lemma, OrderFact
from pbverify.trusted.substitution import leaves
from pbverify.trusted.terms import Atom, Compound, Formula, Monomial, Printer, and_, not_, or_


@dataclass(frozen=True, eq=False)
class Known:
    """The conjunct with this `number` of a hypothesis, or of what a case supposes."""

    formula: Any
    origin: Hypothesis | Supposed
    number: int


@dataclass(frozen=True, eq=False)
class Supposed:
    """The alternative with this `number` of a disjunction or, after its case is closed, its denial."""

    formula: Formula
    split: Known
    number: int
    denied: bool = False


class Sum(NamedTuple):
    """Comparisons that add up to a false one of constants, or else a flag and its denial."""

    terms: tuple[tuple[int, Known], ...]


class Case(NamedTuple):
    supposed: Supposed
    denial: Supposed  # the later cases may use it
    proof: Sum | Split


class Split(NamedTuple):
    known: Known
    cases: tuple[Case, ...]


class Certificate(NamedTuple):
    """`proof` shows that the `hypotheses` cannot all hold. One of them says that `lemma` fails."""

    lemma: Lemma
    near: Surroundings
    hypotheses: tuple[Hypothesis, ...]
    proof: Sum | Split


def certificates(theorem: Theorem) -> list[Certificate]:
    """One for each goal, and before those for each invariant that a later one uses."""
    lemmas, found, search = [*theorem.invariants, *theorem.goals], list[Certificate](), Search()
    near = {way: Surroundings(theorem, forward=way) for way in {x.via is not None for x in lemmas}}
    for index, lemma in reversed(list(enumerate(lemmas))):
        if lemma in theorem.goals or any(h.source is lemma for x in found for h in x.hypotheses):
            around = near[lemma.via is not None]
            given = around.hypotheses(lemmas[:index], lemma)
            if (core := core_of(given, search)) is None:
                raise NotExported(f"the step '{lemma.name}' needs nonlinear arithmetic")
            proof = search.proof(core, [])
            needed = set(origins(proof))
            found.insert(0, Certificate(lemma, around, tuple(h for h in given if h in needed), proof))
    return found


def core_of(hypotheses: Sequence[Hypothesis], search: Search | None = None) -> list[Known] | None:
    """Conjuncts of `hypotheses` that cannot all hold, with none to spare. Steps may share a `search`."""
    return (search or Search()).core([x for hypothesis in hypotheses for x in _known(hypothesis)])


def normal(formula: Formula, *, denied: bool = False) -> Formula:
    """With `not` on flags only, and with no `and` directly in an `and`, nor `or` in an `or`."""
    if isinstance(formula, Atom) and denied:
        x = formula.difference
        return {"<=": x > 0, "<": x >= 0, "=": or_(x < 0, x > 0)}[formula.relation]
    if not isinstance(formula, Compound) or not formula.arguments:
        return not_(formula) if denied else formula
    if formula.head == "not":
        return normal(formula.arguments[0], denied=not denied)
    head = "and" if (formula.head == "and") != denied else "or"
    parts = (y for x in formula.arguments for y in members(normal(x, denied=denied), head))
    return (and_ if head == "and" else or_)(*parts)


def members(formula: Formula, head: str) -> tuple[Formula, ...]:
    return formula.arguments if isinstance(formula, Compound) and formula.head == head else (formula,)


def origins(proof: Sum | Split) -> Iterator[Hypothesis | Supposed]:
    """All that `proof` uses."""
    if isinstance(proof, Sum):
        yield from (known.origin for _, known in proof.terms)
    else:
        yield proof.known.origin
        yield from (origin for case in proof.cases for origin in origins(case.proof))


@lru_cache(maxsize=2**14)
def _known(origin: Hypothesis | Supposed) -> list[Known]:
    formula = origin.formula
    if isinstance(origin, Hypothesis) and origin.role == "failure":  # it denies the lemma's normal form
        formula = not_(normal(formula, denied=True))
    return [Known(x, origin, i) for i, x in enumerate(members(normal(formula), "and"))]


def _is_plain(formula: Formula) -> bool:
    return len(members(formula, "or")) == 1


class Search:
    def __init__(self) -> None:
        import z3

        self.z3, self.solver, self.printer = z3, z3.SimpleSolver(ctx=z3.Context()), Printer(relax=True)
        self.solver.set("arith.solver", 2, "ctrl_c", False)
        self._parsed: dict[Formula, tuple[Any, Any, Any]] = {}  # with a switch, and that this implies it

    def proof(self, facts: list[Known], spare: list[Known]) -> Sum | Split:
        """`facts` cannot all hold. The `spare` ones are plain and can, and may close a case early."""
        new = [x for x in facts if _is_plain(x.formula) and x not in spare]
        plain, flags = [*spare, *new], {_flag(x.formula): x for x in (*new, *spare)}
        for known in new:
            if (flag := _flag(known.formula)) and (other := flags.get((flag[0], not flag[1]))):
                return Sum(((1, other), (1, known)))
        atoms = [x for x in plain if not _flag(x.formula)]
        seen = _products(atoms)
        tied = [x for x in atoms if x.formula is False or _is_tied(x.formula, seen, 1)]
        if not set(tied).isdisjoint(new) and (core := self.core(tied)):
            return Sum(tuple(zip(_weights([x.formula for x in core]), core, strict=True)))
        known, closed = self._narrowest(facts, atoms, flags)
        if len(known.formula.arguments) - len(closed) > 1:
            facts = self.core([x for x in facts if x not in plain], plain) or facts
            known, closed = self._narrowest(facts, atoms, flags)
        rest, cases = [x for x in facts if x is not known and x not in plain], list[Case]()
        for number in (*closed, *(i for i in range(len(known.formula.arguments)) if i not in closed)):
            supposed = Supposed(known.formula.arguments[number], known, number)
            proof = self.proof([*rest, *_known(supposed)], plain)
            if {supposed, *(case.denial for case in cases)}.isdisjoint(origins(proof)):
                return proof
            cases.append(Case(supposed, Supposed(not_(supposed.formula), known, number, True), proof))
            rest += [] if number in closed else _known(cases[-1].denial)
        return Split(known, tuple(cases))

    def core(self, facts: Sequence[Known], given: Sequence[Known] = ()) -> list[Known] | None:
        """Some of `facts` that clash with the `given`, and none to spare. Later ones are dropped first."""
        with self._supposing(given, facts):
            if (kept := self._clashing(facts)) is None:
                return None
        with self._supposing(given, kept):
            for fact in kept[::-1]:
                if fact in kept:
                    kept = self._clashing([x for x in kept if x is not fact]) or kept
        return kept

    def _narrowest(self, facts: list[Known], atoms: list[Known], flags: Any) -> tuple[Known, list[int]]:
        """The disjunction with the fewest open cases, and those of its cases that close at once."""
        options = []
        for known in (x for x in facts[::-1] if not _is_plain(x.formula)):
            ways = [members(x, "and") for x in known.formula.arguments]
            clashes = [any((f := _flag(x)) and (f[0], not f[1]) in flags for x in way) for way in ways]
            if clashes.count(False) <= 1:
                return known, [i for i, clash in enumerate(clashes) if clash]
            options.append((known, ways, clashes))
        self._parse(x for _, ways, _ in options for way in ways for x in way if isinstance(x, Atom))
        seen = _products(atoms)
        with self._supposing(atoms):
            for _, ways, clashes in options:
                for i, way in enumerate(ways):
                    own = [self._parsed[x][0] for x in way if isinstance(x, Atom) and _is_tied(x, seen, 0)]
                    if own and not clashes[i]:
                        clashes[i] = not self._can_hold(own)
                if clashes.count(False) <= 1:
                    break
        counts = Counter(x.head for known in facts for x in leaves(known.formula) if isinstance(x, Compound))

        def rank(option: Any) -> tuple[bool, bool, float]:
            """A split on flags that come up often settles the most, and one on a product's sign the least."""
            ways = [way for way, clash in zip(*option[1:], strict=True) if not clash]
            often = sum(max((counts[f[0]] for x in way if (f := _flag(x))), default=0) for way in ways)
            return len(ways) > 1, _is_of_products(option[0]), -(often + 1) / (len(ways) ** 2 + 1)

        known, _, clashes = min(options, key=rank)
        return known, [i for i, clash in enumerate(clashes) if clash]

    def _clashing(self, facts: Sequence[Known]) -> list[Known] | None:
        switches = [self._parsed[x.formula][1] for x in facts]
        if self._can_hold(switches):
            return None
        used = {x.ast.value for x in self.solver.unsat_core()}
        return [x for x, switch in zip(facts, switches, strict=True) if switch.ast.value in used]

    def _can_hold(self, also: Sequence[Any]) -> bool:
        on = (self.z3.Ast * len(also))(*(x.ast for x in also))
        return bool(
            self.z3.Z3_solver_check_assumptions(self.solver.ctx.ref(), self.solver.solver, len(on), on) >= 0
        )

    @contextmanager
    def _supposing(self, given: Sequence[Known], switched: Sequence[Known] = ()) -> Iterator[None]:
        self._parse(x.formula for x in (*given, *switched))
        self.solver.push()
        for x in (
            *(self._parsed[x.formula][0] for x in given),
            *(self._parsed[x.formula][2] for x in switched),
        ):
            self.z3.Z3_solver_assert(self.solver.ctx.ref(), self.solver.solver, x.ast)
        yield
        self.solver.pop()

    def _parse(self, formulas: Iterable[Formula]) -> None:
        """All at once, since the parser is slow to start."""
        new, self.printer.sorts, script = (
            [x for x in dict.fromkeys(formulas) if x not in self._parsed],
            {},
            "",
        )
        for number, text in enumerate(map(self.printer.formula, new), len(self._parsed)):
            self.printer.sorts[on := f"on!{number}"] = "Bool"
            script += f"(assert {text})(assert {on})(assert (=> {on} {text}))"
        declared = "".join(f"(declare-const {x} {sort})" for x, sort in self.printer.sorts.items())
        parsed = iter(self.z3.parse_smt2_string(declared + script, ctx=self.solver.ctx) if new else ())
        self._parsed.update(zip(new, zip(parsed, parsed, parsed, strict=True), strict=True))


def _products(atoms: Sequence[Known]) -> Counter[Monomial]:
    return Counter(m for x in atoms if isinstance(x.formula, Atom) for m in x.formula.difference.parts)


def _is_tied(atom: Formula, seen: Counter[Monomial], own: int) -> bool:
    """A comparison can be in a sum only if others can cancel each of its products."""
    return isinstance(atom, Atom) and all(seen[m] > own for m in atom.difference.parts if m)


def _is_of_products(known: Known) -> bool:
    origin = known.origin
    return (
        _is_of_products(origin.split)
        if isinstance(origin, Supposed)
        else isinstance(origin.source, OrderFact)
    )


def _flag(formula: Any) -> tuple[str, bool] | None:
    if not isinstance(formula, Compound) or formula.head == "or":
        return None
    return (formula.arguments[0].head, False) if formula.arguments else (formula.head, True)  # type: ignore[union-attr]


def _weights(core: Sequence[Any]) -> list[int]:
    """With none of `core` to spare, there is just one way for the variables to cancel."""
    if not isinstance(core[0], Atom):
        return [1]
    rows = [{**atom.difference.parts, i: 1} for i, atom in enumerate(core)]
    while (
        pivot := next((m for m, x in rows[0].items() if x and m and isinstance(m, tuple)), None)
    ) is not None:
        first, *rows = rows
        scales = [Fraction(row.get(pivot, 0), first[pivot]) for row in rows]
        rows = [
            {m: row.get(m, 0) - scale * first.get(m, 0) for m in row | first} if scale else row
            for row, scale in zip(rows, scales, strict=True)
        ]
    weights = [Fraction(rows[0][i]) for i in range(len(core))]
    sign = next(
        (x for x, atom in zip(weights, core, strict=True) if atom.relation != "="), rows[0].get((), 1)
    )
    scale = math.lcm(*(x.denominator for x in weights)) * (1 if sign > 0 else -1)
    return [int(x * scale) for x in weights]
