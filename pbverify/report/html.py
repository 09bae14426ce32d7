"""The report for a referee: one HTML page that needs nothing else."""

from __future__ import annotations

import platform
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from importlib import metadata
from typing import TYPE_CHECKING, Any

from pbverify import __version__
from pbverify.claims import Evidence, Result
from pbverify.errors import InputError
from pbverify.model.instance import Instance
from pbverify.report.coverage import full_coverage
from pbverify.report.lines import choice_lines, repetition_lines
from pbverify.report.pictures.diagram import diagram
from pbverify.report.pictures.plots import price_scene
from pbverify.report.pictures.scene import Scene
from pbverify.report.pictures.svg import as_svg
from pbverify.report.proof_outline import HEADINGS, hypotheses_by_kind
from pbverify.report.screen import FORMULA
from pbverify.report.text import visible
from pbverify.wording import any_length

if TYPE_CHECKING:
    from jinja2 import Environment

_SURPRISES, _OWN = "Not as expected", "Your claims"
_MISPRINTS, _SHARPER = "Wrong as printed", "Sharper than the paper"
_TEMPTING, _CONFIRMED = "Tempting, but false", "The paper's claims, with its slips repaired"
_PACKAGES = ("z3-solver", "cvc5", "hypothesis", "highspy", "networkx")


def report_page(results: Sequence[Result], *, command: str, seed: int) -> str:
    """The page on `results`: the findings, the evidence, how to repeat the run, and the paper's index."""
    from pbverify.paper.index import RESULTS

    anchored = [(f"claim-{i}", result) for i, result in enumerate(results, 1)]
    # A user's claim may bear the name of a built-in one, and then says nothing about the paper.
    built_in = {result.claim.name: (anchor, result) for anchor, result in anchored if not result.claim.origin}
    cited = dict(built_in[name] for entry in RESULTS for name in entry.claims if name in built_in)
    skipped = [entry for entry in RESULTS if entry.claims and built_in.keys().isdisjoint(entry.claims)]
    beyond = {name for entry in RESULTS if entry.label.startswith("Beyond") for name in entry.claims}
    findings = {
        title: [(anchor, result) for anchor, result in anchored if _finding(result, beyond) == title]
        for title in (_SURPRISES, _MISPRINTS, _SHARPER, _OWN, _TEMPTING, _CONFIRMED)
    }
    return fragment(
        "page.html",
        results=anchored,
        findings={title: group for title, group in findings.items() if group},
        counts=Counter(result.verdict for result in results),
        entries=[entry for entry in RESULTS if entry not in skipped],
        skipped=skipped,
        built_in=built_in,
        cited=cited.items(),
        others=[(anchor, result) for anchor, result in anchored if anchor not in cited],
        command=command,
        seed=seed,
        versions=_versions(),
    )


def _finding(result: Result, beyond: set[str]) -> str:
    """The heading under which `result` opens the page."""
    claim = result.claim
    if not result.as_expected:
        return _SURPRISES
    if claim.origin:
        return _OWN
    if not claim.expected:
        return _MISPRINTS if claim.name.endswith("-as-printed") else _TEMPTING
    return _SHARPER if claim.name in beyond else _CONFIRMED


@any_length()
def fragment(template: str, **values: object) -> str:
    """A template, filled in. The styles of one for a notebook reach nothing outside it."""
    return _templates().get_template(template).render(values)


@cache
def _templates() -> Environment:
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader("pbverify.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_printable,
    )
    environment.globals.update(
        coverage=full_coverage,
        choices=choice_lines,
        repetition=repetition_lines,
        hypotheses=hypotheses_by_kind,
        headings=HEADINGS,
        pieces=FORMULA.split,
        picture=_picture,
        family=_family,
        prices=lambda rows: _figure(price_scene(rows)),
    )
    return environment


def _printable(value: object) -> object:
    if hasattr(value, "__html__"):
        return value
    return "\n".join(map(visible, str(value).split("\n")))


def _picture(instance: Instance) -> dict[str, Any]:
    try:
        return _figure(diagram(instance))
    except InputError as error:
        return {"refusal": str(error)}


def _figure(scene: Scene) -> dict[str, Any]:
    return {"svg": as_svg(scene), "width": round(scene.width)}


def _family(evidence: Evidence) -> list[dict[str, Any]]:
    """The members of a family whose prices `evidence` computed."""
    members = evidence.details.get("members", ())
    return [member for member in members if {"a", "nodes", "price", "limit"} <= member.keys()]


def _versions() -> dict[str, str]:
    versions = {"pbverify": __version__}
    for package in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):  # cvc5 is optional
            versions[package] = metadata.version(package)
    return versions | {"Python": platform.python_version()}
