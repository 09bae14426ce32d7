"""`check` and `explain`."""

from __future__ import annotations

import os
import shlex
import sys
from collections.abc import Sequence
from contextlib import AbstractContextManager, redirect_stdout
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from pbverify.catalogue import TIMEOUT, find_claims
from pbverify.claims import ENGINES, LEVELS, MEMORY_MB, Claim, Settings, shortfall
from pbverify.cli import common
from pbverify.cli.common import Options, Parser, command, seconds, whole
from pbverify.errors import InputError

if TYPE_CHECKING:
    from pbverify.runner.checking import Checks


def register(commands: common.Commands) -> None:
    parser = command(commands, "check", check, "check the paper's claims, or those in your own files")
    parser.add_argument(
        "names",
        nargs="*",
        metavar="CLAIM|FILE.py",
        help="FILE.py::NAME picks one; default: all built-in claims",
    )
    parser.add_argument("--html", metavar="FILE", help="also write a self-contained report")
    parser.add_argument("--lean", action="store_true", help="have Lean check each verdict that it can take")
    parser.add_argument("--require", choices=LEVELS, help="fail with status 3 on a weaker verdict")
    _run_options(parser)
    parser = command(commands, "explain", explain, "show a claim's statement and its proof, step by step")
    parser.add_argument("name", nargs="?", metavar="CLAIM|FILE.py", help="FILE.py::NAME picks one")
    parser.add_argument(
        "--latex",
        nargs="?",
        const="-",
        metavar="FILE",
        help="write a LaTeX document (default: standard output)",
    )
    parser.add_argument("--lean", type=Path, metavar="DIR", help="write a Lean 4 project for `lake build`")
    _run_options(parser)


def _run_options(parser: Parser) -> None:
    add = parser.add_argument
    add("-v", "--verbose", action="store_true", help="show the detail of every claim, and all progress")
    add("--engine", action="append", choices=ENGINES, help="use only this engine (repeatable)")
    add("--max-nodes", type=whole(2, 1000), metavar="N", help="exhaustive bound (default: 6; your code: 4)")
    add(
        "--timeout",
        type=seconds,
        default=TIMEOUT,
        metavar="SECONDS",
        help="wall time per claim (default: 300)",
    )
    add("--seed", type=whole(0, 2**64), default=0, metavar="N", help="for the random searches (default: 0)")
    add("--jobs", type=whole(1, 1024), metavar="N", help="worker processes (default: one per core)")
    add(
        "--memory",
        type=whole(1, 10**7),
        default=MEMORY_MB,
        metavar="MB",
        help="cap per worker (default: 4096)",
    )
    add(
        "--out",
        type=Path,
        default=Path("pbverify-out"),
        metavar="DIR",
        help="for counterexamples and finished cases (default: pbverify-out)",
    )
    add("--fresh", action="store_true", help="do not reuse the finished cases in --out")
    add("--scheduler", metavar="ADDRESS", help="run the cases on this Dask cluster")
    add("--export", type=Path, metavar="DIR", help="save every solver query as SMT-LIB 2")
    add("--cvc5", action="store_true", help="have cvc5 re-check every solver query")


def check(options: Options) -> int:
    if options.html == "-" and options.json:
        raise InputError("--json and --html - would share standard output; name a file for the report")
    common.check_output(options.html, options.names, "a report")
    with _workers(options):
        claims = find_claims(options.names, options.engine)
        run = _run_with_lean(claims, options) if options.lean else _run(claims, options, options.engine)
    if options.json:
        _print_json(run)
    elif options.html != "-":
        from pbverify.report import terminal

        terminal.print_results(run.results, lambda claim: options.verbose or _is_named(claim, options.names))
    if options.html:
        from pbverify.files.write import write_text
        from pbverify.report.html import report_page

        words = shlex.join(["pbverify", *options.words])
        write_text(options.html, report_page(run.results, command=words, seed=options.seed))
        common.remark(f"report written to {options.html}")
    return _status(run, options.require)


def _run_with_lean(claims: Sequence[Claim], options: Options) -> Checks:
    from pbverify.export.lean.lake import Lean, find_lake
    from pbverify.report.terminal import progress

    lean = Lean(find_lake(), options.timeout, options.memory)
    run = _run(claims, options, options.engine)
    results = list(run.results)
    try:
        with progress(len(results), verbose=options.verbose) as report:
            for i, result in enumerate(() if run.interrupted else run.results):
                report(result.claim.name, "Lean", 0, 1)
                results[i] = lean.checked(result)
    except KeyboardInterrupt:
        run = replace(run, interrupted=True)
    return replace(run, results=tuple(results))


def _is_named(claim: Claim, names: Sequence[str]) -> bool:
    return any(name.endswith(f"::{claim.name}") for name in names) if claim.origin else claim.name in names


def explain(options: Options) -> int:
    from pbverify.files.write import write_text
    from pbverify.report.explanation import Explanation, prove_or_refute
    from pbverify.report.latex import latex_document
    from pbverify.report.terminal import explanation_lines

    if options.name is None:
        if options.latex in (None, "-") or options.latex.endswith(".tex"):
            raise InputError("explain needs a CLAIM or a FILE.py (pbverify list has the names)")
        options.name, options.latex = options.latex, "-"  # as in `explain --latex CLAIM`
    if options.latex is not None and Path(options.latex).suffix.lower() not in ("", ".tex", ".ltx", ".txt"):
        raise InputError(f"{options.latex}: a proof would be written here; name a .tex file instead")
    common.check_output(options.latex, [options.name.partition("::")[0]], "a picture")  # which may be .tex
    with _workers(options):
        claims = find_claims([options.name])
        if options.lean:
            common.check_output(str(options.lean / "Proof.lean"))
            if len(claims) != 1:
                raise InputError(f"--lean writes one claim; pick it with {options.name}::NAME")
        runner, insist = partial(_run, options=options), () if options.max_nodes is None else ["bounded"]
        run = (
            runner(claims, engines=options.engine)
            if options.engine
            else prove_or_refute(claims, runner, insist)
        )
    shown = [Explanation(result, options.timeout, options.memory) for result in run.results]
    if options.lean and not run.interrupted:
        shown[0].lean(options.lean)
        common.remark(f"Lean project written to {options.lean}; check it there with: lake build")
    written = [
        x.result if run.interrupted or (options.json and options.latex is None) else x.written for x in shown
    ]
    if options.json:
        hypotheses = dict.fromkeys(h for result in run.results for h in result.hypotheses)
        latex = {"latex": latex_document(written)} if options.latex == "-" else {}
        _print_json(run, hypotheses=list(map(asdict, hypotheses)), **latex)
    elif options.latex == "-":
        print(latex_document(written), end="")
    else:
        print("\n\n\n".join("\n".join(explanation_lines(result, colour=True)) for result in written))
    if options.latex not in (None, "-"):
        write_text(options.latex, latex_document(written))
        common.remark(f"LaTeX written to {options.latex}")
    return _status(run)


def _workers(options: Options) -> AbstractContextManager[None]:
    """Start the first two workers while the claims load, if there is a second core to do it on."""
    from pbverify.runner.pools import usable_cores
    from pbverify.runner.workers import ONE_THREAD, started_early

    alone = (options.jobs or usable_cores()) == 1
    if alone:  # for the libraries that a user's file loads in this process
        os.environ.update(ONE_THREAD)
    return started_early(0 if alone or options.scheduler is not None or os.name != "posix" else 2)


def _run(claims: Sequence[Claim], options: Options, engines: Sequence[str] | None) -> Checks:
    from pbverify.report.terminal import progress
    from pbverify.runner.checking import check_claims

    if options.export:
        common.check_output(str(options.export / "query.smt2"), kind="a query")
    export = options.export and options.export.absolute()
    with progress(len(claims), verbose=options.verbose) as report, redirect_stdout(sys.stderr):
        return check_claims(
            claims,
            engines=engines,
            settings=Settings(options.max_nodes, options.seed, options.cvc5, export),
            timeout=options.timeout,
            jobs=options.jobs,
            out=options.out,
            scheduler=options.scheduler,
            memory_mb=options.memory,
            progress=report,
            resume=not options.fresh,
        )


def _print_json(run: Checks, **more: object) -> None:
    from pbverify.report.as_json import result_json

    data = {"results": [result_json(result) for result in run.results], "interrupted": run.interrupted}
    common.emit(Options(json=True), data | more, ())


def _status(run: Checks, require: str | None = None) -> int:
    """A verdict against expectation is news even if another claim is undecided."""
    sys.stdout.flush()
    for message in run.failed_writes:
        common.remark(f"error: {message}")
    weak = [words for result in run.results if (words := shortfall(result, require))]
    for words in weak:
        common.remark(words)
    if run.interrupted:
        return common.INTERRUPTED
    if run.failed_writes:
        return common.BAD_INPUT
    surprises = {result.verdict for result in run.results if not result.as_expected}
    if surprises - {"unknown", "vacuous", "error"}:
        return common.UNEXPECTED
    return common.UNDECIDED if surprises or weak else common.OK
