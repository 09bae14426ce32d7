"""A job packed for a worker, with a fingerprint of everything that could change its findings."""

from __future__ import annotations

import hashlib
import io
import os
import pickle
import pickletools
import sys
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from pbverify.errors import InputError
from pbverify.runner.case import Job
from pbverify.user import own_files
from pbverify.user.copying import Copy, Uncopyable, restore
from pbverify.wording import name_of, received_names

_PACKAGE = Path(__file__).parent.parent
_LIBRARIES = ("z3-solver", "hypothesis", "highspy", "networkx")


@dataclass(frozen=True)
class Parcel:
    """`content` holds the job with the user's code and its text, so a worker needs none of their files."""

    content: bytes
    fingerprint: str


def pack(job: Job) -> Parcel:
    try:
        copy = Copy(job)
    except Uncopyable as error:
        claim = job.claim
        raise InputError(f"{claim.place}: {claim.name} uses a value that cannot be copied: {error}") from None
    copy.clear_caches()  # or a case in this process could use a file without opening it
    files = sorted({function.__code__.co_filename for function in copy.functions})
    texts = {file: own_files.text_of(file) for file in files if own_files.is_users(file)}
    tokens = _canonical(copy.pickled, copy.class_ids)
    words = {token for token in tokens if isinstance(token, str)}
    names = {file: name_of(file) for file in texts}
    state = (tokens, texts, names, _named(words, texts), _installations(copy.libraries))
    content = pickle.dumps((texts, names, copy.pickled))
    return Parcel(content, hashlib.sha256(ascii(state).encode()).hexdigest())


def unpack(content: bytes) -> Job:
    texts, names, pickled = pickle.loads(content)
    received_names.update(names)
    own_files.received.clear()
    own_files.received.update(texts)
    job: Job = restore(pickled)
    return job


def toolchain() -> dict[str, str]:
    """The versions that findings depend on. That of pbverify is a digest of its source."""
    from importlib.metadata import version

    digest = hashlib.sha256()
    for file in sorted([*_PACKAGE.rglob("*.py"), *_PACKAGE.rglob("*.toml")]):
        digest.update(file.relative_to(_PACKAGE).as_posix().encode() + b"\0" + file.read_bytes())
    own = {"pbverify": digest.hexdigest()[:16], "Python": "{}.{}".format(*sys.version_info)}
    return own | {name: version(name) for name in _LIBRARIES}


def _named(words: Collection[str], sources: Collection[str]) -> dict[str, object]:
    """The environment variables and files that `words` name. Python reports no read of these from C."""
    folders = {"", *map(os.path.dirname, sources)}
    paths = {os.path.join(folder, word) for folder in folders for word in words if not word.endswith(".py")}
    variables = {word: value for word, value in sorted(os.environ.items()) if word in words and word != "_"}
    return _stamps(paths) | variables


def _installations(libraries: Iterable[str]) -> dict[str, object]:
    files = []
    for name in set(libraries) - {"pbverify", "__main__", *sys.stdlib_module_names}:
        with suppress(ImportError, ValueError):
            if (spec := find_spec(name)) and spec.origin:
                files.append(spec.origin)
    return _stamps(files)


def _stamps(paths: Iterable[str]) -> dict[str, object]:
    files = sorted(filter(os.path.isfile, paths))
    return {file: (os.path.getsize(file), os.stat(file).st_mtime_ns) for file in files}


def _canonical(pickled: bytes, class_ids: Collection[str]) -> list[Any]:
    """The instructions of a run of pickles, without what differs from run to run.

    What differs is the order of a set of strings, which equal strings are one object, and `class_ids`.
    """
    tokens: list[Any] = []
    memo: list[Any] = []
    stream = io.BytesIO(pickled)
    while stream.tell() < len(pickled):
        for operation, argument, _ in pickletools.genops(stream):
            match operation.name, argument:
                case "FRAME", _:
                    pass
                case "MEMOIZE", _:
                    memo.append(tokens[-1] if isinstance(tokens[-1], str) else ("as at", len(tokens)))
                case (("BINGET" | "LONG_BINGET"), int(index)):
                    tokens.append(memo[index])
                case (("SHORT_BINUNICODE" | "BINUNICODE"), str(text)):
                    tokens.append(("class",) if text in class_ids else text)
                case (("FROZENSET" | "ADDITEMS") as name, _):
                    first = len(tokens)
                    while isinstance(tokens[first - 1], str):
                        first -= 1
                    tokens[first:] = [*sorted(tokens[first:]), (name,)]
                case name, _:
                    tokens.append((name, hex(argument) if isinstance(argument, int) else argument))
    return tokens
