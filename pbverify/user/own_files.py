"""Which files are the user's, and how a message points into them."""

from __future__ import annotations

import linecache
import os
import sysconfig
from functools import cache
from pathlib import Path
from types import ModuleType

_PACKAGE = Path(__file__).resolve().parents[1]
_SOURCE_LENGTH = 80


@cache
def is_users(file: str) -> bool:
    """Whether `file` is neither Python's, nor an installed package's, nor ours."""
    path = Path(file).resolve()
    return not (
        file.startswith("<")
        or {"site-packages", "dist-packages"} & set(path.parts)
        or path.is_relative_to(_PACKAGE)
        or path.is_relative_to(Path(sysconfig.get_path("stdlib")).resolve())
    )


def lies_in(module: ModuleType, folder: str) -> bool:
    """Whether `module` is a source file of the user's in or below `folder`."""
    file = vars(module).get("__file__") if isinstance(module, ModuleType) else None
    return isinstance(file, str) and source_in(file, folder)


def source_in(file: str, folder: str) -> bool:
    return file.endswith(".py") and file.startswith(os.path.join(folder, "")) and is_users(file)


def line_at(file: str, number: int | None) -> str:
    """`mine.py:12`, with the text of that line where the file is at hand."""
    linecache.checkcache(file)
    text = linecache.getline(file, number or 0).strip()
    text = text if len(text) <= _SOURCE_LENGTH else text[: _SOURCE_LENGTH - 3] + "..."
    return f"{os.path.basename(file)}:{number}" + (f" (`{text}`)" if text else "")
