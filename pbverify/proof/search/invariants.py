"""Complete a theorem with invariants and order facts, so that the kernel can prove it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from pbverify.notes import note
from pbverify.proof.search.clues import Clues
from pbverify.proof.search.guesses import Guess, Guesses, observe
from pbverify.proof.search.houdini import Houdini, Target
from pbverify.proof.search.order_facts import Learner
from pbverify.proof.search.samples import sampled_nodes, starting_points
from pbverify.proof.search.stored import Hints, Invariant
from pbverify.proof.search.stuck import Stuck
from pbverify.proof.theorem import Theorem
from pbverify.trusted.constraints import EachNode
from pbverify.trusted.terms import or_

_LEVELS = ((3, 3), (2, 12), (3, 10), (3, 30), (4, 8))  # the most numbers in a sum, and the most scalars


def attempts(theorem: Theorem) -> Iterator[Hints | Stuck]:
    """What comes of each search, with ever more guesses. Hints are the last item, if there are any.

    The user's lemmas come first. One that gets no proof is left out.
    """
    known = Hints((), ())
    for number, lemma in enumerate(theorem.lowered.lemmas if theorem.lowered else ()):
        *_, last = _searches(replace(theorem, goal=lemma, obligations=()), known)
        if isinstance(last, Hints):
            known = last._replace(invariants=(*last.invariants, number))
        else:
            note(f"The {lemma.name} is not used. {last.described(theorem)}")
    yield from _searches(theorem, known)


def _searches(theorem: Theorem, known: Hints) -> Iterator[Hints | Stuck]:
    if theorem.lowered is None:
        raise ValueError(f"{theorem.name} is not that of a rule, so it gives no clues")
    given = tuple(EachNode(lemma.at) for lemma in known.complete(theorem).invariants)
    learner = Learner(replace(theorem, constraints=theorem.constraints + given))
    clues, tried = Clues(theorem, theorem.lowered, learner.units), set()
    points = starting_points(clues)
    observations = [observe(clues, sampled_nodes(clues, points, few=True))]
    for level, (width, scalars) in enumerate(_LEVELS):
        guesses = Guesses(clues, width, scalars)
        if not level:
            guesses.alive[[not guard.plain for guard in clues.guards]] = False
        if (size := int(guesses.alive.sum())) in tried and level + 1 < len(_LEVELS):
            continue
        tried.add(size)
        if len(tried) == (1 if learner.units.has_products else 2):  # its queries cost more than samples
            observations.append(observe(clues, sampled_nodes(clues, points, few=False)))
        for seen in observations:
            guesses.sift(seen)
        try:
            uses = Houdini(learner.theorem, guesses, learner, points).solve()
        except Stuck as stuck:
            yield replace(stuck, clues=clues, is_doubtful=len(tried) > 1 or level + 1 == len(_LEVELS))
        else:
            invariants = [_invariant(guesses, group) for group in _in_order(guesses, uses)]
            facts, nonlinear = (*known.facts, *learner.needed), known.nonlinear or learner.nonlinear
            yield Hints((*known.invariants, *invariants), facts, nonlinear)
            return


def _in_order(guesses: Guesses, uses: Mapping[Guess, set[Target]]) -> list[tuple[Guess, ...]]:
    """The groups of guesses that need one another, each after those that it uses."""
    below = {
        guess: {known for known in used if isinstance(known, Guess)} | {guess} for guess, used in uses.items()
    }
    for middle in below:
        for reached in (reached for reached in below.values() if middle in reached):
            reached |= below[middle]
    groups = {
        tuple(
            sorted((x for x in below[guess] if guess in below[x]), key=lambda x: (guesses.complexity(x), x))
        )
        for guess in below
    }
    return sorted(
        groups, key=lambda x: (guesses.forward[x[0].guard], len(below[x[0]]), guesses.complexity(x[0]), x)
    )


def _invariant(guesses: Guesses, group: Sequence[Guess]) -> Invariant:
    vias = dict.fromkeys(guesses.clues.guards[guess.guard].via for guess in group)
    via = None if None in vias else or_(*(via for via in vias if via is not None))
    return Invariant(tuple(map(guesses.formula, group)), via)
