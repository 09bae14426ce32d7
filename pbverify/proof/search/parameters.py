"""The variables that make a query linear once they are fixed, and values to fix them at."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from itertools import permutations

from pbverify.proof.tracing.ratios import POSITIVE
from pbverify.smt.probe import Model, real_solution
from pbverify.smt.terms import Atom, Monomial

_FAR_APART = (("100", "99", "98"), ("100", "99", "51/50"), ("100", "26/25", "51/50"))  # kb, k and kmin
_COSTS = {"c", "d", "D", "fee", "bound", "r"}
_ORDINARY = [Fraction(73, 10), Fraction(31, 10), Fraction(17, 13)]  # no simple polynomial vanishes here


def parameters_of(atoms: Collection[Atom]) -> set[str]:
    """The biases, and enough other fields that fixing them all leaves `atoms` linear.

    Pure numbers, such as a count of edges, are preferred to costs. They are compared with one another only.
    """
    monomials = [monomial for atom in atoms for monomial in atom.difference.parts]
    fields = set(POSITIVE)

    def free(monomial: Monomial) -> list[str]:
        return [field for name in monomial if (field := name.split("@")[0]) not in fields]

    while products := Counter(
        field for monomial in monomials if len(free(monomial)) > 1 for field in free(monomial)
    ):
        fields.add(field := max(products, key=lambda field: (field not in _COSTS, products[field])))
        for atom in atoms if field not in _COSTS else ():
            parts = atom.difference.parts
            if any(not free(x) and any(name.startswith(f"{field}@") for name in x) for x in parts):
                fields.update(other for x in parts for other in free(x) if other not in _COSTS)
    return {name for monomial in monomials for name in monomial if name.split("@")[0] in fields}


def trial_points(limits: Sequence[Atom], parameters: set[str], relaxed: Model) -> Iterator[Model]:
    """A few values for the parameters that `limits` allow: the model's own, and some far from one another."""
    offers = [{name: relaxed[name] for name in parameters}]
    for kb, k, kmin in (map(Fraction, values) for values in _FAR_APART):
        biases = {"kb": kb, "k": k, "kmin": kmin}
        offers.append({name: biases.get(name.split("@")[0], relaxed[name]) for name in parameters})
    return (point for point in map(Model, offers) if all(map(point.holds, limits)))


def ordinary_point(limits: Sequence[Atom], parameters: set[str]) -> Model | list[Atom] | None:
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
