"""`extremal`."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import partial

from pbverify.catalogue import find_claims
from pbverify.claims import CheckedCodeError
from pbverify.cli import common
from pbverify.cli.common import Options, command, seconds, whole
from pbverify.errors import InputError
from pbverify.model.bias import MODELS
from pbverify.model.instance import Instance
from pbverify.report import as_json, lines

_WORST_FOUND = "only the worst case that the search found: no upper bound on the ratio was shown"


def register(commands: common.Commands) -> None:
    parser = command(commands, "extremal", run, "search for a high price, or for a variant's worst case")
    add = parser.add_argument
    add("--model", choices=MODELS, help="the price of uncertainty (the default) or of variability")
    add("--bias", metavar="B", help="pin the bias set")
    add("--start", action="append", default=[], metavar="FILE|EXAMPLE", help="also start here (repeatable)")
    add("--variant", metavar="FILE.py[::NAME]", help="search for a high ratio of this fee rule instead")
    add("--max-nodes", type=whole(2, 10_000), metavar="N", help="default: 150, and 40 for a variant")
    add("--timeout", type=seconds, default=90.0, metavar="SECONDS", help="default: 90")
    add("--seed", type=whole(0, 2**64), default=0, metavar="N", help="default: 0")
    add("-o", "--output", metavar="FILE", help="save the instance")


def run(options: Options) -> int:
    common.check_output(options.output, [*options.start, (options.variant or "").partition("::")[0]])
    return _worst_case(options) if options.variant else _highest_price(options)


def _highest_price(options: Options) -> int:
    from pbverify.cli.anytime import best_within
    from pbverify.families.extremal import DEFAULT_NODES, Extremal, extremal

    starts = list(map(_start, options.start))
    nodes = options.max_nodes or max([DEFAULT_NODES, *(len(start.graph.nodes) for start in starts)])

    given = partial(extremal, max_nodes=nodes, seed=options.seed, start=starts, biases=options.bias)

    def search(timeout: float, on_progress: Callable[[Extremal], object]) -> Extremal:
        def announce(best: Extremal) -> None:
            on_progress(best)
            common.remark(f"best so far: {lines.both(best.price.lower)}")

        return given(model=options.model or "uncertain", timeout=timeout, on_progress=announce)

    def show(best: Extremal) -> None:
        common.save(best.instance, options.output)
        data = {"instance": best.instance.to_json(), **as_json.price_json(best.price), "origin": best.origin}
        text = [f"From {best.origin}: {lines.setting(best.instance)}", *lines.price_lines(best.price)]
        common.emit(options, data, text)

    return best_within(search, options.timeout, show)


def _start(name: str) -> Instance:
    from pbverify.families.examples import example
    from pbverify.files.read import read_instance

    return read_instance(name) if os.path.exists(name) or "." in name else example(name)


def _worst_case(options: Options) -> int:
    from pbverify.engines.climb.worst import worst_ratio
    from pbverify.files.formats import format_of

    if options.start or options.bias or options.model:
        raise InputError("--variant takes its model and biases from the decorator, and takes no --start")
    claim, *others = find_claims([options.variant])
    if others:
        raise InputError(f"{options.variant} has several claims: name one, as in {options.variant}::NAME")
    if getattr(claim.judge, "parameters", ()) and format_of(options.output or "") not in (None, "json"):
        raise InputError(f"{options.output}: only JSON can hold the parameters of {claim.name}")
    try:
        with redirect_stdout(sys.stderr):
            worst = worst_ratio(
                claim, max_nodes=options.max_nodes or 40, timeout=options.timeout, seed=options.seed
            )
    except CheckedCodeError as error:
        data = {"error": error.message, "input": error.instance.to_json()}
        common.emit(options, data, [f"{claim.name}: {error.message}", *lines.instance_lines(error.instance)])
        return common.UNDECIDED
    common.save(worst.instance, options.output)
    data = {
        "instance": worst.instance.to_json(),
        "ratio": str(worst.ratio),
        "coverage": _WORST_FOUND,
        "ratio_to_optimum": {"lower": str(worst.lower), "upper": str(worst.upper)},
    }
    text = [
        *lines.instance_lines(worst.instance),
        f"The reward that the fees of {claim.name} need, over alpha/b: {lines.both(worst.ratio)}",
        f"Over the optimum: {lines.enclosure(worst.lower, worst.upper)}",
        f"This is {_WORST_FOUND}. For a rule, pbverify tighten looks for one.",
    ]
    common.emit(options, data, text)
    return common.OK
