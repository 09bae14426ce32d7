"""The program of a worker process: receive a case, run it, send its outcome."""

from __future__ import annotations

import importlib
import os
import sys
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

from pbverify.runner.case import Job, Outcome, failure, run_case, unfinished
from pbverify.runner.packing import unpack
from pbverify.runner.reads import Reads

WARM_UP = ...  # in place of a case, which is JSON: only load the job and its engine's library
_LIBRARIES = {"bounded": "z3", "climb": "highspy", "induction": "z3"}
_LIKELY = (
    "pbverify.engines.sample",
    "pbverify.user.code",
    "pbverify.families.hard",
    "z3",
)  # while no case is there


def serve() -> None:
    """Answer each (content of a parcel, case) until the pipe closes. None stands for the last content."""
    descriptor = int(sys.argv[1])
    os.set_inheritable(descriptor, False)
    pipe = Connection(descriptor)
    with suppress(EOFError, OSError):
        for name in _LIKELY:
            if not pipe.poll():
                importlib.import_module(name)
        while True:
            content, case = pipe.recv()
            try:
                if content is not None:
                    job, reads = _load(content), Reads()
                pipe.send(_answer(job, case, reads))
            except BaseException as error:
                pipe.send(Outcome(failure(error)))


def _load(content: bytes) -> Job | Outcome:
    """The job, or the outcome of all its cases if it cannot be loaded."""
    try:
        job = unpack(content)
        importlib.import_module(_LIBRARIES.get(job.method.engine, "pbverify"))
    except BaseException as error:
        return Outcome(failure(error, "a worker cannot load the claim"))
    return job


def _answer(job: Job | Outcome, case: Any, reads: Reads) -> Outcome:
    if isinstance(job, Outcome):
        return job
    return unfinished("no case was given") if case is WARM_UP else run_case(job, case, reads)
