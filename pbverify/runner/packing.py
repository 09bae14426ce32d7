"""A job packed for a worker, with a fingerprint of everything that could change its findings."""

from __future__ import annotations

import hashlib
import pickle
import pickletools
import sys
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import cloudpickle

from pbverify.runner.case import Job
from pbverify.runner.sources import PACKAGE, Importer, Sources

_LIBRARIES = ("z3-solver", "hypothesis", "highspy", "networkx")


@dataclass(frozen=True)
class Parcel:
    """`content` holds the job and the user's modules, so a worker needs none of the user's files."""

    content: bytes
    fingerprint: str


def pack(job: Job) -> Parcel:
    pickled, sources = cloudpickle.dumps(job), Sources()
    if job.claim.origin:
        sources.add_script(job.claim.origin)
    tokens = _canonical(pickled, sources)
    state = (tokens, sorted(sources.modules.items()), sorted(sources.stamps.items()))
    content = pickle.dumps((sources.modules, sources.folders, pickled))
    return Parcel(content, hashlib.sha256(ascii(state).encode()).hexdigest())


def unpack(content: bytes, importer: Importer) -> Job:
    modules, folders, pickled = pickle.loads(content)
    importer.serve(modules, folders)
    job: Job = pickle.loads(pickled)
    return job


def toolchain() -> dict[str, str]:
    """The versions that findings depend on. That of pbverify is a digest of its source."""
    from importlib.metadata import version

    digest = hashlib.sha256()
    for file in sorted(PACKAGE.rglob("*.py")):
        digest.update(file.relative_to(PACKAGE).as_posix().encode() + b"\0" + file.read_bytes())
    own = {"pbverify": digest.hexdigest()[:16], "Python": "{}.{}".format(*sys.version_info)}
    return own | {name: version(name) for name in _LIBRARIES}


def _canonical(pickled: bytes, sources: Sources) -> list[Any]:
    """A pickle's instructions without what differs from run to run. The code it names joins `sources`.

    What differs is the order of a set of strings, which equal strings are one object, and the random name
    that cloudpickle gives each of the user's classes.
    """
    class_names = getattr(cloudpickle.cloudpickle, "_DYNAMIC_CLASS_TRACKER_BY_ID", ())
    tokens: list[Any] = []
    memo: list[Any] = []
    for operation, argument, position in pickletools.genops(pickled):
        match operation.name, argument:
            case "FRAME", _:
                pass
            case "MEMOIZE", _:
                memo.append(tokens[-1] if isinstance(tokens[-1], str) else ("as at", len(tokens)))
            case (("BINGET" | "LONG_BINGET"), int(index)):
                tokens.append(memo[index])
            case (("SHORT_BINUNICODE" | "BINUNICODE"), str(text)):
                sources.add_mention(text)
                tokens.append(("class",) if text in class_names else text)
            case (("FROZENSET" | "ADDITEMS") as name, _):
                first = len(tokens)
                while isinstance(tokens[first - 1], str):
                    first -= 1
                tokens[first:] = [*sorted(tokens[first:]), (name,)]
            case "STOP", _:
                tokens.append(("STOP", pickled[position:]))
            case name, bytes(inner) if inner.startswith(pickled[:2]):  # a user's function is a pickle within
                tokens.append((name, inner))
                with suppress(ValueError, IndexError):
                    tokens[-1] = (name, _canonical(inner, sources))
            case name, _:
                tokens.append((name, hex(argument) if isinstance(argument, int) else argument))
    return tokens
