"""A claim's verdict from the evidence of its engines."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import combinations

from pbverify.claims import Claim, Evidence, Result, Verdict
from pbverify.model.graph import node_names
from pbverify.model.instance import Instance

_PRECEDENCE: tuple[Verdict, ...] = ("error", "refuted", "vacuous", "proved", "unknown", "holds", "tested")
_NAMED_FLOATS = 10


def decide(claim: Claim, evidence: Sequence[Evidence], *, insist: Collection[str] = ()) -> Result:
    """Weigh the evidence, of which there is at least one piece.

    An engine that cannot follow the claim counts as `unknown` if it is alone or if the user `insist`ed on it.
    """
    ignore = any(piece.applicable for piece in evidence)
    # A premise that no sampled instance met may just be rare, as another engine's success shows.
    met = any(piece.verdict in ("proved", "holds", "tested") for piece in evidence)
    weighed = [
        (piece.verdict if piece.applicable else "unknown", piece)
        for piece in evidence
        if (piece.applicable or piece.engine in insist or not ignore)
        and not (met and (piece.engine, piece.verdict) == ("sample", "vacuous"))
    ]
    verdict, deciding = min(weighed, key=lambda pair: _PRECEDENCE.index(pair[0]))
    coverage, found = deciding.coverage, deciding.counterexample
    if verdict == "refuted":
        for other in evidence:
            if other.verdict == "proved" or (found and _covers(other, found.instance)):
                verdict = "error"
                coverage = (
                    f"the engines contradict each other: {other.engine} says {other.verdict} "
                    f"({other.coverage}), and {deciding.engine} has a confirmed counterexample"
                )
    caveat = _no_proof(claim, evidence) * (verdict in ("holds", "tested"))
    caveat += _readings(claim, [deciding] if found else evidence)
    return Result(claim, verdict, tuple(evidence), coverage + caveat, found, caveat=caveat)


def _no_proof(claim: Claim, evidence: Sequence[Evidence]) -> str:
    """A user's rule could have been proved, so a weaker verdict is a reason to doubt it."""
    if not claim.origin or "induction" not in claim.engines:
        return ""
    tried = any(piece.engine == "induction" and piece.details.get("tried", True) for piece in evidence)
    return f"; no proof was {'found' if tried else 'tried'}"


def _readings(claim: Claim, evidence: Sequence[Evidence]) -> str:
    floats = list(dict.fromkeys([*claim.floats, *(x for piece in evidence for x in piece.floats)]))
    more = f" and {len(floats) - _NAMED_FLOATS} more" * (len(floats) > _NAMED_FLOATS)
    return f"; reading {', '.join(floats[:_NAMED_FLOATS])}{more}" * bool(floats)


def _covers(evidence: Evidence, instance: Instance) -> bool:
    """Whether `instance` is within the bounds that were finished, even if the engine then stopped."""
    graph = instance.graph
    if len(graph.nodes) > (evidence.max_nodes or 0):
        return False
    # A user's function is covered for one naming and listing of each graph, and may break ties by either.
    listed = [edge for edge in combinations(node_names(len(graph.nodes)), 2) if edge in graph.edges]
    if (evidence.one_order or evidence.biases != "all") and listed != list(graph.edges):
        return False
    return evidence.biases == "all" or str(instance.bias) in (evidence.biases or ())
