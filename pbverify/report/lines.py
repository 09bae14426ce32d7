"""Instances, walks, designs and prices as lines of plain text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from pbverify.claims import Counterexample
from pbverify.model.graph import edge_name
from pbverify.model.instance import Instance
from pbverify.model.verifiers import Analysis
from pbverify.report.text import decimal, number

if TYPE_CHECKING:
    from pbverify.algorithms.optimum import Optimum
    from pbverify.algorithms.price import Price

_MAX_ROWS = 60


def both(value: Fraction) -> str:
    """`value` exactly, and in decimals if that helps."""
    if value.denominator == 1:
        return str(value)
    rounded = decimal(value, 9 if value > 10**4 else 6)
    if len(str(value)) > 60:
        return f"about {rounded} (exact in --json)"
    return f"{value} ({'' if Fraction(rounded) == value else 'about '}{rounded})"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def setting(instance: Instance) -> str:
    size = f"{len(instance.graph.nodes)} nodes, {counted(len(instance.graph.edges), 'edge')}"
    reward = "" if instance.reward is None else f", reward {number(instance.reward, 60)}"
    return f"{size}, {instance.model} bias in {{{instance.bias}}}{reward}"


def counterexample_lines(found: Counterexample) -> list[str]:
    return [*instance_lines(found.instance), *found.explanation]


def instance_lines(instance: Instance) -> list[str]:
    edges = [
        f"  {edge_name(edge)}  cost {cost}"
        + (f"  fee {instance.fees[edge]}" if instance.fees.get(edge) else "")
        for edge, cost in instance.graph.edges.items()
    ]
    return [f"{setting(instance)}:", *_abridged(edges), *choice_lines(instance)]


def choice_lines(instance: Instance) -> list[str]:
    """The subgraph and the choices for which a claim fails on `instance`."""
    picked = {} if instance.subgraph is None else {"The subgraph keeps": instance.subgraph}
    picked |= {f"Choice of {name}": edges for name, edges in instance.choices.items()}
    return [
        f"{label}: {', '.join(_abridged(list(map(edge_name, edges)))) or 'no edge'}"
        for label, edges in picked.items()
    ]


def analysis_lines(analysis: Analysis) -> Iterator[str]:
    instance, witness = analysis.instance, analysis.witness or analysis.hardest
    yield setting(instance)
    yield f"Required reward: {both(analysis.required_reward)}"
    if analysis.witness:
        yield f"Not motivating at {instance.reward}. She may walk like this:"
    else:
        yield f"{'Motivating. ' if analysis.motivating else ''}She needs the most at the end of this walk:"
    steps = []
    for i, (node, bias, cost) in enumerate(zip(witness.walk, witness.biases, witness.perceived, strict=True)):
        step = f"  at {node} with bias {bias}: perceives {cost}, needs reward {cost / bias}"
        steps.append(
            step + (f", takes the edge to {witness.walk[i + 1]}" if i + 1 < len(witness.walk) else "")
        )
    yield from _abridged(steps)
    if analysis.witness and instance.reward is not None:
        bias, cost = witness.biases[-1], witness.perceived[-1]
        worth = f"{bias} * {instance.reward} = {bias * instance.reward}"
        yield f"She quits at {witness.quits_at}: {cost} > {worth}"


def design_lines(instance: Instance, bound: Fraction) -> list[str]:
    fees = [f"  {edge_name(edge)}  fee {number(fee, 60)}" for edge, fee in instance.fees.items() if fee]
    head = [setting(instance), "Fees:" if fees else "No fees."]
    return [*head, *_abridged(fees), f"Lower bound alpha/b: {both(bound)}"]


def guarantee_lines(instance: Instance, needed: Fraction) -> list[str]:
    return [f"The algorithm guarantees the reward {instance.reward}; here its fees need {both(needed)}."]


def promise_lines(name: str, instance: Instance, needed: Fraction) -> list[str]:
    broken = instance.reward is None or needed > instance.reward
    said = f"{name} promises the reward {instance.reward}; here its fees need {both(needed)}."
    return [said, *["The promise is broken on this graph."] * broken]


def optimum_line(optimum: Optimum) -> str:
    if optimum.lower != optimum.upper:
        return f"Optimum: {enclosure(optimum.lower, optimum.upper)}"
    attained = {
        True: "attained",
        False: "not attained: any larger reward admits fees",
        None: "perhaps attained",
    }
    return f"Optimum: {both(optimum.upper)}, {attained[optimum.attained]}"


def price_lines(price: Price) -> list[str]:
    kind = "uncertainty" if price.optimum.instance.model == "uncertain" else "variability"
    return [
        f"Price of {kind}: {enclosure(price.lower, price.upper)}",
        optimum_line(price.optimum),
        f"Optimum for the hardest known bias: {enclosure(*price.known)}",
    ]


def enclosure(lower: Fraction, upper: Fraction) -> str:
    return both(lower) if lower == upper else f"between {both(lower)} and {both(upper)}"


def _abridged(rows: Sequence[str]) -> Sequence[str]:
    if len(rows) <= _MAX_ROWS:
        return rows
    half = _MAX_ROWS // 2
    return [*rows[:half], f"  ... {len(rows) - 2 * half} more, all in --json ...", *rows[-half:]]
