"""Lines that explain a counterexample, so that a reader can verify it by hand."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from pbverify.claims import Counterexample
from pbverify.model.instance import Instance
from pbverify.model.verifiers import analyze_instance


def quitting(instance: Instance, reward: Fraction, *lead: str) -> Counterexample | None:
    """If she can quit at `reward`: `instance` with that reward, explained by `lead` and then her walk."""
    instance = replace(instance, reward=reward)
    analysis = analyze_instance(instance)
    if analysis.witness is None:
        return None
    walk, biases, perceived = analysis.witness.walk, analysis.witness.biases, analysis.witness.perceived
    held = f"bias {biases[0]}" if len(set(biases)) == 1 else f"biases {', '.join(map(str, biases))}"
    way = f"may walk {' -> '.join(map(str, walk))} and quit there" if len(walk) > 1 else "quits at once"
    worth = f"{biases[-1]} * {reward} = {biases[-1] * reward}"
    lines = (
        f"With {held} she {way}: she perceives {perceived[-1]} > {worth}.",
        f"The least reward that motivates is {analysis.required_reward}.",
    )
    return Counterexample(instance, (*lead, *lines))
