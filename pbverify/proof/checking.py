"""Hand a theorem to the kernel, once an instance is known to meet its premises."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

from pbverify.proof.theorem import Theorem
from pbverify.proof.unrolling import find_witness
from pbverify.trusted import kernel
from pbverify.trusted.constraints import Fact, Lemma

_WITNESS_NODES = (4, 2, 3, 8, 16)  # a premise may well ask for a short walk, or a long one


class Judgement(NamedTuple):
    name: str
    statement: str
    verdict: Literal["proved", "unknown", "vacuous"]


def prove(theorem: Theorem) -> Iterator[Judgement]:
    """Judge each step in turn, and stop at the first that fails. The theorem is proved if none does."""
    given = theorem.name, theorem.biases, [x for x in theorem.constraints if x not in theorem.spare]
    sizes = _WITNESS_NODES[: None if theorem.lowered else 1]
    size = next((size for size in sizes if find_witness(theorem, size)), None)
    witness = f"an instance on {size or sizes[0]} nodes meets them"
    if size is None:
        never = replace(theorem.goal, name="premises", then=lambda v: False)
        ((_, vacuous),) = kernel.prove(*given, (), [never])
        yield Judgement("premises", witness, "vacuous" if vacuous else "unknown")
        return
    yield Judgement("premises", witness, "proved")
    lemmas, nonlinear = (
        (*theorem.invariants, *theorem.goals),
        theorem.essential if theorem.nonlinear else None,
    )
    for step, valid in kernel.prove(*given, theorem.order_facts, lemmas, nonlinear):
        name = step.name if isinstance(step, Lemma) else f"order fact {theorem.order_facts.index(step) + 1}"
        yield Judgement(name, step.statement, "proved" if valid else "unknown")


def doubtful_fact(theorem: Theorem) -> Fact | None:
    """The first of the facts that need a proof and do not get one."""
    facts = (fact for fact in theorem.order_facts if isinstance(fact, Fact))
    return next((fact for fact in facts if not kernel.is_valid(theorem.name, theorem.biases, fact)), None)
