"""The proof of a rule in words, for a reader with a pencil.

The hypotheses that a step's certificate rests on say which edges and cases matter. Its order facts give way
to multipliers, so that one sum stands for many of its leaves.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import count, product
from typing import Any

from pbverify.export.cases import Case, Cases, TooLong
from pbverify.export.certificate import core_of
from pbverify.export.hypotheses import Hypothesis, Surroundings
from pbverify.proof.prose import Prose, hypotheses
from pbverify.proof.theorem import Theorem
from pbverify.trusted import tree as t
from pbverify.trusted.constraints import Constraint, Lemma, SomeExit
from pbverify.trusted.places import Arc, Vertex
from pbverify.trusted.substitution import substitute, variables
from pbverify.trusted.terms import Atom, Formula, Term, Variable, and_, implies, term

_TOO_LONG = "This step is too long to print. See Proof.lean, which explain writes with the option --lean."
_ROLES = {"failure": "fails", "induction": "IH", "same": "same edge"}


def arguments(theorem: Theorem) -> dict[str, tuple[str, str, list[str]]]:
    """The title, statement and proof of each step that the goals need, by its name in the evidence."""
    lemmas, needed, steps = [*theorem.invariants, *theorem.goals], set(theorem.goals), list[_Step]()
    near = {way: Surroundings(theorem, forward=way) for way in {x.via is not None for x in lemmas}}
    for i, lemma in reversed(list(enumerate(lemmas))):
        if lemma in needed:
            steps.insert(0, _Step(Prose(theorem), near[lemma.via is not None], lemmas[: i + 1], needed))
            needed |= {h.source for h in steps[0].used if h.role == "earlier"}
    titles = {x.lemma: f"Lemma {i}" for i, x in enumerate(steps, 1)}
    found = {x.lemma: (titles[x.lemma], x.lemma.statement, list(x.lines(titles))) for x in steps}
    premises = " ".join(h.statement for h in hypotheses(theorem) if h.kind == "premise")
    claims = (*(f"{x.statement} ({titles[x]})" for x in theorem.obligations), theorem.goal.statement)
    whole = f"{premises} Then, however ties are broken, {'; and '.join(claims)}"
    found[theorem.goal] = "Theorem", whole, found[theorem.goal][2]
    return {f"{theorem.name}: {lemma.name}": x for lemma, x in found.items()}


class _Step:
    """The proof of the last of `lemmas`. Of the others it uses only those already `needed`, if it can."""

    def __init__(self, prose: Prose, near: Surroundings, lemmas: list[Lemma], needed: set[Lemma]) -> None:
        self.prose, self.near, self.lemma, self.cases = prose, near, lemmas[-1], list[Case]()
        given = near.hypotheses(lemmas[:-1], self.lemma)
        self.core = {known.origin for known in core_of(given) or ()}
        given = [h for h in given if isinstance(h.source, Constraint | Lemma)]
        self.used = [h for h in given if h in self.core or not self.core]
        places = self._with_the_way(x for h in self.used for x in h.at)
        copies = dict(self._copies(places))
        plain = {h: substitute(self._guarded(h), copies) for h in given if places.issuperset(h.at)}
        fewer = {h: x for h, x in plain.items() if h.role != "earlier" or h.source in needed}
        self.search: Cases | None = None
        for offered in (fewer, plain) if self.core else ():
            with suppress(TooLong):
                search = Cases(offered, [h for h in self.used if h in offered], self.prose)
                self.cases, needs = search.shortest(near.nodes[0].target)
                self.search, self.used = search, [h for h in given if h in needs]
                break

    def _ends(self, e: Arc) -> tuple[Vertex, Vertex]:
        """The node at which `e` is promised, and the other."""
        return (e.tail, e.head) if isinstance(self.near.edges[e], SomeExit) else (e.head, e.tail)

    def _with_the_way(self, some: Iterable[Vertex | Arc]) -> set[Vertex | Arc]:
        places = {self.near.nodes[0], *some}
        for e in reversed(self.near.edges):
            places |= {e, e.tail, e.head} if places & {e, self._ends(e)[1]} else set()
        return places

    def _guarded(self, h: Hypothesis) -> Formula:
        """Nothing is said of a node before the edge to it is known to exist."""
        nodes = [self._ends(x)[0] if isinstance(x, Arc) else x for x in h.at]
        return implies(and_(*(e.present for e in self.near.edges if self._ends(e)[1] in nodes)), h.formula)

    def _copies(self, places: Collection[Vertex | Arc]) -> Iterator[tuple[str, Any]]:
        """Each field that copies a value from beyond a chosen edge, with that value."""
        low: Any = self.prose.theorem.lowered
        for (meaning, field), (e, promise) in product(low.lowering.fields.items(), self.near.edges.items()):
            for step in (x for x in t.parts(meaning) if isinstance(x, t.Chosen) and x.base == t.HERE):
                if e in places and list(variables(promise.holds(e))) == [Variable(step.name.field, e.label)]:
                    if isinstance(there := t.moved(meaning, {step: t.EDGE}), t.Is):
                        yield Variable(field, e.tail.label), low.lowering.holds(there, e)
                    elif isinstance(there, t.Value):
                        yield Variable(field, e.tail.label), low.lowering.cases(there, e)[0].value.above

    def lines(self, titles: Mapping[Lemma, str]) -> Iterator[str]:
        if self.search is None:
            yield from [_TOO_LONG] * bool(self.core)
            return
        formulas, side = self.search.formulas, "predecessors" if self.near.forward else "successors"
        shown = {x for case in self.cases for x in (*case.conditions, *(y for y, _, _ in case.sum))}
        inductive = any(h.role == "induction" for h in self.used)
        opening = "Suppose that it fails at `v`" + f" and holds at its {side} (IH)" * inductive + "."
        opening += "".join(self._edges({name.place for x in shown for name in variables(formulas[x])}))
        said = {x: self._said(formulas[x]) for x in shown}
        reasons = dict.fromkeys(self._reason(h, titles) for h in self.used if h.role != "failure")
        if not self.cases:
            yield f"{opening} That is ruled out, with no arithmetic, by: {', '.join(reasons)}."
            return
        named: dict[int, dict[str, None]] = {}
        sums: dict[str, list[Case]] = {}
        for case in self.cases:
            for number, _, h in case.sum:
                why = self._reason(h, titles) if h else "premise" if number in self.search.start else "case"
                named.setdefault(number, {})[why] = None
            terms = sorted((list(named).index(x) + 1, self._multiplier(by)) for x, by, _ in case.sum)
            sums.setdefault(" + ".join(f"{by} [{i}]".strip() for i, by in terms), []).append(case)
        silent = [x for x in reasons if x in titles.values() and all(x not in y for y in named.values())]
        listed = (f"`[{i}]: {said[x]}` ({' or '.join(named[x])})" for i, x in enumerate(named, 1))
        yield opening + f" We also use {', '.join(silent)}." * bool(silent)
        yield "; ".join(listed) + "."
        for total, cases in sums.items():
            conditions = "; or if ".join(", ".join(f"`{said[x]}`" for x in y.conditions) for y in cases)
            yield f"If {conditions}: `{total}`." if conditions else f"Add up: `{total}`."

    def _edges(self, labels: Collection[str | None]) -> Iterator[str]:
        """Give a letter to each edge that is used, and say which it is."""
        shown = (e for e in self.near.edges if e.label in labels or self._ends(e)[1].label in labels)
        places, prose = self._with_the_way([*shown, *(x for h in self.used for x in h.at)]), self.prose
        letters, heads, tails = map(self._letters, ("efgh", "wxyz", "u"))
        for e, promise in (item for item in self.near.edges.items() if item[0] in places):
            start, end = self._ends(e)
            prose.places[e.label] = letter = next(letters)
            prose.places[end.label] = next(heads if end is e.head else tails)
            tail, head = (prose.places.get(x.label, x.label) for x in (e.tail, e.head))
            prose.places[f"tail {letter}"] = tail
            when, holds = prose.formula(promise.when(start)), prose.formula(promise.holds(e))
            yield f" If `{when}`, take `{letter} = ({tail}, {head})` with `{holds}`."

    def _letters(self, letters: str) -> Iterator[str]:
        free = (letter + "'" * primes for primes in count() for letter in letters)
        return (x for x in free if x not in self.prose.theorem.names.values())

    def _reason(self, h: Hypothesis, titles: Mapping[Lemma, str]) -> str:
        if h.role == "earlier":
            return titles[h.source]
        if self.cases and h.source in self.near.edges.values():
            return f"choice of `{self.prose.places[h.at[0].label]}`"
        return _ROLES.get(h.role) or self.prose.theorem.topics.get(h.source.says, "graph")

    def _multiplier(self, products: Sequence[tuple[Fraction, tuple[Atom, ...]]]) -> str:
        """As a sum of products whose factors are plainly not negative, unless it is linear."""
        factored = [[term(weight), *(-x.difference for x in factors)] for weight, factors in products]
        if all(len(x) <= 2 for x in factored) and len(factored) > 1:
            factored = [[sum((math.prod(x, start=term(1)) for x in factored), term(0))]]
        texts = []
        for factors in factored:
            monomial: Term = math.prod((x for x in factors if len(x.parts) == 1), start=term(1))
            brackets = [f"({self.prose.polynomial(x)})" for x in factors if len(x.parts) > 1]
            texts.append(" ".join([self.prose.polynomial(monomial)] * (monomial.parts != {(): 1}) + brackets))
        return texts[0] if len(texts) == 1 else f"({' + '.join(x or '1' for x in texts)})"

    def _said(self, x: Formula) -> str:
        if isinstance(x, Atom):
            return self.prose.comparison(x.difference, x.relation)
        return self.prose.formula(x)
