"""Text for an instance is given out only once it has been read back as that instance."""

from __future__ import annotations

from collections import Counter
from fractions import Fraction

from pbverify.errors import InputError
from pbverify.files.decoding import as_text
from pbverify.files.formats import WRITTEN, render
from pbverify.files.nodes import node_name
from pbverify.files.read import from_text
from pbverify.model.graph import edge_name
from pbverify.model.instance import Instance
from pbverify.model.numbers import MAX_DIGITS, shown

_TOO_LONG = 10**MAX_DIGITS


def instance_text(instance: Instance, format: str = "json") -> str:
    """The content of a file that holds `instance`. What would not read back is refused."""
    if format not in WRITTEN:
        raise InputError(f"instances are written as {', '.join(WRITTEN)}, not as {shown(format)}")
    instance = instance.exact()
    for lost in ("choices", "subgraph", "parameters", "walk") if format != "json" else ():
        if getattr(instance, lost) not in (None, {}):
            raise InputError(f"the instance records its {lost}, which {format} cannot hold; write JSON")
    names = Counter(node_name(str(node)) for node in instance.graph.nodes)
    if len(names) < len(instance.graph.nodes):
        raise InputError(f"two nodes would both be written as {shown(names.most_common(1)[0][0])}")
    _refuse_long_numbers(instance)
    text = render(instance, format)
    advice = "" if format == "json" else "; write JSON"
    try:
        copy = from_text(as_text(text.encode())[0], format)[0]
    except InputError as error:
        raise InputError(f"it would not read back from {format} ({error}){advice}") from None
    if _content(copy) != _content(instance):
        lost = "".join(f", at the node {shown(name)}" for name in sorted(names.keys() - copy.graph.nodes)[:1])
        raise InputError(f"it would not read back from {format} as the same instance{lost}{advice}")
    return text


def _refuse_long_numbers(instance: Instance) -> None:
    """No reader of ours would take them, and Python cannot even print the longest."""
    graph, fees, bias, reward = instance.graph, instance.fees, instance.bias, instance.reward
    long = [
        *(f"the cost of {edge_name(edge)}" for edge, cost in graph.edges.items() if _is_long(cost)),
        *(f"the fee of {edge_name(edge)}" for edge, fee in fees.items() if _is_long(fee)),
        *("a bias" for end in (bias.endpoints if bias else ()) if _is_long(end)),
        *(["the reward"] if reward and _is_long(reward) else []),
    ]
    if long:
        raise InputError(
            f"{long[0]} is longer than the limit of {MAX_DIGITS} digits, so it would not read back"
        )


def _is_long(number: Fraction) -> bool:
    larger = max(number.numerator, number.denominator)
    return larger.bit_length() > MAX_DIGITS and (larger >= _TOO_LONG or len(str(number)) > MAX_DIGITS)


def _content(instance: Instance) -> object:
    costs = {(str(u), str(v)): cost for (u, v), cost in instance.graph.edges.items()}
    fees = {(str(u), str(v)): fee for (u, v), fee in instance.fees.items() if fee}
    return costs, fees, instance.bias, instance.model, instance.reward
