"""A user's rule as a claim. Nothing of hers runs here: the engines trace it, in their workers."""

from __future__ import annotations

import inspect
import sys
from contextlib import redirect_stdout
from dataclasses import dataclass
from functools import cached_property
from types import FunctionType
from typing import TYPE_CHECKING, cast

from pbverify.claims import Claim
from pbverify.engines.climb import Climb
from pbverify.engines.rule_bounded import RuleBounded
from pbverify.engines.rule_proof import RuleProof
from pbverify.engines.sample import Sample
from pbverify.errors import BadDefinition
from pbverify.model.instance import Instance
from pbverify.notes import collecting, floats_read, note, record_float
from pbverify.trusted.branches import Untraceable
from pbverify.trusted.rule import IllFormed, Rule, name_of
from pbverify.trusted.tree import Cases, Kind
from pbverify.user.broken_promise import promise_in_words
from pbverify.user.code import UserCode
from pbverify.user.fingerprint import Fingerprint
from pbverify.user.own_files import line_at
from pbverify.user.rule_judge import RuleJudge
from pbverify.user.watchdog import Expired, watchdog

if TYPE_CHECKING:
    from pbverify.proof.theorem import Theorem
    from pbverify.trusted.goals import Lowered

_KNOWN_NODES, _TRACE_SECONDS = 110, 10
_CHANGED = (
    "reads a value that was changed in an installed package, or that a worker's copy does not keep; "
    "pass your own as an argument, and write the package's as `package.name`"
)


def rule_claim(rule: Rule, patience: float, examples: tuple[Instance, ...]) -> Claim:
    code = UserCode(cast(FunctionType, rule.function))
    judge = RuleJudge(rule, code, patience)
    return Claim(
        name=rule.name,
        statement=_statement(rule),
        place=code.place,
        methods=(
            RuleProof(TracedRule(judge)),
            Sample(rule.model, known_nodes=_KNOWN_NODES),
            RuleBounded(TracedRule(judge)),
            Climb(judge, seeds=20, work=2000, opening=()),
        ),
        judge=judge,
        biases=rule.biases,
        origin=code.file,
        examples=examples,
    )


@dataclass(frozen=True)
class TracedRule:
    """Calling it gives the rule's theorem, or what cannot be followed and where. It is traced once.

    A copy has in `meant` the original's fingerprint.
    """

    judge: RuleJudge
    meant: str | None = None

    def __call__(self) -> Theorem | str:
        theorem, notes, floats = self._traced
        for reading in floats:
            record_float(reading)
        for sentence in notes:
            note(sentence)
        return theorem

    def __getstate__(self) -> object:
        return {"judge": self.judge, "meant": Fingerprint(self.judge.rule).digest}

    @cached_property
    def _traced(self) -> tuple[Theorem | str, list[str], dict[str, None]]:
        from pbverify.proof.rule_theorem import theorem_of

        code, seconds = self.judge.code, max(self.judge.patience, _TRACE_SECONDS)
        with collecting() as notes, floats_read() as floats:
            try:
                with redirect_stdout(sys.stderr), watchdog(seconds):
                    theorem = theorem_of(self.judge.rule)
            except Untraceable as refusal:
                inside = [line for line in refusal.lines if code.reaches(*line)]
                return f"{refusal.what}, at {line_at(*inside[0]) if inside else code.place}", notes, floats
            except Expired as error:
                return (
                    f"code that runs for more than {seconds:g} s, at {code.failing_line(error)}",
                    notes,
                    floats,
                )
            except IllFormed as error:
                raise self.judge.refusal(error) from None
        fingerprint = Fingerprint(self.judge.rule)
        if self.meant not in (None, fingerprint.digest):
            raise BadDefinition(f"{code.place}: {self.judge.rule.name} {_CHANGED}")
        if fingerprint.has_set:
            notes.append("It reads a set, and is checked for one order of it, which may not be yours.")
        tree = cast("Lowered", theorem.lowered).tree
        if tree.agent and Kind.EDGE not in cast(Cases, tree.definitions[tree.agent]).kinds:
            notes.append(
                "The agent never gives an edge, so her walk is only the source. Is a `return` missing?"
            )
        return theorem, notes, floats


def _statement(rule: Rule) -> str:
    summary = " ".join((inspect.getdoc(rule.function) or "").split("\n\n")[0].split())
    if rule.factor is not None:
        return f"{summary} {promise_in_words(rule.factor, 'alpha/b', rule.model)}".strip()
    where = "every node v" if rule.agent is None else f"each node v of the walk of {name_of(rule.agent)}"
    names = " and ".join(", ".join(rule.parameters).rsplit(", ", 1))
    every = f", for every {names}" * bool(names)
    return summary or f"{rule.name}(v) is true at {where}{every}."
