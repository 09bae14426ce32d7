"""What a rule's own expressions suggest to the search for invariants."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import permutations

from pbverify.model.bias import BiasSet
from pbverify.proof.definitions import BOUND, KB, MINMAX, VARYING, Agent
from pbverify.proof.grid import fixed_by
from pbverify.proof.language import Clues
from pbverify.proof.places import any_edge, any_node
from pbverify.proof.tracing.branches import Kind
from pbverify.proof.tracing.fields import Case
from pbverify.proof.tracing.ratios import POSITIVE, is_positive
from pbverify.proof.tracing.tracer import Tracer
from pbverify.smt.substitution import leaves, substitute, substitute_term, variables
from pbverify.smt.terms import (
    Atom,
    Compound,
    Formula,
    Monomial,
    Printer,
    Term,
    and_,
    compare,
    not_,
    real,
    term,
)

_MAX_CONDITIONS, _MAX_TURNS = 5, 3
# Far apart and close together, with her own bias at each end: (1/b, 1/beta, 1/max B).
_POINTS = (("41", "37", "17"), ("11", "1", "1"), ("5/4", "6/5", "8/7"))
_SAMPLES = ("1/41,1/23,1/17", "1/5,1/2,1", "4/5,7/8")


def clues_of(
    tracer: Tracer,
    pinned: BiasSet | None,
    agent: Agent | None = None,
    factor: Sequence[Case] = (),
    fee: Sequence[Case] = (),
) -> Clues:
    v, e = any_node(), any_edge()
    atoms = [leaf for case in tracer.cases for leaf in leaves(case.condition) if isinstance(leaf, Atom)]
    values = [case.value for case in tracer.cases if case.value]
    has_path = agent is not None or bool(tracer.used & {"on_p", "in_p"})
    has_bound = has_path or "bound" in tracer.used
    sums = [
        *(groups for atom in atoms if len(groups := _groups(atom.difference)) > 1),
        *(_groups(x.above) for x in values),
    ]

    # The kernel sees one edge ahead, so of a field that is read there it knows only what invariants say.
    quantities = [q for q in tracer.quantities if q in tracer.recurrences.values() or q.field in tracer.ahead]
    numbers = [
        (v.real(q.field), term(1), q.is_of(Kind.NUMBER, v)) for q in quantities if Kind.NUMBER in q.kinds
    ]
    wanted = [
        (v.d, has_bound or tracer.used & {"d", "in_tree"}),
        (v.D, agent),
        (BOUND, has_bound),
    ]
    numbers += [(number, term(1), True) for number, is_wanted in wanted if is_wanted]
    tolls = [case.value for case in fee if case.value]
    seen = {Printer().term(number) for number, _, _ in numbers}
    for value in (*tolls, *values):
        above, below = _on_one_node(value.above), value.below
        if above is None or not is_positive(below) or (text := Printer().term(above)) in seen:
            continue
        if len(_groups(above)) < (1 if value in tolls else 2) or not any(_groups(above)):
            continue
        seen.add(text)
        exists = [q.is_of(Kind.NUMBER, v) for q in quantities if f"{q.field}@v" in variables(above)]
        numbers.append((above, below, and_(*exists)))
    extra = [v.minmax] * ("bound" in tracer.used) + [term(1)] * any(() in groups for groups in sums)
    numbers += [(number, term(1), True) for number in extra]

    # The first three serve for "what she bore at a toll, she bears after it", which most proofs need.
    quotients = [(case.value.above, case.value.below) for case in factor if case.value]
    quotients += [(real("kmin" if agent is VARYING else "k"), term(1))] * bool(agent) + [
        (KB, term(1))
    ] * has_bound
    quotients += [(x, value.below) for value in values for x in _groups(value.above).values()]
    quotients += [(x, y) for atom in atoms for x, y in permutations(_groups(atom.difference).values(), 2)]
    scalars = [(x, z) for x, y in quotients for z in (y, -y) if is_positive(z)]

    flags = [q.is_of(kind, v) for q in quantities if len(q.kinds) > 1 for kind in q.kinds]
    conditions = [q.is_of(Kind.TRUE, v) for q in quantities if Kind.TRUE in q.kinds]
    tested = _distinct([*conditions, *_conditions(x for x in atoms if "c@e" not in variables(x))])
    conditions = _distinct([*tested, *_conditions(atoms)])[:_MAX_CONDITIONS]
    truths = _distinct(
        x for flag in (*flags, *conditions, *[v["on_p"]] * has_path) for x in (flag, _opposite(flag))
    )
    extras = [True, *conditions, *map(_opposite, conditions)]
    sides = [True, v["on_p"], not_(v["on_p"])] if has_path else [True]
    guards: list[tuple[Formula, Formula | None]] = [(and_(s, x), None) for s in sides for x in extras]
    guards += [(and_(side, not_(v.target)), None) for side in sides[:2]]
    guards += [(and_(v["on_p"], x), e["in_p"]) for x in extras if has_path]
    if agent:
        guards += [(and_(agent.reaches(v), s, x), agent.takes(e)) for s in sides for x in extras]

    far_fetched = {Printer().formula(x) for c in conditions[len(tested) :] for x in leaves(c)}
    far_fetched |= set() if tracer.used & {"on_p", "in_p"} else {Printer().formula(v["on_p"])}
    plain = tuple(far_fetched.isdisjoint(map(Printer().formula, leaves(guard))) for guard, _ in guards)

    points = [dict(zip(("kb", "k", "kmin"), map(Fraction, point), strict=True)) for point in _POINTS]
    if pinned:
        fixed = fixed_by(pinned)
        points = [fixed | {"k": 1 / bias} for bias in pinned.endpoints]
        scalars = [(substitute_term(x, fixed), substitute_term(y, fixed)) for x, y in scalars]
        guards = [(guard, None if via is None else substitute(via, fixed)) for guard, via in guards]
    samples = (pinned,) if pinned else tuple(map(BiasSet.parse, _SAMPLES))
    branches = (leaf for case in factor for leaf in leaves(case.condition))
    turns = _distinct(x for x in (*atoms, *branches) if POSITIVE.issuperset(variables(x)))
    spare = (*(MINMAX if "bound" not in tracer.used else ()), *(agent.choices if agent else ()))
    return Clues(
        tuple(numbers),
        tuple(scalars),
        tuple(truths),
        tuple(guards),
        tuple(points),
        samples,
        spare,
        len(extra) if agent else 0,
        tuple(x.difference for x in _distinct(turns) if isinstance(x, Atom) and x.relation != "=")[
            :_MAX_TURNS
        ],
        plain,
    )


def _groups(polynomial: Term) -> dict[Monomial, Term]:
    """The coefficient of each product of fields, as a polynomial in the biases."""
    groups: dict[Monomial, Term] = {}
    for monomial, factor in polynomial.parts.items():
        fields = tuple(name for name in monomial if name not in POSITIVE)
        groups[fields] = Term({tuple(n for n in monomial if n in POSITIVE): factor}) + groups.get(fields, 0)
    return groups


def _at_a_node(polynomial: Term) -> Term | None:
    """`polynomial` about `any_node()`, if it speaks of no edge and of one node at most."""
    names = [name.split("@") for name in variables(polynomial) if "@" in name]
    if len({place for _, place in names}) > 1 or any(
        place == "e" or field[0] == "a" for field, place in names
    ):
        return None
    return substitute_term(polynomial, {f"{field}@{place}": any_node().real(field) for field, place in names})


def _on_one_node(polynomial: Term) -> Term | None:
    """`polynomial` as if its edge cost nothing and had `any_node()` at both ends."""
    names = [name.split("@") for name in variables(polynomial) if "@" in name]
    v = any_node()
    return _at_a_node(
        substitute_term(polynomial, {f"{x}@{at}": 0 if x == "c" else v.real(x) for x, at in names})
    )


def _conditions(atoms: Iterable[Atom]) -> Iterator[Formula]:
    """Each comparison that is about one node once the edge's cost is left out."""
    for atom in atoms:
        rest = substitute_term(atom.difference, {"c@e": 0} if len(_groups(atom.difference)) > 2 else {})
        if (difference := _at_a_node(rest)) is not None:
            yield compare(atom.relation, difference)


def _opposite(formula: Formula) -> Formula:
    return formula.arguments[0] if isinstance(formula, Compound) and formula.head == "not" else not_(formula)


def _distinct(formulas: Iterable[Formula]) -> list[Formula]:
    return list({Printer().formula(formula): formula for formula in formulas}.values())
