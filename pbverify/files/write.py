"""Write files so that a reader sees the old content or the new, never a part."""

from __future__ import annotations

import os
import stat
import sys
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

from pbverify.errors import InputError
from pbverify.files.decoding import as_text
from pbverify.files.formats import WRITTEN, format_of, render
from pbverify.files.nodes import node_name
from pbverify.files.read import from_text
from pbverify.model.graph import edge_name
from pbverify.model.instance import Instance
from pbverify.model.numbers import MAX_DIGITS, shown

_TOO_LONG = 10**MAX_DIGITS


def write_instance(instance: Instance, path: str | Path, *, format: str | None = None) -> None:
    """Save `instance`. Without `format` the extension decides, and an unknown one means JSON."""
    try:
        text = instance_text(instance, format or format_of(path) or "json")
    except InputError as error:
        raise InputError(f"{'standard output' if str(path) == '-' else path}: not written: {error}") from None
    write_text(path, text)


def write_text(path: str | Path, text: str) -> None:
    """Replace the file at `path` atomically with UTF-8 `text`, creating its folders; "-" is standard output.

    A symbolic link is followed, and a file keeps its permissions. Pipes and devices are written in place.
    """
    if str(path) != "-":
        try:
            _write(os.fspath(path), text.encode())
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", "") or error
            raise InputError(f"{path}: it cannot be written ({cause})") from None
    elif hasattr(sys.stdout, "buffer"):  # UTF-8 whatever the locale, like any other file
        sys.stdout.flush()
        sys.stdout.buffer.write(text.encode())
    else:
        sys.stdout.write(text)


def _write(path: str, data: bytes) -> None:
    if os.path.isdir(path) or not os.path.basename(path):
        raise ValueError("it names a directory")
    try:
        old = os.stat(path)
    except FileNotFoundError:
        _replace(Path(os.path.realpath(path)), data, None)
        return
    descriptor = _standard_stream(old)
    if descriptor:  # opening /dev/stdout anew would write over what is printed before and after
        (sys.stdout if descriptor == 1 else sys.stderr).flush()
        with open(descriptor, "wb", closefd=False) as stream:
            stream.write(data)
    elif not stat.S_ISREG(old.st_mode) or path.startswith("/dev/fd/"):
        with open(path, "ab") as stream:
            stream.write(data)
    elif os.access(path, os.W_OK):
        _replace(Path(os.path.realpath(path)), data, stat.S_IMODE(old.st_mode))
    else:
        raise ValueError("it is read-only")


def _standard_stream(file: os.stat_result) -> int | None:
    for descriptor in (1, 2):
        with suppress(OSError):
            if os.path.samestat(file, os.fstat(descriptor)):
                return descriptor
    return None


def _replace(path: Path, data: bytes, mode: int | None) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    # Not `tempfile`: its files are private, and a new file should get what the umask allows.
    draft = path.with_name(f".{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as stream:
            if mode is not None:
                with suppress(OSError):  # some file systems have no permissions
                    draft.chmod(mode)
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)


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
