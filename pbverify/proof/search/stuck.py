"""Where a search for invariants ends without a proof."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from pbverify.proof.kernel import Neighbourhood
from pbverify.proof.language import Lemma, Theorem
from pbverify.proof.places import about
from pbverify.proof.prose import Prose
from pbverify.smt.probe import Model
from pbverify.smt.substitution import variables


@dataclass
class Stuck(Exception):
    """No guess makes `goal` follow. In `model`, if there is one, it fails at the node of `near`."""

    goal: Lemma
    near: Neighbourhood
    model: Model | None

    @property
    def point(self) -> dict[str, Fraction]:
        """The reciprocals of the biases."""
        if self.model is None:
            return {}
        kb, kmin = self.model["kb"] or Fraction(1), self.model["kmin"] or Fraction(1)
        return {"kb": kb, "kmin": kmin, "k": self.model["k@v"] or self.model["k"] or kb}

    @property
    def at_source(self) -> bool:
        return bool(self.model and self.model.holds(self.near.node.source))

    @property
    def ways(self) -> int:
        """How many edges out of the node differ in their cost or in the distance on from them."""
        model = self.model or Model({})
        exits = [e for e in self.near.edges if e.tail is self.near.node and model.holds(e.present)]
        return len({(model.value(e.c), model.value(e.head.d)) for e in exits})

    def described(self, theorem: Theorem) -> str:
        opening = (
            f"No proof was found, which refutes nothing. The step '{self.goal.name}' ({self.goal.statement})"
        )
        if not (self.model and theorem.clues):
            return f"{opening} was too hard for the solver."
        prose, model = Prose(theorem.names), self.model
        values = [f"`b = {1 / self.point['kb']}`"]
        for number, _, exists in theorem.clues.numbers:
            if len(number.parts) == len(variables(number)) == 1 and model.holds(
                about(exists)(self.near.node)
            ):
                values.append(f"`{prose.variable(*variables(number))} = {model.value(number)}`")
        flags = [
            f"`{prose.formula(t)}`"
            for t in theorem.clues.truths
            if variables(t) == {"on_p@v": True} and model.holds(t)
        ]
        return (
            f"{opening} fails at a node v with {', '.join([*flags, *values])}, which meets every invariant "
            "that was found. Perhaps no graph has such a node."
        )
