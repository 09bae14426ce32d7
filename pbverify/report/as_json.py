"""Results as JSON values. Exact numbers are strings; counts and seconds are numbers."""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from pbverify.claims import Claim, Evidence, Result
from pbverify.model.verifiers import Analysis, Witness

if TYPE_CHECKING:
    from pbverify.algorithms.optimum import Optimum
    from pbverify.algorithms.price import Price

Json = dict[str, Any]


def claim_json(claim: Claim) -> Json:
    return {
        "claim": claim.name,
        "statement": claim.statement,
        "place": claim.place,
        "expected": claim.expected,
        "engines": claim.engines,
    }


def result_json(result: Result) -> Json:
    from pbverify.user.regression import regression_test

    data = claim_json(result.claim) | {
        "verdict": result.verdict,
        "coverage": result.coverage,
        "evidence": [_evidence_json(evidence) for evidence in result.evidence],
        "notes": list(result.notes),
        "hypotheses": list(map(asdict, result.hypotheses)),
    }
    if found := result.counterexample:
        data["counterexample" if result.verdict == "refuted" else "input"] = found.instance.to_json()
        data["explanation"] = list(found.explanation)
    if result.lean:
        data["lean"] = result.lean
    if result.file:
        data["file"] = str(result.file)
    if result.verdict == "refuted" and (test := regression_test(result)):
        data["regression_test"] = test
    return data


def _evidence_json(evidence: Evidence) -> Json:
    data: Json = {
        "engine": evidence.engine,
        "verdict": evidence.verdict,
        "seconds": round(evidence.seconds, 3),
        "coverage": evidence.coverage,
    }
    if evidence.engine == "bounded":
        data |= {"max_nodes": evidence.max_nodes or 0, "biases": evidence.biases or []}
    if evidence.steps:
        data["steps"] = list(map(asdict, evidence.steps))
    return data | ({"details": dict(evidence.details)} if evidence.details else {})


def analysis_json(analysis: Analysis) -> Json:
    instance = analysis.instance
    data: Json = {
        "bias": str(instance.biases),
        "model": instance.model,
        "required_reward": str(analysis.required_reward),
        "hardest": _walk_json(analysis.hardest),
    }
    if instance.reward is not None:
        data |= {"reward": str(instance.reward), "motivating": analysis.motivating}
    if analysis.witness:
        data["witness"] = _walk_json(analysis.witness) | {"quits_at": str(analysis.witness.quits_at)}
    return data


def _walk_json(witness: Witness) -> Json:
    return {key: list(map(str, getattr(witness, key))) for key in ("walk", "biases", "perceived")}


def optimum_json(optimum: Optimum) -> Json:
    return {"lower": str(optimum.lower), "upper": str(optimum.upper), "attained": optimum.attained}


def price_json(price: Price) -> Json:
    return {
        "price": {"lower": str(price.lower), "upper": str(price.upper)},
        "optimum": optimum_json(price.optimum),
        "known_bias_optimum": {"lower": str(price.known[0]), "upper": str(price.known[1])},
    }
