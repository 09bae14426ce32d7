"""One instance, and helpers to read it from text."""

from fractions import Fraction

import pytest

from pbverify.errors import InputError
from pbverify.files.read import read_instance
from pbverify.model.graph import TaskGraph
from pbverify.model.instance import Instance

# 0.1 + 0.2 ties with 0.3 only if no decimal passes through a float.
EDGES = [("s", "é", "0.1"), ("é", "b", "0.2"), ("s", "b", "0.3"), ("b", "t", "12")]
PLAIN = Instance(TaskGraph(EDGES))
CHARGED = Instance(PLAIN.graph, fees={("s", "b"): Fraction(3, 2)})


def read(folder, content, name="graph", **options):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_instance(path, **options)


def refusal(folder, content, name="graph", **options):
    """The message, which must be one line that starts with the file's name."""
    with pytest.raises(InputError) as caught:
        read(folder, content, name, **options)
    prefix, message = f"{folder / name}: ", str(caught.value)
    assert message.startswith(prefix) and "\n" not in message
    return message.removeprefix(prefix)


def costs(instance):
    return {f"{u}>{v}": str(cost) for (u, v), cost in instance.graph.edges.items()}
