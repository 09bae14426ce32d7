"""Nodes and edges as formulas see them, and formulas about an arbitrary node or edge.

What a constraint says is asked once, of an arbitrary place, and kept as a `Template`. So it means the same
wherever it is used, whatever the Python that states it looks at.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Generic, TypeVar

from pbverify.trusted.substitution import substitute, substitute_term, variables
from pbverify.trusted.terms import Atom, Compound, Formula, Term, Variable, term


class Place:
    """A node or an edge. `place.x` is its real field x and `place["y"]` its Boolean field y.

    Constraints bind it only where `present` is true.
    """

    def __init__(self, label: str, present: Formula = True) -> None:
        self.label, self.present = label, present
        self.reals: dict[str, Term] = {}
        self.flags: dict[str, Formula] = {}

    def real(self, field: str) -> Term:
        if field not in self.reals:
            self.reals[field] = Term({(self._variable(field, self.flags),): 1})
        return self.reals[field]

    def __getattr__(self, field: str) -> Term:
        if field.startswith("_"):
            raise AttributeError(field)
        return self.real(field)

    def __getitem__(self, field: str) -> Formula:
        if field not in self.flags:
            self.flags[field] = Compound(self._variable(field, self.reals))
        return self.flags[field]

    def _variable(self, field: str, other_sort: dict[str, Any]) -> Variable:
        if not (field.isascii() and field.isidentifier()):
            raise ValueError(f"the field {field!r} is not an ASCII identifier")
        if field in other_sort:
            raise ValueError(f"the field {field!r} is used both as a number and as a flag")
        return Variable(field, self.label)


class Vertex(Place):
    def __init__(
        self,
        label: str,
        present: Formula = True,
        source: Formula | None = None,
        target: Formula | None = None,
    ) -> None:
        super().__init__(label, present)
        self.source = Compound(Variable("$source", label)) if source is None else source
        self.target = Compound(Variable("$target", label)) if target is None else target


class Arc(Place):
    def __init__(self, label: str, present: Formula, tail: Vertex, head: Vertex) -> None:
        super().__init__(label, present)
        self.tail, self.head = tail, head


P = TypeVar("P", Vertex, Arc)


def any_node() -> Vertex:
    return Vertex("v")


def any_edge() -> Arc:
    return Arc("e", True, Vertex("tail"), Vertex("head"))


def field_at(place: Place, field: str, is_flag: bool) -> Any:
    """A field's value, where `$source` and `$target` count as flags."""
    if isinstance(place, Vertex) and field in ("$source", "$target"):
        return place.source if field == "$source" else place.target
    return place[field] if is_flag else place.real(field)


class Template(Generic[P]):
    """A formula or term about `any_node()` or `any_edge()`. Calling it with a place moves it there."""

    def __init__(self, function: Callable[[P], Any], arbitrary: P) -> None:
        body = function(arbitrary)
        self.body: Any = body if isinstance(body, Atom | Compound | bool) else term(body)
        self.fields = {name: flag for name, flag in variables(self.body).items() if name.place}
        if strangers := [name for name in self.fields if name.place not in _parts(arbitrary)]:
            raise ValueError(f"a constraint speaks of its own node or edge only, and not of {strangers[0]}")

    def __call__(self, place: P) -> Any:
        parts, values = _parts(place), dict[str, Any]()
        for name, is_flag in self.fields.items():
            values[name] = field_at(parts[name.place], name.field, is_flag)
        return (substitute_term if isinstance(self.body, Term) else substitute)(self.body, values)


def about(subject: Formula | Term) -> Template[Vertex]:
    """The template of what is already said of `any_node()`."""
    return Template(lambda v: subject, any_node())


def _parts(place: Vertex | Arc) -> dict[str | None, Place]:
    return {"e": place, "tail": place.tail, "head": place.head} if isinstance(place, Arc) else {"v": place}
