"""Where a search for invariants ends without a proof."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from pbverify.proof.search.clues import Clues
from pbverify.proof.theorem import Theorem
from pbverify.rules.text import Text
from pbverify.smt.probe import Model
from pbverify.trusted import prelude
from pbverify.trusted import tree as t
from pbverify.trusted.constraints import Lemma
from pbverify.trusted.goals import Lowered
from pbverify.trusted.kernel import Neighbourhood
from pbverify.trusted.places import Arc, Vertex
from pbverify.trusted.tree import Kind


@dataclass
class Stuck(Exception):
    """No guess makes `goal` follow. In `model`, if there is one, it fails at the node of `near`.

    It `is_doubtful` once a counterexample is likelier than a proof.
    """

    goal: Lemma
    near: Neighbourhood
    model: Model | None
    clues: Clues | None = None
    is_doubtful: bool = False

    @property
    def point(self) -> dict[str, Fraction]:
        """The values of the scalars, with the reciprocals of the biases."""
        if self.model is None or self.clues is None:
            return {}
        model, pinned = self.model, self.clues.low.tree.biases
        kb, kmin = (1 / pinned.min, 1 / pinned.max) if pinned else (model["kb"] or 1, model["kmin"] or 1)
        biases = {"kb": kb, "kmin": kmin, "k": model.value(self.near.node.k) or model["k"] or kb}
        return {name: Fraction(biases.get(name, model[name])) for name in self.clues.units.scalars}

    def described(self, theorem: Theorem) -> str:
        opening = (
            f"No proof was found, which refutes nothing. The step '{self.goal.name}' ({self.goal.statement})"
        )
        if not (self.model and self.clues):
            return f"{opening} was too hard for the solver."
        model, low, v = self.model, self.clues.low, self.near.node
        fixed = {"b": 1 / self.point["kb"]} | {x.label: model[x.field] for x in low.tree.parameters}
        fixed |= {"beta": 1 / self.point["k"]} if low.naive or "beta" in fixed else {}
        fixed |= {"alpha/b": model["bound"]} if prelude.MINMAX in low.tree.definitions else {}
        here = [*(f"`{name} = {value}`" for name, value in fixed.items()), *_values(low, model, v, "v")]
        is_forward = self.goal.via is not None
        edges = (
            e for e in self.near.edges if (e.head if is_forward else e.tail) is v and model.holds(e.present)
        )
        others = list({_neighbour(low, model, e, "u" if is_forward else "w"): e for e in edges})
        beside = "".join(f" An edge {text}." for text in others[:3])
        names = dict.fromkeys(name.label for name in _shown(low) if name != prelude.MINMAX)
        kind = "a walk claim, about her way so far," if is_forward else "a node claim"
        return (
            f"{opening} fails at a node v with {', '.join(here)}.{beside} These values meet every "
            f"invariant that was found, but perhaps no graph has them. Then a lemma is missing: {kind} that "
            f"relates {', '.join(names) or 'them'} and rules them out. Give it with `using=[...]`."
        )


def _shown(low: Lowered) -> Iterator[t.Name]:
    for name, definition in low.tree.definitions.items():
        if isinstance(definition, t.Cases) or name in (prelude.DISTANCE, prelude.WITH_FEES):
            yield name


def _values(low: Lowered, model: Model, node: Vertex, letter: str) -> Iterator[str]:
    text = Text(here=letter)
    if prelude.ON_PATH in low.groups:
        yield f"`{text.condition(t.Is(prelude.ON_PATH, t.HERE), negated=not model.holds(node['on_p']))}`"
    for name in _shown(low):
        kind = next(x for x in Kind if model.holds(low.lowering.holds(t.Is(name, t.HERE, x), node)))
        value = f"{text.call(name, t.HERE)} = {model.value(node.real(name.field))}"
        yield f"`{value if kind is Kind.NUMBER else text.condition(t.Is(name, t.HERE, kind))}`"


def _neighbour(low: Lowered, model: Model, e: Arc, letter: str) -> str:
    way, node = ("comes from", e.tail) if letter == "u" else ("leads to", e.head)
    if model.holds(node.target):
        return f"of cost {model.value(e.c)} leads to t"
    values = ", ".join(_values(low, model, node, letter))
    return f"of cost {model.value(e.c)} {way} a node {letter} with {values}"
