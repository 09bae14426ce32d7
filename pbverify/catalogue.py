"""Finding claims by name, and checking them from Python."""

from __future__ import annotations

import difflib
import warnings
from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import Any

from pbverify.claims import Claim, Result, Results, Settings
from pbverify.errors import InputError
from pbverify.model.numbers import shown
from pbverify.wording import any_length

TIMEOUT = 300.0


@any_length()
def check(
    *claims: str | Path | Callable[..., Any],
    engines: Collection[str] | None = None,
    max_nodes: int | None = None,
    timeout: float = TIMEOUT,
    seed: int = 0,
    jobs: int | None = None,
    out: str | Path | None = None,
) -> list[Result]:
    """Do what `pbverify check` does, for claim names, files and decorated functions.

    Nothing is saved unless `out` names a folder.
    """
    from pbverify.runner.checking import check_claims
    from pbverify.user.marks import claim_of

    found = [] if claims else find_claims([], engines)
    for claim in claims:
        found += [claim_of(claim)] if callable(claim) else find_claims([str(claim)])
    folder = None if out is None else Path(out)
    settings = Settings(max_nodes, seed)
    run = check_claims(found, engines=engines, settings=settings, timeout=timeout, jobs=jobs, out=folder)
    if run.interrupted:
        raise KeyboardInterrupt
    for message in run.failed_writes:
        warnings.warn(message, stacklevel=2)
    return Results(run.results)


def find_claims(names: Sequence[str], engines: Collection[str] | None = None) -> list[Claim]:
    """The claims for built-in names, FILE.py and FILE.py::function.

    No names means every built-in claim that one of `engines` checks.
    """
    claims: list[Claim] = []
    for name in dict.fromkeys(names):
        path, _, function = name.partition("::")
        if path.lower().endswith(".py"):
            from pbverify.user.load import load_claims

            known = {claim.name: claim for claim in load_claims(path)}
            claims += [_named(function, known, f"in {path}")] if function else known.values()
        elif path.lower().endswith(".ipynb"):
            raise InputError(f"{path} is a notebook: call pb.check(function) in it, or save it as a .py file")
        else:
            claims.append(
                _named(name, _builtin(), "(pbverify list has the names; a graph file goes to analyze)")
            )
    if names:
        return claims
    return [claim for claim in _builtin().values() if not engines or set(engines) & set(claim.engines)]


def _builtin() -> dict[str, Claim]:
    from pbverify.paper import builtin_claims

    return builtin_claims()


def _named(name: str, known: dict[str, Claim], where: str) -> Claim:
    if name not in known:
        hint = "".join(f"; did you mean {close}?" for close in difflib.get_close_matches(name, known, 1))
        raise InputError(f"unknown claim {shown(name)} {where}{hint}")
    return known[name]
