"""The variables that make a query linear once they are fixed, and values to fix them at."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from typing import Any

from pbverify.proof.search.units import Units
from pbverify.smt.probe import Model, real_solution
from pbverify.trusted.terms import Atom, Variable

_FAR_APART = (("100", "99", "98"), ("100", "99", "51/50"), ("100", "26/25", "51/50"))  # kb, k and kmin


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


def next_point(limits: Sequence[Atom], atoms: Sequence[Atom], parameters: set[Variable]) -> Model | None:
    """Values for the parameters at which `atoms` have a solution, away from the `limits` if that can be."""
    reply = real_solution([*limits, *atoms])
    if reply.status == "sat" and not atoms:
        inside = real_solution(Atom("<", x.difference) if x.relation == "<=" else x for x in limits)
        reply = inside if inside.status == "sat" else reply
    return Model({name: reply.model[name] for name in parameters}) if reply.status == "sat" else None
