"""Search for the hints of the approximation claims from nothing, and replace the ones that are kept."""

from __future__ import annotations

import json

from pbverify.algorithms.approx import paper_rule
from pbverify.proof.rule_theorem import theorem_of
from pbverify.proof.search.invariants import attempts
from pbverify.proof.search.stored import Hints

RULES = {
    f"{model}-approx{'-sharp' * sharp}": paper_rule(model, sharp=sharp)
    for model in ("uncertain", "variable")
    for sharp in (False, True)
}


def found(name: str) -> Hints:
    *_, last = attempts(theorem_of(RULES[name]))
    if not isinstance(last, Hints):
        raise last
    return last


def _text(hints: Hints) -> str:
    """JSON with a line for each hint."""
    data = hints.to_json()
    lists = (
        f'"{key}": [\n' + ",\n".join(map(json.dumps, data[key])) + "\n]" for key in ("invariants", "facts")
    )
    return f'{{"format": {data["format"]}, {", ".join(lists)}}}\n'


if __name__ == "__main__":
    from pathlib import Path

    for name in RULES:
        Path(f"pbverify/paper/approximation/hints/{name}.json").write_text(_text(found(name)))
