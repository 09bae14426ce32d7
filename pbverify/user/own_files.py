"""Which code is the user's, and how a message points into it."""

from __future__ import annotations

import linecache
import os
import re
import sysconfig
from functools import cache
from pathlib import Path
from types import FrameType

from pbverify.wording import place_of

# Each is resolved, because Python may be reached through a symbolic link, as under Homebrew.
_NOT_USERS = (
    f"{Path(__file__).resolve().parents[1]}{os.sep}",
    f"{Path(sysconfig.get_path('stdlib')).resolve()}{os.sep}",
    f"{Path(os.__file__).resolve().parent}{os.sep}",
)
_TYPED_IN = re.compile(r"<(stdin|console|doctest|i?python-input)")
_SOURCE_LENGTH = 80

# In a worker, the text of the user's files as it came with the claim.
received: dict[str, str] = {}


@cache
def is_users(file: str) -> bool:
    """Whether `file` is neither Python's, nor an installed package's, nor ours."""
    if file.startswith("<"):
        return bool(_TYPED_IN.match(file))
    if ((real := os.path.realpath(file)) + os.sep).startswith(_NOT_USERS):
        return False
    path = Path(real)
    return not (
        {"site-packages", "dist-packages"} & {*path.parts, *Path(file).parts}
        or any(path.relative_to(folder).as_posix() in _installed_in(folder) for folder in path.parents)
    )


@cache
def _installed_in(folder: Path) -> set[str]:
    """The files that `pip install --target` put there."""
    try:
        records = [record.read_text("utf-8", "replace") for record in folder.glob("*.dist-info/RECORD")]
    except OSError:
        return set()
    return {line.partition(",")[0] for record in records for line in record.splitlines()}


def is_ours(frame: FrameType) -> bool:
    return str(frame.f_globals.get("__name__")).startswith("pbverify.")


def is_users_module(module: object) -> bool:
    """Whether `module` comes from a source file of the user's, or is a plain folder of such."""
    names = getattr(module, "__dict__", {})
    if isinstance(file := names.get("__file__"), str):
        return file.lower().endswith(".py") and is_users(file)
    return any(map(is_users, names.get("__path__") or ()))


def text_of(file: str) -> str:
    """The text of a file or a notebook's cell, or nothing if it is not at hand."""
    if file in received:
        return received[file]
    linecache.checkcache(file)
    return "".join(linecache.getlines(file))


def line_at(file: str, number: int | None) -> str:
    """`mine.py:12`, with the text of that line where the file is at hand."""
    text = dict(enumerate(text_of(file).split("\n"), 1)).get(number or 0, "").strip()
    text = text if len(text) <= _SOURCE_LENGTH else text[: _SOURCE_LENGTH - 3] + "..."
    return place_of(file, number) + (f" (`{text}`)" if text else "")
