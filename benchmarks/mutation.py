"""Mutation testing: python -m benchmarks.mutation [--jobs N] [FILE ...]

Each mutant changes one operator, constant or call in a file, and runs that file's tests in a forked process.
mutmut would skip the rules of the encodings, which are module-level lambdas.
"""

from __future__ import annotations

import argparse
import ast
import hashlib
import importlib
import multiprocessing
import os
import resource
import signal
import sys
from collections import Counter
from collections.abc import Iterator
from importlib.machinery import SourceFileLoader
from pathlib import Path

import pytest

_MODEL = ["tests/model/test_model.py", "properties/test_verifiers.py"]
_DESIGNS = ["properties/test_algorithms.py", "tests/algorithms/test_designs.py"]
_PROOFS = ["tests/proof/test_proofs.py", "properties/test_encodings.py"]
_TRACER = (
    "branches",
    "captures",
    "floats",
    "goals",
    "lower",
    "order",
    "purity",
    "ratios",
    "rule",
    "stand_ins",
    "trace",
    "unknowns",
)
TESTS = {
    "model/*.py": [*_MODEL, "tests/engines/test_symbolic_concrete.py"],
    "algorithms/approx.py": _DESIGNS,
    "rules/*.py": ["tests/rules"],
    **{f"trusted/{name}.py": ["tests/rules"] for name in _TRACER},
    "algorithms/critical.py": _DESIGNS,
    "algorithms/reduction.py": ["tests/algorithms/test_reduction.py"],
    "algorithms/optimum/*.py": [
        f"tests/algorithms/test_optimum{part}.py" for part in ("_parts", "_bounds", "_effort", "")
    ]
    + ["properties/test_optimum.py"],
    "algorithms/price.py": ["tests/algorithms/test_optimum_effort.py", "tests/algorithms/test_price.py"],
    "trusted/terms.py": ["tests/smt/test_solver.py", *_PROOFS],
    "trusted/constraints.py": _PROOFS,
    "trusted/places.py": _PROOFS,
    "trusted/definitions.py": _PROOFS,
    "proof/unrolling.py": _PROOFS,
    "trusted/kernel.py": _PROOFS,
    "paper/approximation/guarantees.py": [
        "tests/paper/test_approximation.py",
        "-k",
        "approx or toll or factor or lower or encoded_a",
    ],
    "paper/finite_biases.py": [*_PROOFS, "-k", "bprime or b_prime or min"],
    "paper/critical_sets/equivalence_proof.py": [
        *_PROOFS,
        "-k",
        "cns or critical or procedure or barriers or without",
    ],
    "paper/variable_verifier.py": [
        *_PROOFS,
        "properties/test_verifiers.py",
        "-k",
        "(variable or follows or asks) and not approx",
    ],
}
KILLED = Path("pbverify-out/killed-mutants")  # a second run tries the survivors only; delete it to try all
CPU_SECONDS = 15  # for one test; a mutant that needs more counts as killed

_OPERATORS = [
    (ast.Lt, ast.LtE),
    (ast.Gt, ast.GtE),
    (ast.Eq, ast.NotEq),
    (ast.In, ast.NotIn),
    (ast.Is, ast.IsNot),
]
_OPERATORS += [(ast.Add, ast.Sub), (ast.And, ast.Or)]
_SWAPS = dict(_OPERATORS) | {b: a for a, b in _OPERATORS} | {ast.Mult: ast.Add, ast.Div: ast.Mult}
_PAIRS = [("min", "max"), ("least", "greatest"), ("any", "all"), ("and_", "or_"), ("head", "tail")]
_NAMES = dict(_PAIRS) | {b: a for a, b in _PAIRS}


def mutations(node: ast.AST) -> Iterator[tuple[str, object]]:
    """Each change to `node`, as a field and its new value."""
    if isinstance(node, ast.Compare):
        for i, op in enumerate(node.ops):
            if type(op) in _SWAPS:
                yield "ops", [*node.ops[:i], _SWAPS[type(op)](), *node.ops[i + 1 :]]
    elif isinstance(node, ast.BinOp | ast.BoolOp | ast.AugAssign) and type(node.op) in _SWAPS:
        yield "op", _SWAPS[type(node.op)]()
    elif isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not | ast.USub):
        yield "operand", ast.UnaryOp(node.op, node.operand)
    elif isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in _NAMES:
        yield "func", ast.Name(_NAMES[node.func.id], ast.Load())
    elif isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id == "not_":
        yield "args", [ast.Call(node.func, node.args, [])]
    elif isinstance(node, ast.Attribute) and node.attr in _NAMES:
        yield "attr", _NAMES[node.attr]
    elif isinstance(node, ast.Constant) and isinstance(node.value, int):
        yield "value", (not node.value if isinstance(node.value, bool) else node.value + 1)


def mutants(file: Path) -> Iterator[tuple[str, str]]:
    """A description and the source of each mutant."""
    tree = ast.parse(file.read_text())
    # Flipping `strict=` of zip or `frozen=` of a dataclass changes no result.
    inert = {
        id(k.value)
        for k in ast.walk(tree)
        if isinstance(k, ast.keyword) and k.arg in ("strict", "frozen", "slots")
    }
    for node in ast.walk(tree):
        for field, value in mutations(node) if id(node) not in inert else ():
            before, old = ast.unparse(node), getattr(node, field)
            setattr(node, field, value)
            yield f"{file}:{node.lineno}: {before[:70]}  =>  {ast.unparse(node)[:70]}", ast.unparse(tree)
            setattr(node, field, old)


class Plugin:
    """Runs first the tests that have killed most, and reports the one that fails."""

    def __init__(self, killers: Counter[str]) -> None:
        self.killers, self.failed = killers, "collection"

    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        items.sort(key=lambda item: -self.killers[item.nodeid])

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)
        if report.failed:
            self.failed = report.nodeid


def killer(file: Path, source: str, tests: list[str], killers: Counter[str]) -> str:
    """The test that fails with `source` in place of `file`, or "" if none does."""
    reader, writer = os.pipe()
    if (pid := os.fork()) == 0:
        signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)
        resource.setrlimit(resource.RLIMIT_AS, (2**32, 2**32))
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        original = SourceFileLoader.get_code
        SourceFileLoader.get_code = lambda self, name: (
            compile(source, self.path, "exec") if file.samefile(self.path) else original(self, name)
        )
        plugin = Plugin(killers)
        status = pytest.main(
            ["-x", "--assert=plain", "--tb=no", "--hypothesis-profile=unshrunk", *tests], [plugin]
        )
        os.write(writer, (plugin.failed if status else "").encode())
        os._exit(0)
    os.close(writer)
    with os.fdopen(reader) as pipe:
        failed = pipe.read()
    return "limit" if os.waitpid(pid, 0)[1] else failed


def score(job: tuple[Path, list[str]]) -> tuple[int, int]:
    """How many mutants of one file are killed, of how many."""
    file, tests = job
    killers: Counter[str] = Counter()
    if failed := killer(file, file.read_text(), tests, killers):
        raise RuntimeError(f"{failed} fails with {file} unchanged")
    for description, source in mutants(file):
        record = KILLED / hashlib.sha256(source.encode()).hexdigest()
        test = record.read_text() if record.exists() else killer(file, source, tests, killers)
        killers[test] += 1
        if test:
            record.write_text(test)
        else:
            print(f"survived {description}", flush=True)
    killed = killers.total() - killers[""]
    print(f"{file}: {killed} of {killers.total()} killed, {killers['limit']} by the CPU limit", flush=True)
    return killed, killers.total()


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    jobs = [
        (file, tests) for pattern, tests in TESTS.items() for file in sorted(Path("pbverify").glob(pattern))
    ]
    KILLED.mkdir(parents=True, exist_ok=True)
    for heavy in ("z3", "networkx", "highspy", "hypothesis.strategies"):  # once, not for each mutant
        importlib.import_module(heavy)
    assert "pbverify" not in sys.modules
    with multiprocessing.get_context("fork").Pool(options.jobs) as pool:
        scores = pool.map(score, [job for job in jobs if job[0] in (options.files or job)], chunksize=1)
    killed, total = map(sum, zip(*scores, strict=True))
    print(f"{killed} of {total} killed ({killed / total:.1%})")


if __name__ == "__main__":
    main()
