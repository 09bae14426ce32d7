"""What a variant promises, and why its fees break that, in lines that a reader can verify by hand."""

from __future__ import annotations

from fractions import Fraction

from pbverify.algorithms.approx import approximate
from pbverify.model.graph import edge_name
from pbverify.model.verifiers import Analysis, required_reward
from pbverify.wording import decimal


def promise_in_words(factor: object, base: str, model: str) -> str:
    times = "the promised factor" if callable(factor) else factor
    return f"The fees motivate at {times} times {base} if the bias is {model}."


def broken_promise(
    name: str, analysis: Analysis, factor: Fraction, base: Fraction, against_optimum: bool, exact: bool
) -> tuple[str, ...]:
    """`analysis` is of the returned fees at the reward `factor * base`. An optimum may not be `exact`."""
    design, witness = analysis.instance, analysis.witness
    if witness is None:
        raise ValueError("the fees motivate, so no promise is broken")
    reward, bias = factor * base, witness.biases[-1]
    known = f"the optimum is {'' if exact else 'at most '}" if against_optimum else "alpha/b is "
    fees = ", ".join(f"{fee} on {edge_name(edge)}" for edge, fee in design.fees.items() if fee)
    held = (
        f"bias {bias}" if len(set(witness.biases)) == 1 else f"biases {', '.join(map(str, witness.biases))}"
    )
    route = f"walks {' -> '.join(map(str, witness.walk))} and quits" if witness.walk[1:] else "quits"
    ratio = analysis.required_reward / reward if reward else None
    excess = f", a ratio of {ratio} ({decimal(ratio)}) to the promised one" if ratio else ""
    lines = (
        f"With B = {{{design.bias}}} {known}{base}, so the promised reward is {factor} * {base} = {reward}.",
        f"{name} charges {fees or 'no fees'}.",
        f"An agent with the {held} {route} at {witness.quits_at}: "
        f"she perceives the cost {witness.perceived[-1]} > {bias} * {reward} = {bias * reward}.",
        f"These fees need the reward {analysis.required_reward}{excess}.",
    )
    return lines if against_optimum else (*lines, _against_optimum(analysis, factor, base))


def _against_optimum(analysis: Analysis, factor: Fraction, bound: Fraction) -> str:
    """What fees that take no solver to find say about the weaker promise of `factor` times the optimum."""
    graph, biases, model = analysis.instance.graph, analysis.instance.biases, analysis.instance.model
    sharp = approximate(graph, biases, model=model, sharp=True)
    barriers = {edge: fee for edge, fee in sharp.fees.items() if fee > sharp.reward}
    enough = min(required_reward(graph, biases, model=model, fees=f) for f in ({}, sharp.fees, barriers))
    if analysis.required_reward > factor * enough:
        return f"They also miss {factor} times the optimum, since other fees motivate at the reward {enough}."
    return (
        f"This refutes {factor} times alpha/b only. It does not decide {factor} times the optimum, "
        f"which lies between {bound} and {min(enough, analysis.required_reward)}."
    )
