"""Complete a theorem with invariants and order facts, so that the kernel can prove it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from pbverify.proof.language import Theorem
from pbverify.proof.search.guesses import Guess, Guesses, observe
from pbverify.proof.search.houdini import Houdini, Target
from pbverify.proof.search.order_facts import Learner
from pbverify.proof.search.samples import sampled_nodes, turning_points
from pbverify.proof.search.stored import Hints, Invariant
from pbverify.proof.search.stuck import Stuck
from pbverify.smt.terms import or_

_LEVELS = ((3, 3), (2, 12), (3, 10), (3, 30), (4, 8))  # the most numbers in a sum, and the most scalars


def attempts(theorem: Theorem) -> Iterator[Hints | Stuck]:
    """What comes of each search, with ever more guesses. Hints are the last item, if there are any."""
    learner, tried, clues = Learner(theorem), set(), theorem.clues
    if clues is None:
        raise ValueError(f"{theorem.name} has no clues to search with")
    observations = observe(clues, sampled_nodes(theorem, clues))
    points = [*turning_points(clues), *clues.points]
    for width, scalars in _LEVELS:
        guesses = Guesses(clues, width, scalars)
        if (width, scalars) == _LEVELS[0]:
            guesses.alive[[not plain for plain in clues.plain]] = False
        if (size := int(guesses.alive.sum())) in tried:
            continue
        tried.add(size)
        guesses.sift(observations)
        try:
            uses = Houdini(theorem, guesses, learner, points).solve()
        except Stuck as stuck:
            yield stuck
        else:
            invariants = [_invariant(guesses, group) for group in _in_order(guesses, uses)]
            yield Hints(invariants, learner.needed, learner.nonlinear)
            return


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
