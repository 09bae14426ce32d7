"""From a path to text: the one place that opens and decodes input."""

from __future__ import annotations

import codecs
import os
import re
import sys
from pathlib import Path
from typing import BinaryIO

from pbverify.errors import InputError
from pbverify.files.limits import check_size

_MARKS = (  # the UTF-32 mark starts with the UTF-16 one, so it comes first
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "UTF-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "UTF-16"),
    ((codecs.BOM_UTF8,), "UTF-8"),
)
_CONTAINERS = (
    (b"PK\x03\x04", "a spreadsheet or a zip archive; save the table as CSV"),
    (b"\xd0\xcf\x11\xe0", "an Office document; save the table as CSV"),
    (b"\x1f\x8b", "compressed with gzip; unpack it first"),
    (b"BZh91AY", "compressed with bzip2; unpack it first"),
    (b"\xfd7zXZ", "compressed with xz; unpack it first"),
    (b"PAR1\x15", "a Parquet file; save the table as CSV"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding=["']([\w.-]{1,30})["']""")
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")
_FENCED = re.compile(r"(?s)```\w*+(\n.*\n)```\s*+")  # pasted from Markdown
_PROBE = 4096


def read_text(path: str | Path) -> tuple[str, list[str]]:
    """The text of a file, or of standard input for "-", with line feeds only; and any remarks on it."""
    return as_text(_read_bytes(path))


def as_text(data: bytes) -> tuple[str, list[str]]:
    for magic, kind in _CONTAINERS:
        if data.startswith(magic):
            raise InputError(f"it is {kind}")
    text, notes = _decode(data)
    text = text.lstrip("\ufeff").rstrip("\x1a")  # DOS ends a file with Ctrl-Z
    control = _CONTROL.search(text, 0, _PROBE)
    if (at := control.start() if control else text.find("\0")) >= 0:
        raise InputError(f"it is binary, not text: line {line_at(text, at)} has the character {text[at]!r}")
    if not text or text.isspace():
        raise InputError("it is empty")
    text = text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
    fenced = _FENCED.fullmatch(text)
    return fenced[1] if fenced else text, notes


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def _read_bytes(path: str | Path) -> bytes:
    try:
        if str(path) == "-":
            if sys.stdin is None:
                raise InputError("it is closed")
            return _drain(sys.stdin.buffer) if hasattr(sys.stdin, "buffer") else sys.stdin.read().encode()
        if os.path.isdir(path):
            raise InputError("it is a directory, not a file")
        with open(path, "rb") as stream:
            check_size(size := os.fstat(stream.fileno()).st_size)
            return stream.read() if size else _drain(stream)
    except FileNotFoundError:
        raise InputError("there is no such file") from None
    except OSError as error:
        raise InputError(f"it cannot be read ({error.strerror or error})") from None


def _drain(stream: BinaryIO) -> bytes:
    """A pipe tells no size beforehand, so count while reading."""
    chunks, size = [], 0
    for chunk in iter(lambda: stream.read(2**20), b""):
        size += len(chunk)
        check_size(size)
        chunks.append(chunk)
        if stream.isatty():  # a terminal would wait for a second Ctrl-D
            break
    return b"".join(chunks)


def _decode(data: bytes) -> tuple[str, list[str]]:
    marked = marked_encoding(data)
    try:
        return data.decode(marked or "UTF-8"), []
    except UnicodeDecodeError as error:
        line = line_at(before := data[: error.start].decode(marked or "UTF-8", "replace"), len(before))
    if marked:
        raise InputError(f"line {line}: the text is not valid {marked}")
    declared = _DECLARED.match(data)
    if declared and declared[1].upper().startswith(b"UTF"):  # saved anew by an editor that ignored it
        declared = None
    encoding = declared[1].decode() if declared else "Windows-1252"
    try:
        return data.decode(encoding), [] if declared else [f"line {line} is not UTF-8: read as {encoding}"]
    except (ValueError, LookupError):
        raise InputError(f"line {line}: it is binary, or text in an unknown encoding; use UTF-8") from None


def marked_encoding(data: bytes) -> str | None:
    for marks, encoding in _MARKS:
        if data.startswith(marks):
            return encoding
    # Without a mark, UTF-16 shows by the zero in every ASCII character, always on the same side.
    head = data[:_PROBE]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "UTF-16-BE" if even > odd else "UTF-16-LE"
    return None
