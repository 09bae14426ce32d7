"""What a verdict covers, in full and in few words.

A short form is built from the evidence and may say less than the full one. Text is never cut off, because
its end may hold a limit.
"""

from __future__ import annotations

import re

from pbverify.claims import Evidence, Result
from pbverify.report.lines import counted

_WHOLE = re.compile(r"every DAG, all real costs, biases and ties(, given \d+ assumed facts?)?")


def full_coverage(result: Result) -> str:
    """The result's own words, which must own up to the facts that it assumes."""
    return result.coverage + ("" if "assumed" in result.coverage else _assumed(result))


def coverages(result: Result) -> list[str]:
    """Ways to say what `result` covers, from the fullest to the shortest."""
    said = result.verdict, result.coverage.removesuffix(result.caveat)
    deciding = next((e for e in result.evidence if (e.verdict, e.coverage) == said), None)
    short = _short_forms(result, deciding) if deciding else []
    return [full_coverage(result), *(form + result.caveat + _assumed(result) for form in short)]


def _assumed(result: Result) -> str:
    count = sum(hypothesis.kind == "assumed" for hypothesis in result.hypotheses)
    return f"; {counted(count, 'assumed fact')}" if count and result.verdict in ("proved", "holds") else ""


def _short_forms(result: Result, evidence: Evidence) -> list[str]:
    if evidence.brief:
        return [evidence.brief]
    if result.verdict == "refuted" and result.counterexample and evidence.engine != "instance":
        size = f"on {len(result.counterexample.instance.graph.nodes)} nodes"
        return [f"counterexample {size}", size]
    # Any other wording of a proof's coverage may hold a limit.
    if result.verdict == "proved" and _WHOLE.fullmatch(evidence.coverage):
        return [f"every DAG, {_biases(result, evidence)}"]
    if (evidence.engine, result.verdict) == ("bounded", "holds") and evidence.max_nodes and evidence.biases:
        # Only the symbolic engine lists its bias sets, and it takes one naming and listing of each graph.
        order = "" if evidence.biases == "all" else " in one order"
        return [f"up to {evidence.max_nodes} nodes{order}, {_biases(result, evidence)}"]
    return []


def _biases(result: Result, evidence: Evidence) -> str:
    if isinstance(evidence.biases, tuple):
        sets = evidence.biases
        return f"B = {{{sets[0]}}}" if len(sets) == 1 else f"{len(sets)} bias sets"
    return f"B = {{{result.claim.biases}}}" if result.claim.biases else "all biases"
