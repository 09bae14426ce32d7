"""How a message shows a number, and a line of the user's code. Every rounded number comes from `decimal`."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

# In a worker, the names of the files and cells that came with the claim.
received_names: dict[str, str] = {}


def decimal(value: Fraction, digits: int = 6, mark: str = "about ") -> str:
    """`value` to `digits` significant digits, after `mark` if that rounds it. A float would overflow."""
    context = Context(prec=digits)
    rounded = context.divide(Decimal(value.numerator), Decimal(value.denominator)).normalize(context)
    text = format(rounded, "f" if -5 < rounded.adjusted() < digits + 3 else "e")
    return text if Fraction(rounded) == value else mark + text


def number(value: Fraction, room: int = 13, mark: str = "≈") -> str:
    """`value` as a fraction if that takes at most `room` characters, else in decimals."""
    if max(abs(value.numerator), value.denominator) < 10**room and len(str(value)) <= room:
        return str(value)
    return decimal(value, mark=mark)


def assigned(values: Mapping[str, object]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())


@contextmanager
def any_length() -> Iterator[None]:
    """Python refuses to print a number of over 4,300 digits, and exact results may well be longer."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        if limit:  # else another thread may have lifted it, and will put it back
            sys.set_int_max_str_digits(limit)


def name_of(file: str) -> str:
    """`mine.py`, or `cell In[3]` for the temporary file that stands for a notebook's cell."""
    shell: Any = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    cell = shell and getattr(shell.compile, "format_code_name", lambda _: None)(file)
    return f"cell {cell[1]}" if cell else received_names.get(file, os.path.basename(file))


def place_of(file: str, line: int | None) -> str:
    """`mine.py:12`, or `cell In[3], line 2`."""
    name = name_of(file)
    return f"{name}, line {line}" if name.startswith("cell In") else f"{name}:{line}"
