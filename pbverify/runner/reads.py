"""The files that a claim's code really opens, so that a saved case is not reused after one has changed."""

from __future__ import annotations

import os
import platform
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib.util import source_from_cache
from typing import Any

from pbverify.user.own_files import is_users

_FILES = ("open", "sqlite3.connect", "os.listdir", "os.scandir")
_UNSEEN = ("subprocess.Popen", "os.system", "os.posix_spawn", "os.fork", "socket.connect")
_EVENTS = frozenset(_FILES + _UNSEEN)
_watching: list[Reads] = []


def stamp(path: str) -> str:
    """Changes whenever the file does, appears or goes. That of another machine's file never matches."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return platform.node()
    return f"{platform.node()} {status.st_ino} {status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"


class Reads:
    """Each file's stamp when it was first opened. It spans cases, as one may read what the next one uses.

    `is_complete` turns false once the code asks another process, whose reads cannot be seen.
    """

    def __init__(self) -> None:
        self.stamps: dict[str, str] = {}
        self.is_complete = True

    @contextmanager
    def watching(self) -> Iterator[None]:
        _listen()
        _watching.append(self)
        try:
            yield
        finally:
            _watching.remove(self)


@cache
def _listen() -> None:
    """Once only, since Python cannot remove a hook."""
    sys.addaudithook(_hear)


def _hear(event: str, arguments: tuple[Any, ...]) -> None:
    if event not in _EVENTS or not _watching or not _is_called_by_user():
        return
    path = _path(event, arguments) if event in _FILES else None
    for reads in _watching:
        reads.is_complete &= event in _FILES
        if path and path not in reads.stamps:
            reads.stamps[path] = stamp(path)


def _path(event: str, arguments: tuple[Any, ...]) -> str | None:
    """The file or folder that is read, unless it belongs to a library."""
    importing = sys._getframe(2).f_globals.get("__name__", "").startswith("importlib")
    if isinstance(arguments[0], int) or (arguments[2] & os.O_WRONLY if event == "open" else importing):
        return None
    path = os.fsdecode(arguments[0] or ".")
    with suppress(ValueError):
        path = source_from_cache(path) if importing else path
    return path if is_users(path) else None


def _is_called_by_user() -> bool:
    """Whether code of the user's is running in this case. Our own engines read nothing that matters."""
    frame: Any = sys._getframe(2)
    while frame and frame.f_code.co_name != "run_case":
        if frame.f_code is is_users.__wrapped__.__code__:
            return False
        if is_users(frame.f_code.co_filename) or frame.f_globals.get("__name__") == "__main__":
            return True
        frame = frame.f_back
    return frame is None  # a thread that the code started
