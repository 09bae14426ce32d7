"""Does `check` see faults in our own code? python -m benchmarks.planted [FAULT ...]

Each fault is planted in a temporary copy of the package, where `pbverify check` runs one claim after another
until it exits with a status other than 0. That counts only if the claim passes without the fault.
"""

from __future__ import annotations

import argparse
import compileall
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from py_compile import PycInvalidationMode

from benchmarks.planted import PACKAGE, Fault, faulty_sources, read_faults


def pbverify(folder: Path, *words: str) -> subprocess.CompletedProcess[str]:
    """Run the command of the copy in `folder`."""
    command = [sys.executable, "-m", "pbverify", *words, "--json"]
    environment = os.environ | {"PYTHONPATH": str(folder)}
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)


def surprise(folder: Path, claim: str, options: Sequence[str]) -> str | None:
    """What `check` says of `claim`, if it exits with a status other than 0."""
    done = pbverify(folder, "check", claim, "--fresh", *options)
    if not done.returncode:
        return None
    if not done.stdout:
        return f"{claim}, exit {done.returncode}: {done.stderr.strip().rpartition(chr(10))[2]}"
    (result,) = json.loads(done.stdout)["results"]
    return f"{claim}, {result['verdict']}: {result['coverage']}"


class Bench:
    """A copy of the package as it is now, so that later edits do not reach a run."""

    def __init__(self, folder: Path, faults: Mapping[str, Fault], options: Sequence[str]) -> None:
        self.options = options
        self.folder, self.faults, self.sound = folder, faults, folder / "sound"
        shutil.copytree(PACKAGE, self.sound / "pbverify", ignore=shutil.ignore_patterns("__pycache__"))
        # Once for all runs. Bytecode that goes by the hash of its source cannot hide a fault.
        compileall.compile_dir(self.sound, quiet=1, invalidation_mode=PycInvalidationMode.CHECKED_HASH)
        self.claims = [claim["claim"] for claim in json.loads(pbverify(self.sound, "list").stdout)["claims"]]
        self.control = cache(lambda claim: surprise(self.sound, claim, options))

    def first_surprise(self, fault: Fault, claims: Sequence[str]) -> str | None:
        copy = self.folder / fault.name
        shutil.copytree(self.sound / "pbverify", copy / "pbverify")
        for file, source in faulty_sources(fault, self.faults, copy / "pbverify").items():
            (copy / "pbverify" / file).write_text(source, encoding="utf-8")
        for claim in dict.fromkeys(claims):
            if found := surprise(copy, claim, self.options):
                if failure := self.control(claim):
                    raise SystemExit(f"check fails without any fault: {failure}")
                return found
        return None


def main(arguments: Sequence[str] | None = None) -> int:
    faults = read_faults()
    parser = argparse.ArgumentParser(prog="python -m benchmarks.planted", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="FAULT", help="a fault, or a file's stem; default: all")
    parser.add_argument("--quick", action="store_true", help="stop after the claims that a fault lists first")
    parser.add_argument("--engine", help="check with this engine alone, which is quicker and may miss more")
    options = parser.parse_args(arguments)
    if unknown := set(options.names) - set(faults) - {fault.author for fault in faults.values()}:
        parser.error(f"there is no fault {min(unknown)}; there are {', '.join(faults)}")
    chosen = [f for f in faults.values() if not options.names or {f.name, f.author} & set(options.names)]
    caught = missed = 0
    print("| Fault | List | File | Outcome |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), faults, ["--engine", options.engine] if options.engine else [])
        for fault in chosen:
            rest = () if options.quick else bench.claims
            if found := bench.first_surprise(fault, [*fault.first, *rest]):
                caught, outcome = caught + 1, f"caught by {found}"
            elif fault.harmless:
                outcome = f"changes no result: {fault.harmless}"
            else:
                missed, outcome = missed + 1, f"MISSED: {fault.says}"
            print(f"| {fault.name} | {fault.author} | {fault.file} | {outcome} |", flush=True)
    print(f"\n{caught} caught, {missed} missed, {len(chosen) - caught - missed} that change no result")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
