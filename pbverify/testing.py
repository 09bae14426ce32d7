"""Check variants and conjectures from Python, and under pytest."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, cast

from pbverify.claims import LEVELS, CheckedCodeError, PremiseUnmet, Result, Settings, shortfall
from pbverify.errors import InputError
from pbverify.model.bias import Biases, as_biases
from pbverify.model.graph import Edge, Fees, TaskGraph
from pbverify.model.instance import Instance
from pbverify.model.numbers import Number, shown
from pbverify.rules.parameters import insist_on_known
from pbverify.user.marks import claim_of
from pbverify.user.regression import regression_test
from pbverify.user.signature import as_examples
from pbverify.wording import any_length


@any_length()
def verify(
    function: Callable[..., Any],
    *,
    engines: Collection[str] | None = None,
    max_nodes: int | None = None,
    timeout: float = 60.0,
    seed: int = 0,
    jobs: int | None = None,
    require: str | None = None,
) -> Result:
    """Check a decorated function as `pbverify check` does, and return the result if it passes.

    Any verdict but `proved`, `holds` or `tested` raises AssertionError, with any counterexample. So does
    one that is weaker than the level in `require`.
    """
    __tracebackhide__ = True
    from pbverify.runner.checking import check_claims

    _check_level(require)
    settings = Settings(max_nodes=max_nodes, seed=seed)
    run = check_claims([claim_of(function)], engines=engines, settings=settings, timeout=timeout, jobs=jobs)
    if run.interrupted:
        raise KeyboardInterrupt
    (result,) = run.results
    weak = shortfall(result, require)
    if result.as_expected and not weak:
        return result
    lines = [f"{result.claim.name}: {result.verdict}, {result.coverage}"]
    lines += [weak, *result.notes] if weak else []
    if result.counterexample:
        lines += [line for line in result.counterexample.explanation if line != result.coverage]
        lines += ["", regression_test(result)]
    raise AssertionError("\n".join(lines))


@any_length()
def verify_on(
    function: Callable[..., Any],
    graph: TaskGraph,
    biases: Biases,
    *,
    reward: Number | None = None,
    fees: Fees | None = None,
    subgraph: Iterable[Edge] | None = None,
    choices: Mapping[str, Sequence[Edge]] | None = None,
    parameters: Mapping[str, Number] | None = None,
) -> None:
    """Raise AssertionError if a decorated function breaks its promise, or misbehaves, on this one input.

    For a rule, `choices` is a way to break its ties that is tried first, as a counterexample records it.
    Each of its `parameters` that is given no value is tried at several.
    """
    __tracebackhide__ = True
    judge = claim_of(function).judge
    if judge is None:
        raise InputError(f"{function.__name__} cannot be judged on one input")
    kept = None if subgraph is None else tuple(getattr(subgraph, "edges", subgraph))
    given = Instance(graph, as_biases(biases), fees=cast(Any, fees or {}), reward=cast(Any, reward))
    (instance,) = as_examples(replace(given, subgraph=kept, parameters=cast(Any, parameters or {})))
    insist_on_known(function.__name__, getattr(judge, "parameters", ()), instance.parameters)
    try:
        with suppress(PremiseUnmet):
            if found := judge(replace(instance, choices={k: tuple(x) for k, x in (choices or {}).items()})):
                raise AssertionError("\n".join(found.explanation))
    except CheckedCodeError as error:
        raise AssertionError(error.message) from error.__cause__


def as_tests(*functions: Callable[..., Any], **options: Any) -> Any:
    """One pytest test for each function: `test_claims = pb.as_tests(my_fees)`. `options` go to `verify`."""
    import pytest

    if not functions:
        raise InputError("as_tests needs at least one function")
    _check_level(options.get("require"))

    @pytest.mark.parametrize("function", functions, ids=[claim_of(f).name for f in functions])
    def test(function: Callable[..., Any]) -> None:
        __tracebackhide__ = True
        verify(function, **options)

    return test


def _check_level(require: object) -> None:
    if require is not None and require not in LEVELS:
        raise InputError(f"require is {shown(require)}; the levels are {', '.join(LEVELS)}")
