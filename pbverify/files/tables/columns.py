"""What each column of a table is, by its header."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from pbverify.errors import InputError
from pbverify.files.direction import tells_direction
from pbverify.files.ignored import FEE_WORDS
from pbverify.files.names import COSTS, cost_and_fee, end_columns, find, listed, plain, refuse_misspelt
from pbverify.files.tables.cells import Line
from pbverify.model.numbers import shown

SETTING_COLUMNS = ("bias", "model", "reward")

_INDEX = re.compile(r"|index|id|unnamed\d*")


@dataclass(frozen=True)
class Layout:
    """The edges start at line `start`. Columns count from 0; `header` is empty if the table has none."""

    start: int
    header: Sequence[str] = ()
    tail: int = 0
    head: int = 1  # the same as `tail` where one cell names both ends
    cost: int = 2
    fee: int | None = None
    settings: dict[str, int] = field(default_factory=dict)
    others: Sequence[str] = ()  # the names of the columns that are not read
    notes: Sequence[str] = ()
    skipped: Sequence[Line] = ()  # taken for a title or a header on no evidence but their shape

    @property
    def watched(self) -> list[int]:
        """The unread columns whose values could change the meaning of an edge, after the cost's."""
        names = [name for name in self.others if tells_direction(name) or plain(name) in COSTS + FEE_WORDS]
        return [self.cost, *map(self.header.index, names)] if names else []

    def described(self) -> str:
        def column(index: int) -> str:
            return shown(self.header[index]) if self.header else f"column {index + 1}"

        fee = "no fees" if self.fee is None else f"fee {column(self.fee)}"
        return f"edges from {column(self.tail)} to {column(self.head)}, cost {column(self.cost)}, {fee}"


def without_index(header: Sequence[str]) -> Sequence[str]:
    """The names of the columns, but for row numbers in front."""
    return header[1:] if len(header) > 3 and _INDEX.fullmatch(plain(header[0])) else header


def joined_column(header: Sequence[str]) -> int | None:
    """Cytoscape's edge table has no columns for the ends, only names such as "a (interacts with) b"."""
    names = [plain(cell) for cell in header]
    if "interaction" not in names and "sharedinteraction" not in names:
        return None
    return next((names.index(name) for name in ("name", "sharedname") if name in names), None)


def by_header(number: int, header: Sequence[str], cost: str | None) -> Layout:
    try:
        return _by_header(number, header, cost)
    except InputError as error:
        raise InputError(f"line {number}: {error}") from None


def _by_header(number: int, header: Sequence[str], cost: str | None) -> Layout:
    tails, heads = end_columns(header)
    for role, found in (("start", tails), ("end", heads)):
        if len(found) > 1:
            raise InputError(f"an edge's {role} could be any of {listed([header[i] for i in found])}")
    if not (tails or heads) and (joined := joined_column(header)) is not None:
        tails = heads = [joined]
    names = [name for i, name in enumerate(header) if name and i not in tails + heads]
    cost, fee = cost_and_fee(names, cost)
    if names.count(cost) > 1:
        raise InputError(f"two columns are named {listed([cost])}")
    settings = {key: name for key in SETTING_COLUMNS if (name := find([key], names)) and name != cost}
    others = [name for name in names if name not in (cost, fee, *settings.values())]
    refuse_misspelt(others, [key for key in SETTING_COLUMNS if key not in settings] if tails else [])
    notes = []
    if not (tails and heads):
        ends = [name for name in others if name in without_index(header)]
        if tails or heads or len(set(ends)) != 2 or len(ends) != 2:
            raise InputError(f"name the columns of an edge's ends 'source' and 'target': {listed(header)}")
        tails, heads, others = [header.index(ends[0])], [header.index(ends[1])], []
        notes = [f"line {number} is the header: edges lead from {ends[0]!r} to {ends[1]!r}"]
    columns = {key: header.index(name) for key, name in settings.items()}
    fees = header.index(fee) if fee else None
    return Layout(number + 1, header, tails[0], heads[0], header.index(cost), fees, columns, others, notes)
