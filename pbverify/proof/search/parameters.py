"""The variables that make a query linear once they are fixed, and values to fix them at."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from itertools import permutations
from typing import Any

from pbverify.proof.search.units import Units
from pbverify.smt.probe import Model, real_solution
from pbverify.trusted.terms import Atom, Variable

_FAR_APART = (("100", "99", "98"), ("100", "99", "51/50"), ("100", "26/25", "51/50"))  # kb, k and kmin
_ORDINARY = [Fraction(73, 10), Fraction(31, 10), Fraction(17, 13)]  # no simple polynomial vanishes here


def parameters_of(atoms: Collection[Atom], units: Units) -> set[Variable]:
    """The scalars, and enough other fields that fixing them all leaves `atoms` linear.

    Pure numbers, such as a count of edges, go first.
    """
    monomials: list[Any] = [monomial for atom in atoms for monomial in atom.difference.parts]
    fields = set(units.scalars)

    def products() -> Counter[str]:
        free = ([name.field for name in monomial if name.field not in fields] for monomial in monomials)
        return Counter(field for some in free if len(some) > 1 for field in some)

    if products():
        fields |= {field for field, degree in units.degrees.items() if not degree}
    while left := products():
        fields.add(left.most_common(1)[0][0])
    return {name for monomial in monomials for name in monomial if name.field in fields}


def trial_points(limits: Sequence[Atom], parameters: set[Variable], relaxed: Model) -> Iterator[Model]:
    """A few values for the parameters that `limits` allow: the model's own, and some far from one another."""
    offers: list[dict[str, Any]] = [{name: relaxed[name] for name in parameters}]
    for kb, k, kmin in (map(Fraction, values) for values in _FAR_APART):
        biases = {"kb": kb, "k": k, "kmin": kmin}
        offers.append({name: biases.get(name.field, relaxed[name]) for name in parameters})
    return (point for point in map(Model, offers) if all(map(point.holds, limits)))


def ordinary_point(limits: Sequence[Atom], parameters: set[Variable]) -> Model | list[Atom] | None:
    """Values for the parameters, as ordinary as `limits` allow, or a least set of limits that allow none."""
    for kb, k, kmin in permutations(_ORDINARY):
        ordinary = Model({name: {"kb": kb, "kmin": kmin}.get(name, k) for name in parameters})
        if all(map(ordinary.holds, limits)):
            return ordinary
    inside = [Atom("<", atom.difference) if atom.relation == "<=" else atom for atom in limits]
    for formulas in (inside, limits):
        reply = real_solution(formulas)
        if reply.status == "sat" and all(map(reply.model.holds, limits)):
            return Model({name: reply.model[name] for name in parameters})
    if reply.status != "unsat":
        return None
    core = list(limits)
    for atom in limits:
        rest = [other for other in core if other is not atom]
        core = rest if real_solution(rest).status == "unsat" else core
    return core
