"""Write files so that a reader sees the old content or the new, never a part."""

from __future__ import annotations

import os
import stat
import sys
from contextlib import suppress
from pathlib import Path

from pbverify.errors import InputError
from pbverify.files.formats import format_of
from pbverify.files.reads_back import instance_text
from pbverify.model.instance import Instance


def write_instance(instance: Instance, path: str | Path, *, format: str | None = None) -> None:
    """Save `instance`. Without `format` the extension decides, and an unknown one means JSON."""
    try:
        text = instance_text(instance, format or format_of(path) or "json")
    except InputError as error:
        raise InputError(f"{'standard output' if str(path) == '-' else path}: not written: {error}") from None
    write_text(path, text)


def write_text(path: str | Path, text: str) -> None:
    """Replace the file at `path` atomically with UTF-8 `text`, creating its folders; "-" is standard output.

    A symbolic link is followed, and a file keeps its permissions. Pipes and devices are written in place.
    """
    if str(path) == "-":
        _print(text)
        return
    try:
        _write(os.fspath(path), text.encode())
    except (OSError, ValueError) as error:
        raise InputError(
            f"{path}: it cannot be written ({getattr(error, 'strerror', '') or error})"
        ) from None


def _print(text: str) -> None:
    if hasattr(sys.stdout, "buffer"):  # UTF-8 whatever the locale, like any other file
        sys.stdout.flush()
        sys.stdout.buffer.write(text.encode())
    else:
        sys.stdout.write(text)


def _write(path: str, data: bytes) -> None:
    if os.path.isdir(path) or not os.path.basename(path):
        raise ValueError("it names a directory")
    try:
        old = os.stat(path)
    except FileNotFoundError:
        _replace(Path(os.path.realpath(path)), data, None)
        return
    descriptor = _standard_stream(old)
    if descriptor:  # opening /dev/stdout anew would write over what is printed before and after
        (sys.stdout if descriptor == 1 else sys.stderr).flush()
        with open(descriptor, "wb", closefd=False) as stream:
            stream.write(data)
    elif not stat.S_ISREG(old.st_mode) or path.startswith("/dev/fd/"):
        with open(path, "ab") as stream:
            stream.write(data)
    elif os.access(path, os.W_OK):
        _replace(Path(os.path.realpath(path)), data, stat.S_IMODE(old.st_mode))
    else:
        raise ValueError("it is read-only")


def _standard_stream(file: os.stat_result) -> int | None:
    for descriptor in (1, 2):
        with suppress(OSError):
            if os.path.samestat(file, os.fstat(descriptor)):
                return descriptor
    return None


def _replace(path: Path, data: bytes, mode: int | None) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    # Not `tempfile`: its files are private, and a new file should get what the umask allows.
    draft = path.with_name(f".{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as stream:
            if mode is not None:
                with suppress(OSError):  # some file systems have no permissions
                    draft.chmod(mode)
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)
