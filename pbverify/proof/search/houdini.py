"""Find invariants among the guesses, by Houdini's method driven from the goal.

All guesses are supposed true. To prove a goal or a guess, the solver is given only those that its models
break. A model that breaks none is a real failure of the step, and removes every guess that fails with it.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import product

from pbverify.proof.search.guesses import Guess, Guesses
from pbverify.proof.search.order_facts import Learner, Query
from pbverify.proof.search.stuck import Stuck
from pbverify.proof.theorem import Theorem
from pbverify.smt.probe import Batch, Model, Reply
from pbverify.trusted.constraints import Lemma
from pbverify.trusted.kernel import Neighbourhood
from pbverify.trusted.places import Template, Vertex, any_node
from pbverify.trusted.terms import Variable, implies, not_

_MAX_QUERIES, _MORE_POINTS = 600, 7

Target = Guess | Lemma
Point = Mapping[str, Fraction]


class Step:
    """The induction step in one direction. It is asked at a point, or with None for all scalars."""

    def __init__(self, learner: Learner, guesses: Guesses, *, forward: bool) -> None:
        self.learner, self.guesses = learner, guesses
        self.near = Neighbourhood(learner.theorem.essential, forward=forward)
        self._base = Batch(self.near.formulas(), learner.scratch)
        self._batches: dict[str, Batch] = {}
        self._queries: dict[int, Query] = {}

    def where(self, known: Target, target: Target) -> list[Vertex]:
        """Where a proof of `target` may use `known`: all over if it is proved earlier, else by induction."""
        rank, own = _rank(self.guesses, known), _rank(self.guesses, target)
        if rank == own == 2:
            return self.near.assumed if known is target else self.near.nodes
        return self.near.nodes if rank < own else self.near.assumed if rank == own else []

    def check(
        self, target: Target, given: Sequence[Target], point: Point | None
    ) -> tuple[Reply, set[Target]]:
        """The reply, and what of `given` an `unsat` needs."""
        if id(point) not in self._queries:
            self._queries[id(point)] = Query(self.learner, self.near.nodes, self.near.edges, point)
            self._queries[id(point)].add(self._base)
        query, failure = self._queries[id(point)], f"${_name(target)}.fails"
        switches = {f"${_name(x)}.{len(nodes)}": x for x in given if (nodes := self.where(x, target))}
        for switch, known in (switches | {failure: target}).items():
            if switch not in self._batches:
                at = self._template(known)
                holds = (implies(u.present, at(u)) for u in self.where(known, target))
                formulas = [not_(at(self.near.node))] if switch == failure else holds
                self._batches[switch] = Batch(formulas, self.learner.scratch)
            if switch not in query:
                query.add(self._batches[switch], switch)
        reply = query.check([failure, *switches])
        return reply, {switches[switch] for switch in reply.core if switch in switches}

    def broken(self, model: Model, target: Target) -> list[Guess]:
        """A guess of each direction that `model` breaks where it may be used."""
        found = []
        for forward in {bool(way) for way in self.guesses.forward}:
            some = Guess(list(self.guesses.forward).index(forward), 0)
            found.append(self.guesses.most_broken(model, self.where(some, target), forward=forward))
        return [guess for _, guess in sorted(filter(None, found))[-1:]]

    def _template(self, target: Target) -> Template[Vertex]:
        return Template(
            target.at if isinstance(target, Lemma) else lambda v: implies(*self.guesses.formula(target)),
            any_node(),
        )


class Houdini:
    def __init__(self, theorem: Theorem, guesses: Guesses, learner: Learner, points: Sequence[Point]) -> None:
        self.theorem, self.guesses, self.learner = theorem, guesses, learner
        self.points: list[Point | None] = list(points)
        if learner.units.has_products:  # a point would not make the steps linear
            self.points = [None]
        self.uses: dict[tuple[Target, int], set[Target]] = {}  # what the proof at each point needs
        # A proof can often do without the signs at each point, but only by multipliers of a high degree.
        self.signs = guesses.signs()
        self.offered = list(self.signs)
        self.queries, self._most_points = 0, len(points) + _MORE_POINTS
        self._steps: dict[bool, Step] = {}

    def solve(self) -> dict[Guess, set[Target]]:
        """Guesses that prove the goals for every bias, each with those that its own step uses."""
        while True:
            self._close()
            self._thin_out()
            if (uses := self._for_all_biases()) is not None:
                return uses

    def _for_all_biases(self) -> dict[Guess, set[Target]] | None:
        """None if a step fails. The search then goes on at the biases where it does, which is cheaper."""
        self.learner.used.clear()
        self.learner.nonlinear = False
        uses: dict[Target, set[Target]] = {}
        needed: list[Target] = list(self.theorem.goals)
        for target in needed:
            reply, uses[target] = self._step(target).check(target, self._given(target, self.offered), None)
            if reply.status == "sat" and len(self.points) < self._most_points:
                near, model = self._step(target).near, reply.model
                point = {name: model[name] for name in self.learner.units.scalars}
                local = (Variable(k, v.label) for k in self.theorem.local_biases for v in near.nodes)
                self.points.append(
                    point | {"k": model["k"] or model["kb"]} | {x: model[x] for x in local if model[x]}
                )
                return None
            if reply.status != "unsat":
                self._give_up(target, self._step(target), reply)
                return None
            needed += sorted(
                known for known in uses[target] if isinstance(known, Guess) and known not in needed
            )
        return {guess: used for guess, used in uses.items() if isinstance(guess, Guess)}

    def _needed(self) -> list[Target]:
        found: list[Target] = [*self.theorem.goals, *filter(self.guesses.is_alive, self.signs)]
        for target in found:
            used = {
                known for point in range(len(self.points)) for known in self.uses.get((target, point), ())
            }
            found += sorted(known for known in used if isinstance(known, Guess) and known not in found)
        return found

    def _close(self) -> None:
        """Prove all that is needed at each point, the earlier points first."""
        while True:
            todo = product(range(len(self.points)), reversed(self._needed()))
            point, target = next(((p, t) for p, t in todo if (t, p) not in self.uses), (0, None))
            if target is None:
                return
            self._prove(target, point)

    def _prove(self, target: Target, point: int) -> None:
        step = self._step(target)
        while True:
            self.queries += 1
            reply, used = step.check(target, self._given(target, self.offered), self.points[point])
            if reply.status == "unsat":
                self.uses[target, point] = used
                return
            more = step.broken(reply.model, target) if reply.status == "sat" else []
            if (
                not (more := [guess for guess in more if guess not in self.offered])
                or self.queries > _MAX_QUERIES
            ):
                break
            self.offered += more
        self._give_up(target, step, reply)

    def _give_up(self, target: Target, step: Step, reply: Reply) -> None:
        if isinstance(target, Lemma):
            raise Stuck(target, step.near, reply.model if reply.status == "sat" else None)
        if reply.status == "sat":
            self.guesses.drop_broken(reply.model, step.near.node, target)
        self.guesses.drop(target)
        self.offered = [guess for guess in self.offered if self.guesses.is_alive(guess)]
        alive = {*self.offered, *self.theorem.goals}
        self.uses = {key: used for key, used in self.uses.items() if alive >= {key[0], *used}}

    def _thin_out(self) -> None:
        """Drop each guess that the others can do without, the most complex first."""
        guesses = [
            target for target in self._needed() if isinstance(target, Guess) and target not in self.signs
        ]
        for spare in sorted(guesses, key=self.guesses.complexity, reverse=True):
            needed = self._needed()
            rest, proofs = [t for t in needed if isinstance(t, Guess) and t != spare], {}
            for (target, point), used in self.uses.items():
                if spare in used and target != spare and target in needed:
                    reply, proofs[target, point] = self._step(target).check(
                        target, self._given(target, rest), self.points[point]
                    )
                    if reply.status != "unsat":
                        break
            else:
                self.uses |= proofs
        needed = self._needed()
        self.offered = [target for target in needed if isinstance(target, Guess)]
        self.uses = {key: used for key, used in self.uses.items() if key[0] in needed}

    def _given(self, target: Target, guesses: Sequence[Guess]) -> list[Target]:
        goals = self.theorem.goals
        return [*guesses, *(goals[: goals.index(target) + 1] if isinstance(target, Lemma) else ())]

    def _step(self, target: Target) -> Step:
        forward = target.via is not None if isinstance(target, Lemma) else _rank(self.guesses, target) == 1
        if forward not in self._steps:
            self._steps[forward] = Step(self.learner, self.guesses, forward=forward)
        return self._steps[forward]


def _rank(guesses: Guesses, target: Target) -> int:
    """Backward invariants are proved first, then forward ones, then the goals."""
    return 2 if isinstance(target, Lemma) else int(guesses.forward[target.guard])


def _name(target: Target) -> str:
    return (
        f"{target.guard}.{target.row}"
        if isinstance(target, Guess)
        else re.sub(r"\W", "_", target.name, flags=re.ASCII)
    )
