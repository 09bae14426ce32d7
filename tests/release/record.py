"""Describe the public surface of whichever pbverify is imported. As a script, record it and what it saves.

The files in `saved/` are of commit b2999af. Those in `saved/5096b15/` and the surface are of that commit,
which kept all of the earlier one. They change only with a new release:

    mkdir old && git archive b2999af | tar -x -C old
    (cd tests/release/saved && PYTHONPATH=../../../old python ../record.py files)
    mkdir new && git archive 5096b15 | tar -x -C new
    (cd tests/release/saved/5096b15 && PYTHONPATH=../../../../new python ../../record.py out surface)
"""

import inspect
import io
import json
import re
import shutil
import sys
import tempfile
from contextlib import chdir, redirect_stdout, suppress
from fractions import Fraction
from operator import attrgetter
from pathlib import Path

import pbverify as pb
from pbverify.cli import main

SAVED = Path(__file__).resolve().parent / "saved"
FORMATS = ("json", "csv", "tsv", "graphml", "gml", "dot")
COMMANDS = ("check", "explain", "list", "replay", "analyze", "draw", "example", "design", "price", "extremal")
METHODS = (
    "TaskGraph.successors",
    "TaskGraph.with_fees",
    "TaskGraph.from_networkx",
    "TaskGraph.to_networkx",
    "BiasSet.parse",
    "Instance.to_json",
    "strategies.task_graphs",
    "strategies.bias_sets",
    "strategies.instances",
)
# Between them, these print every JSON key.
JSON_COMMANDS = (
    "list",
    "example",
    "example runners",
    "analyze instance.json --reward 1",
    "draw instance.json",
    "design instance.json",
    "design runners.json --exact",
    "price runners.json",
    "extremal --max-nodes 6 --timeout 1",
    "extremal --variant mine.py::no_fees --max-nodes 6 --timeout 1",
    "check variable-verifier --engine bounded --engine sample --max-nodes 3",
    "check heavy-path-family",
    "check mine.py::no_fees",
    "explain variable-verifier",
    "replay no_fees.json",
    "check 5096b15/rules.py --engine induction --engine bounded --max-nodes 3 --jobs 1",
)
SHORT_CHECK = "check variable-verifier --engine bounded --max-nodes 2 --jobs 1"
INSTANCE = pb.Instance(
    pb.TaskGraph(
        {
            ("go", "café, 1"): Fraction(1, 3),
            ("café, 1", "done"): 10**20 + 1,
            ("go", 'the "β" way'): 0,
            ('the "β" way', "done"): Fraction(5, 2),
        },
        source="go",
        target="done",
    ),
    pb.BiasSet.parse("1/4..1/2,1"),
    "variable",
    {("go", 'the "β" way'): Fraction(2, 7)},
    Fraction(23, 2),
)


def printed(line):
    """The exit status and standard output of a command."""
    status = 0
    with redirect_stdout(io.StringIO()) as out, suppress(SystemExit):
        status = main(line.split())
    return status, out.getvalue()


def signature(name):
    """Each parameter's kind, and its default if it has one."""
    return {
        p.name: p.kind.name + ("" if p.default is p.empty else f" = {p.default!r}")
        for p in inspect.signature(attrgetter(name)(pb)).parameters.values()
    }


def flags(command):
    """The options in a command's help, and the values that they offer."""
    usage = printed(f"{command} --help")[1]
    found = set(re.findall(r"(?:^  |, )(--?[a-z][\w-]*)", usage, re.MULTILINE))
    for flag, choices in re.findall(r"(--[\w-]+) \{(.*?)\}", usage):
        found |= {f"{flag} {choice}" for choice in choices.split(",")}
    return sorted(found)


def answer(line):
    """The exit status of a command, and the path and type of each value in its JSON."""
    with tempfile.TemporaryDirectory() as folder, chdir(shutil.copytree(SAVED, f"{folder}/saved")):
        status, out = printed(f"{line} --json")
    return {"status": status, "keys": sorted(set(_paths(json.loads(out), "")))}


def _paths(value, path):
    if isinstance(value, dict):
        return [found for key, item in value.items() for found in _paths(item, f"{path}.{key}")]
    if isinstance(value, list):
        return [found for item in value for found in _paths(item, f"{path}[]")]
    return [f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}"]


def claims():
    listed = json.loads(printed("list --json")[1])["claims"]
    return {claim["claim"]: {key: claim[key] for key in ("expected", "engines")} for claim in listed}


def examples():
    listed = json.loads(printed("example --json")[1])["examples"]
    return {example["name"]: list(example["parameters"]) for example in listed}


def record_files():
    for format in FORMATS:
        pb.write_instance(INSTANCE, f"instance.{format}")
    printed("draw instance.json -o drawn.dot")
    printed("example runners -o runners.json")
    Path("design.json").write_text(printed("design runners.json --json")[1])
    _check("mine.py", ".")
    shutil.rmtree("cases")


def record_out():
    """All that `check` leaves under `--out`: counterexamples, a proof and finished cases."""
    _check("rules.py", "out")
    printed(f"{SHORT_CHECK} --out out")


def _check(mine, out):
    """Save the counterexamples to her claims, and to those of ours that have none in `saved/` yet."""
    false = [
        x for x, claim in claims().items() if not claim["expected"] and not (SAVED / f"{x}.json").exists()
    ]
    printed(f"check {' '.join(false)} {mine} --jobs 1 --timeout 600 --out {out}")
    for file in Path(out).glob("*.json"):  # the one edit: a counterexample names her file by its full path
        file.write_text(file.read_text().replace(f"{Path.cwd()}/", ""))


def record_surface():
    names = [name for name in pb.__all__ if callable(getattr(pb, name))]
    # Users call these classes; they only receive the others.
    called = [n for n in names if n in ("TaskGraph", "Instance") or not inspect.isclass(getattr(pb, n))]
    surface = {
        "names": sorted(pb.__all__),
        "signatures": {name: signature(name) for name in (*called, *METHODS)},
        "flags": {command: flags(command) for command in ("", *COMMANDS)},
        "claims": claims(),
        "examples": examples(),
        "json": {line: answer(line) for line in JSON_COMMANDS},
    }
    (SAVED.parent / "surface.json").write_text(json.dumps(surface, indent=1) + "\n")


if __name__ == "__main__":
    for part in sys.argv[1:]:
        {"files": record_files, "out": record_out, "surface": record_surface}[part]()
