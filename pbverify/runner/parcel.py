"""A job packed for a worker, with a fingerprint of everything that could change its findings."""

from __future__ import annotations

import hashlib
import io
import os
import pickle
import sys
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import cloudpickle

from pbverify.runner.case import Job
from pbverify.runner.sources import Importer, Sources

_PACKAGE = Path(__file__).parent.parent
_LIBRARIES = ("z3-solver", "hypothesis", "highspy", "networkx")


@dataclass(frozen=True)
class Parcel:
    """`content` holds the job and the user's modules, so a worker needs none of the user's files."""

    content: bytes
    fingerprint: str


def pack(job: Job) -> Parcel:
    sources = Sources()
    if job.claim.origin:
        sources.add_script(job.claim.origin)
    canonical = io.BytesIO()
    _Survey(canonical, sources).dump(job)
    state = (canonical.getvalue(), sorted(sources.modules.items()), sorted(sources.stamps.items()))
    content = pickle.dumps((sources.modules, sources.folders, cloudpickle.dumps(job)))
    return Parcel(content, hashlib.sha256(ascii(state).encode()).hexdigest())


def unpack(content: bytes, importer: Importer) -> Job:
    modules, folders, pickled = pickle.loads(content)
    importer.serve(modules, folders)
    job: Job = pickle.loads(pickled)
    return job


def toolchain() -> dict[str, str]:
    """The versions that findings depend on. That of pbverify is a digest of its source."""
    digest = hashlib.sha256()
    for file in sorted(_PACKAGE.rglob("*.py")):
        digest.update(file.relative_to(_PACKAGE).as_posix().encode() + b"\0" + file.read_bytes())
    own = {"pbverify": digest.hexdigest()[:16], "Python": "{}.{}".format(*sys.version_info)}
    return own | {name: metadata.version(name) for name in _LIBRARIES}


class _Survey(cloudpickle.Pickler):  # type: ignore[misc]
    """Pickles to bytes that are the same in every run, and adds to `sources` the code that it meets."""

    def __init__(self, file: io.BytesIO, sources: Sources) -> None:
        super().__init__(file)
        self._sources = sources

    def persistent_id(self, item: Any) -> object:
        if type(item) is str:
            # cloudpickle gives each of the user's classes a random name. Without this, nothing is reused.
            if item in getattr(cloudpickle.cloudpickle, "_DYNAMIC_CLASS_TRACKER_BY_ID", ()):
                return b"class"
        elif type(item) in (set, frozenset) and all(type(member) is str for member in item):
            return ascii((type(item), sorted(item))).encode()
        elif isinstance(item, ModuleType):
            self._sources.add_module(item.__name__)
        elif isinstance(item, CodeType):
            if not item.co_filename.startswith(f"{_PACKAGE}{os.sep}"):
                self._sources.add_script(item.co_filename)
        elif callable(item):
            self._sources.add_module(getattr(item, "__module__", ""))
        return None
