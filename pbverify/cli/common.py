"""What the commands share: exit statuses, option types, reading an instance, and printing."""

from __future__ import annotations

import argparse
import json
import math
import os
import sys
from collections.abc import Callable, Iterable, Mapping
from contextvars import copy_context
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from pbverify.errors import InputError
from pbverify.model.bias import MODELS, BiasSet
from pbverify.model.instance import Instance
from pbverify.model.numbers import non_negative, shown
from pbverify.report.text import visible

OK, UNEXPECTED, BAD_INPUT, UNDECIDED, INTERRUPTED = 0, 1, 2, 3, 130

_SUFFIXES = {
    "an instance": (".json", ".csv", ".tsv", ".graphml", ".gml", ".dot", ".gv"),
    "a picture": (".svg", ".dot", ".gv", ".tex", ".tikz"),
    "a plot": (".svg",),
    "a report": (".html", ".htm"),
    "a query": (".smt2",),
    "nothing of ours": (".py", ".ipynb", ".md", ".png", ".jpg", ".pdf"),
}

Options = argparse.Namespace
if TYPE_CHECKING:
    Commands = argparse._SubParsersAction["Parser"]


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def command(commands: Commands, name: str, run: Callable[[Options], int], summary: str) -> Parser:
    parser = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.set_defaults(run=run)
    return parser


def whole(least: int, most: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not (text.isascii() and text.isdigit() and len(text) < 30 and least <= int(text) <= most):
            raise argparse.ArgumentTypeError(f"{shown(text)} is not a whole number from {least} to {most}")
        return int(text)

    return read


def seconds(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value <= 10**8:
        raise argparse.ArgumentTypeError(f"{shown(text)} is not a positive number of seconds")
    return value


def instance_options(parser: Parser, *, reward: bool = False) -> None:
    parser.add_argument("file", metavar="FILE", help="a table, JSON, GraphML, GML, DOT and more; - is stdin")
    parser.add_argument("--bias", metavar="B", help="the bias set, as in 1/2 or 0.49,0.51 or 1/4..1/2,1")
    parser.add_argument("--model", choices=MODELS, help="one unknown bias (the default), or one per node")
    if reward:
        parser.add_argument("--reward", metavar="R", help="the reward at the target")
    parser.add_argument("--source", metavar="NODE", help="where she starts")
    parser.add_argument("--target", metavar="NODE", help="where the reward is")
    parser.add_argument("--cost", metavar="NAME", help="the attribute or column that holds the costs")
    parser.add_argument("--input-format", metavar="FORMAT", help="if extension and content do not tell")
    parser.add_argument("-v", "--verbose", action="store_true", help="say which columns and ends were read")


def load_instance(options: Options, limit: tuple[int, str] | None = None) -> Instance:
    """The instance in `options.file`, with the flags overriding it. `limit` is an `edge_limit`."""
    from pbverify.files.limits import edge_limit
    from pbverify.files.read import read_instance

    changes: dict[str, Any] = {}
    if options.bias is not None:
        changes["bias"] = BiasSet.parse(options.bias)
    if options.model is not None:
        changes["model"] = options.model
    if getattr(options, "reward", None) is not None:
        changes["reward"] = non_negative(options.reward, "--reward")
    context = copy_context()
    context.run(edge_limit.set, limit)
    instance = context.run(
        read_instance,
        options.file,
        format=options.input_format,
        cost=options.cost,
        source=options.source,
        target=options.target,
        verbose=options.verbose,
    )
    for note in instance.graph.notes:
        remark(f"note: {note}")
    if any(getattr(instance, key) != value for key, value in changes.items()):  # they were for another case
        changes |= {"parameters": {}, "walk": None}
        if instance.walk:
            remark("note: this follows the paper's agent, as the walk in the file is for other values")
    return replace(instance, **changes)


def assignments(texts: Iterable[str]) -> dict[str, Any]:
    """The values of `--param`."""
    for text in texts:
        if "=" not in text:
            raise InputError(f"--param {shown(text)} is not of the form K=V")
    return dict(text.split("=", 1) for text in texts)


def check_output(path: str | None, inputs: Iterable[str] = (), kind: str = "an instance") -> None:
    """Refuse, before any long work, a path that is unwritable, an input, or named for another kind."""
    if path is None or path == "-":
        return
    suffix = Path(path).suffix.lower()
    if suffix not in _SUFFIXES[kind] and any(suffix in others for others in _SUFFIXES.values()):
        raise InputError(f"{path}: {kind} would be written here; name a {_SUFFIXES[kind][0]} file instead")
    if os.path.isdir(path) or not os.path.basename(path):
        raise InputError(f"{path}: it names a directory, not a file to write")
    if os.path.isfile(path) and any(os.path.exists(read) and os.path.samefile(read, path) for read in inputs):
        raise InputError(f"{path}: writing it would overwrite the input")
    folder = next(parent for parent in Path(path).absolute().parents if os.path.lexists(parent))
    if not folder.is_dir() or not os.access(path if os.path.exists(path) else folder, os.W_OK):
        raise InputError(f"{path}: it cannot be written")


def save(instance: Instance, path: str | None) -> None:
    if path:
        from pbverify.files.write import write_instance

        write_instance(instance, path)


def remark(text: str) -> None:
    print(f"pbverify: {visible(text)}", file=sys.stderr)


def emit(options: Options, data: Mapping[str, Any], lines: Iterable[str]) -> None:
    if options.json:
        print(json.dumps(data, indent=1))
    else:
        print("\n".join(map(visible, lines)))
