"""`tighten`."""

from __future__ import annotations

from pbverify.cli import common
from pbverify.cli.common import Options, command, seconds, whole
from pbverify.report.lines import counterexample_lines


def register(commands: common.Commands) -> None:
    parser = command(commands, "tighten", run, "enclose a rule's best constant by a refutation and a proof")
    add, which = parser.add_argument, parser.add_mutually_exclusive_group()
    add("name", metavar="FILE.py[::NAME]")
    add("--bias", dest="biases", metavar="B", help="pin the bias set")
    which.add_argument("--least", metavar="P", help="this parameter (default: an edge variant's factor)")
    which.add_argument("--greatest", metavar="P", help="this parameter")
    add("--precision", default="0.01", metavar="X", help="stop once the two are this close (default: 0.01)")
    add("--timeout", type=seconds, default=120.0, metavar="SECONDS", help="default: 120")
    add("--seed", type=whole(0, 2**64), default=0, metavar="N", help="default: 0")
    add("--jobs", type=whole(1, 1024), metavar="N", help="worker processes (default: one per core)")


def run(options: Options) -> int:
    from pbverify.report.screen import fitted_lines
    from pbverify.tightening import tighten

    keys = ("biases", "least", "greatest", "precision", "timeout", "seed", "jobs")
    best = tighten(options.name, on_progress=common.remark, **{key: getattr(options, key) for key in keys})
    ends, found = {"refuted_at": best.refuted_at, "proved_at": best.proved_at}, best.counterexample
    data = {key: None if x is None else str(x) for key, x in ends.items()}
    shown = {"counterexample": found and found.instance.to_json(), "summary": best.summary}
    lines = [best.summary, "Values that were not tried may do better or worse."]
    lines += ["", f"At {best.refuted_at}:", *counterexample_lines(found)] if found else []
    common.emit(options, data | shown, fitted_lines(lines))
    return common.INTERRUPTED if best.interrupted else common.OK if any(data.values()) else common.UNDECIDED
