"""Complete a theorem with invariants and order facts, so that the kernel can prove it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from pbverify.proof.kernel import step_formulas
from pbverify.proof.language import Clues, Theorem
from pbverify.proof.search.guesses import Guess, Guesses, observe
from pbverify.proof.search.houdini import Houdini, Stuck, Target
from pbverify.proof.search.order_facts import Learner, Query
from pbverify.proof.search.samples import sampled_nodes
from pbverify.proof.search.stored import Invariant, lemmas_of
from pbverify.smt.terms import or_

_LEVELS = ((2, 12), (3, 10), (3, 30), (4, 8))  # the most numbers in a sum, and the most scalars


def find_invariants(theorem: Theorem, clues: Clues) -> tuple[list[Invariant], Theorem]:
    """The invariants, and the theorem with them and their order facts. Raises Stuck."""
    learner, tried = Learner(theorem), set()
    observations = observe(clues, sampled_nodes(theorem, clues))
    for width, scalars in _LEVELS:
        guesses = Guesses(clues, width, scalars)
        if guesses.rows.shape in tried:
            continue
        tried.add(guesses.rows.shape)
        guesses.sift(observations)
        try:
            uses = Houdini(theorem, guesses, learner, clues.points).solve()
        except Stuck as failure:
            stuck = failure
            continue
        invariants = [_invariant(guesses, group) for group in _in_order(guesses, uses)]
        return invariants, replace(
            theorem, invariants=lemmas_of(invariants, theorem), order_facts=learner.needed
        )
    raise stuck


def with_order_facts(theorem: Theorem) -> Theorem | None:
    """`theorem` with the order facts that its steps need, or None if one of them fails."""
    learner, lemmas = Learner(theorem), (*theorem.invariants, *theorem.goals)
    for index, lemma in enumerate(lemmas):
        near, formulas = step_formulas(theorem.exact_rules, lemmas[:index], lemma)
        query = Query(learner, near.nodes, near.edges)
        query.add(formulas)
        if query.check().status != "unsat":
            return None
    return replace(theorem, order_facts=learner.needed)


def _in_order(guesses: Guesses, uses: Mapping[Guess, set[Target]]) -> Iterator[list[Guess]]:
    """The groups of guesses that need one another, each after those that it uses."""
    import networkx as nx

    graph: nx.DiGraph[Guess] = nx.DiGraph()
    graph.add_nodes_from(sorted(uses))
    graph.add_edges_from(
        (known, guess) for guess in uses for known in uses[guess] if isinstance(known, Guess)
    )
    groups = nx.condensation(graph)
    members = {group: sorted(groups.nodes[group]["members"], key=guesses.complexity) for group in groups}
    order = nx.lexicographical_topological_sort(
        groups,
        key=lambda g: (
            bool(guesses.forward[members[g][0].guard]),
            guesses.complexity(members[g][0]),
            members[g],
        ),
    )
    return (members[group] for group in order)


def _invariant(guesses: Guesses, group: Sequence[Guess]) -> Invariant:
    vias = dict.fromkeys(guesses.clues.guards[guess.guard][1] for guess in group)
    via = None if None in vias else or_(*(via for via in vias if via is not None))
    return Invariant(tuple(map(guesses.formula, group)), via)
