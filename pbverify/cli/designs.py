"""`design` and `price`."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from pbverify.algorithms.approx import approximate, lower_bound
from pbverify.cli import common
from pbverify.cli.common import Options, command, seconds
from pbverify.errors import InputError
from pbverify.model.instance import Instance
from pbverify.model.verifiers import analyze_instance
from pbverify.notes import collecting
from pbverify.report import as_json, lines

_TIMEOUT_HELP = "then settle for a certified enclosure (default: 60)"


def register(commands: common.Commands) -> None:
    parser = command(commands, "design", design, "design fees by the paper's algorithm, or optimal ones")
    common.instance_options(parser)
    kind = parser.add_mutually_exclusive_group()
    kind.add_argument("--exact", action="store_true", help="optimal fees and the least reward")
    kind.add_argument("--sharp", action="store_true", help="smaller tolls: factor 2 - b or 1 + tau - max B")
    kind.add_argument("--tapered", action="store_true", help="factor 1.913, for an uncertain bias")
    kind.add_argument("--variant", metavar="RULE.py", help="your own variant, or RULE.py::name among several")
    parser.add_argument("--param", action="append", default=[], metavar="K=V", help="for the variant")
    parser.add_argument("--timeout", type=seconds, default=60.0, metavar="SECONDS", help=_TIMEOUT_HELP)
    parser.add_argument("-o", "--output", metavar="FILE", help="save the instance with its fees and reward")
    parser = command(commands, "price", price, "compute the price of uncertainty or of variability")
    common.instance_options(parser)
    parser.add_argument("--timeout", type=seconds, default=60.0, metavar="SECONDS", help=_TIMEOUT_HELP)


def design(options: Options) -> int:
    common.check_output(options.output, [options.file])
    if options.param and not options.variant:
        raise InputError("--param gives a value to a parameter of a --variant")
    given = _without_fees(options)

    def show(instance: Instance, data: dict[str, Any], text: Iterable[str]) -> None:
        bound = lower_bound(instance.graph, instance.biases)
        data = {"instance": instance.to_json(), "lower_bound": str(bound)} | data if options.json else {}
        common.save(instance, options.output)
        common.emit(options, data, [*lines.design_lines(instance, bound), *text])

    if options.variant:
        name, instance = _applied(options, given)
        needed = analyze_instance(instance).required_reward
        kept = instance.reward is not None and needed <= instance.reward
        data = {"required_reward": str(needed), "variant": name, "promise_kept": kept}
        show(instance, data, lines.promise_lines(f"{name} promises", instance, needed))
        return common.OK if kept else common.UNEXPECTED
    if not options.exact:
        tolls = {"sharp": options.sharp, "tapered": options.tapered}
        instance = approximate(given.graph, given.biases, model=given.model, **tolls).instance
        needed = analyze_instance(instance).required_reward
        text = lines.promise_lines("The algorithm guarantees", instance, needed)
        show(instance, {"required_reward": str(needed)}, text)
        return common.OK

    from pbverify.algorithms.optimum import Optimum, optimum
    from pbverify.cli.anytime import best_within

    def show_optimum(best: Optimum) -> None:
        show(best.instance, {"optimum": as_json.optimum_json(best)}, [lines.optimum_line(best)])

    search = partial(optimum, given.graph, given.biases, model=given.model)
    return best_within(search, options.timeout, show_optimum)


def price(options: Options) -> int:
    from pbverify.algorithms.price import Price, price
    from pbverify.cli.anytime import best_within

    def show(best: Price) -> None:
        common.emit(options, as_json.price_json(best), lines.price_lines(best))

    given = _without_fees(options)
    return best_within(partial(price, given.graph, given.biases, model=given.model), options.timeout, show)


def _applied(options: Options, given: Instance) -> tuple[str, Instance]:
    from pbverify.catalogue import find_claims
    from pbverify.user.applying import applied, only_variant

    if not options.variant.partition("::")[0].lower().endswith(".py"):
        raise InputError(f"--variant takes a Python file, such as rule.py, and not {options.variant}")
    variant = only_variant(find_claims([options.variant]), options.variant)
    with collecting() as notes:
        instance = applied(variant, given, options.model, options.timeout, common.assignments(options.param))
    for note in dict.fromkeys(notes):
        common.remark(f"note: {note}")
    return variant.name, instance


def _without_fees(options: Options) -> Instance:
    instance = common.load_instance(options)
    if any(instance.fees.values()):
        common.remark("note: the file's own fees are ignored")
    return instance
