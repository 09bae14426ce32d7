"""Instances, walks, designs and prices as lines of plain text."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, TypeVar

from pbverify.claims import Counterexample
from pbverify.model.graph import edge_name
from pbverify.model.instance import Instance
from pbverify.model.verifiers import Analysis
from pbverify.wording import assigned, decimal, number

if TYPE_CHECKING:
    from pbverify.algorithms.optimum import Optimum
    from pbverify.algorithms.price import Price

_MAX_ROWS = 60
_ROOM = 60  # characters for an exact number

_ATTAINED = {True: "attained", False: "not attained: any larger reward admits fees", None: "perhaps attained"}
T = TypeVar("T")


def short(value: Fraction) -> str:
    return number(value, _ROOM, "about ")


def both(value: Fraction) -> str:
    """`value` exactly, and in decimals if that helps."""
    rounded = decimal(value, 9 if value > 10**4 else 6)
    if short(value).startswith("about"):
        return f"{rounded} (exact in --json)"
    return short(value) if value.denominator == 1 else f"{short(value)} ({rounded})"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def setting(instance: Instance) -> str:
    size = f"{len(instance.graph.nodes)} nodes, {counted(len(instance.graph.edges), 'edge')}"
    reward = "" if instance.reward is None else f", reward {short(instance.reward)}"
    return f"{size}, {instance.model} bias in {{{instance.bias}}}{reward}"


def counterexample_lines(found: Counterexample) -> list[str]:
    return [*(repetition_lines(found) or instance_lines(found.instance)), *found.explanation]


def repetition_lines(found: Counterexample) -> list[str]:
    if not (x := found.repetition):
        return []
    piece, others = ([f"  {v} -> {w}  cost {cost}" for v, w, cost in rows] for rows in (x.piece, x.others))
    lines = [f"{setting(found.instance)}.", f"{x.count} copies of this piece, for i = 0 to {x.count - 1}:"]
    lines += [*piece, "and once:", *others, *choice_lines(replace(found.instance, choices={}))]
    return lines + ["There are ties, and --json says how they are broken."] * bool(found.instance.choices)


def instance_lines(instance: Instance) -> list[str]:
    edges = [
        f"  {edge_name(edge)}  cost {cost}"
        + (f"  fee {instance.fees[edge]}" if instance.fees.get(edge) else "")
        for edge, cost in instance.graph.edges.items()
    ]
    return [f"{setting(instance)}:", *_abridged(edges, str), *choice_lines(instance)]


def choice_lines(instance: Instance) -> list[str]:
    """The parameters, the subgraph and the choices for which a claim fails on `instance`."""
    picked = {} if instance.subgraph is None else {"The subgraph keeps": instance.subgraph}
    picked |= {f"Choice of {name}": edges for name, edges in instance.choices.items()}
    return [f"Parameters: {assigned(instance.parameters)}"] * bool(instance.parameters) + [
        f"{label}: {', '.join(_abridged(edges, edge_name)) or 'no edge'}" for label, edges in picked.items()
    ]


def analysis_lines(analysis: Analysis) -> Iterator[str]:
    instance, witness = analysis.instance, analysis.witness or analysis.hardest
    yield setting(instance)
    yield f"Required reward: {both(analysis.required_reward)}"
    if analysis.witness:
        yield f"Not motivating at {short(instance.reward or Fraction())}. She may walk like this:"
    else:
        yield f"{'Motivating. ' if analysis.motivating else ''}She needs the most at the end of this walk:"

    def step(i: int) -> str:
        bias, cost = witness.biases[i], witness.perceived[i]
        onward = "".join(f", takes the edge to {node}" for node in witness.walk[i + 1 : i + 2])
        sees = f"perceives {short(cost)}, needs reward {short(cost / bias)}"
        return f"  at {witness.walk[i]} with bias {short(bias)}: {sees}{onward}"

    yield from _abridged(range(len(witness.walk)), step)
    if analysis.witness and instance.reward is not None:
        bias, cost = witness.biases[-1], witness.perceived[-1]
        worth = f"{short(bias)} * {short(instance.reward)} = {short(bias * instance.reward)}"
        yield f"She quits at {witness.quits_at}: {short(cost)} > {worth}"


def design_lines(instance: Instance, bound: Fraction) -> list[str]:
    charged = [edge for edge, fee in instance.fees.items() if fee]
    fees = _abridged(charged, lambda edge: f"  {edge_name(edge)}  fee {short(instance.fees[edge])}")
    fees = ["Fees:", *fees] if fees else ["No fees."]
    return [setting(instance), *choice_lines(instance), *fees, f"Lower bound alpha/b: {both(bound)}"]


def promise_lines(who: str, instance: Instance, needed: Fraction) -> list[str]:
    """`who` ends in a verb, such as "promises"."""
    reward = instance.reward or Fraction()
    said = f"{who} the reward {short(reward)}; here its fees need {both(needed)}."
    return [said, *["The promise is broken on this graph."] * (needed > reward)]


def optimum_line(optimum: Optimum) -> str:
    if optimum.lower != optimum.upper:
        return f"Optimum: {enclosure(optimum.lower, optimum.upper)}"
    return f"Optimum: {both(optimum.upper)}, {_ATTAINED[optimum.attained]}"


def price_lines(price: Price) -> list[str]:
    kind = "uncertainty" if price.optimum.instance.model == "uncertain" else "variability"
    return [
        f"Price of {kind}: {enclosure(price.lower, price.upper)}",
        optimum_line(price.optimum),
        f"Optimum for the hardest known bias: {enclosure(*price.known)}",
    ]


def enclosure(lower: Fraction, upper: Fraction) -> str:
    return both(lower) if lower == upper else f"between {both(lower)} and {both(upper)}"


def _abridged(rows: Sequence[T], line: Callable[[T], str]) -> list[str]:
    """Only the rows that are shown are worded, since a long number takes long to print."""
    if len(rows) <= _MAX_ROWS:
        return list(map(line, rows))
    half = _MAX_ROWS // 2
    gap = f"  ... {len(rows) - 2 * half} more, all in --json ..."
    return [*map(line, rows[:half]), gap, *map(line, rows[-half:])]
