"""What the engines that trace a Python function need to know about it."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import AbstractContextManager
from fractions import Fraction
from typing import Literal, Protocol, runtime_checkable

from pbverify.claims import CheckedCodeError, Counterexample, PremiseUnmet
from pbverify.model.bias import Model
from pbverify.model.graph import Edge
from pbverify.model.instance import Instance

# The fees of a variant, or whether a conjecture is true.
Outcome = Mapping[Edge, Fraction] | bool


class Overrun(CheckedCodeError):
    """The function was stopped because it did not return."""


class Code(Protocol):
    """The function with all of the user's code and data that it refers to."""

    def state(self) -> object:
        """A value that changes if a call leaves anything behind for the next one."""

    def blind_spot(self) -> str | None:
        """A place where the code could tell a traced number from a rational, described with its line."""

    def running_line(self) -> str:
        """The innermost line of the user's code on the current stack."""

    def overriding(self, builtins: Mapping[str, object]) -> AbstractContextManager[None]:
        """Within the block, the user's code sees `builtins` in place of Python's own."""


@runtime_checkable
class Subject(Protocol):
    """A function under check. Calling the subject judges one instance with the reference implementation.

    A conjecture may also have `inputs` (see `inputs_of`) and `margin(instance)` (see `margin_of`).
    """

    @property
    def code(self) -> Code: ...

    @property
    def model(self) -> Model: ...

    @property
    def against(self) -> Literal["bound", "optimum"] | None:
        """What a variant's factor multiplies. None for a conjecture."""

    def factor(self, instance: Instance) -> Fraction:
        """The factor that a variant promises for `instance`."""

    def outcome(self, instance: Instance) -> Outcome:
        """The result of one call. Raises PremiseUnmet or CheckedCodeError."""

    def __call__(self, instance: Instance) -> Counterexample | None: ...


def refutation(subject: Subject, instance: Instance) -> Counterexample | None:
    """The judge's counterexample. There is none where the premises fail."""
    try:
        return subject(instance)
    except PremiseUnmet:
        return None


def margin_of(subject: Subject, instance: Instance) -> tuple[Outcome, float]:
    """The outcome and, as a guide, how near its last comparison came to turning: from -1 to 0."""
    margin = getattr(subject, "margin", None)
    return margin(instance) if margin else (subject.outcome(instance), -1)
