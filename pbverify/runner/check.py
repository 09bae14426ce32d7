"""Checking claims."""

from __future__ import annotations

import json
import time
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from pbverify.claims import Claim, Finding, Result, Settings
from pbverify.runner.case import Job, run_case, safe_name
from pbverify.runner.verdict import decide


@dataclass(frozen=True)
class Run:
    results: tuple[Result, ...]
    interrupted: bool = False


def check_claims(
    claims: Iterable[Claim],
    *,
    engines: Collection[str] | None = None,
    settings: Settings = Settings(),  # noqa: B008
    timeout: float = 60.0,
    jobs: int | None = None,
    out: Path | None = None,
    scheduler: str | None = None,
    memory_mb: int | None = 4096,
    progress: Callable[[str, str, int, int], None] | None = None,
    resume: bool = True,
) -> Run:
    results = []
    for claim in claims:
        evidence = []
        chosen = [i for i, method in enumerate(claim.methods) if not engines or method.engine in engines]
        if not chosen:
            has = ", ".join(method.engine for method in claim.methods)
            results.append(Result(claim, "unknown", (), f"this claim has only the engines {has}"))
            continue
        end = time.monotonic() + timeout
        for place, index in enumerate(chosen):
            method, start = claim.methods[index], time.monotonic()
            deadline = start + (end - start) / (len(chosen) - place)
            cases, findings, over = method.cases(claim, settings), [], False
            for case in cases:
                finding = Finding("unknown", "the time ran out")
                if not over and time.monotonic() < deadline:
                    finding = run_case(Job(claim, index, settings), case).finding
                over = over or finding.verdict in ("refuted", "error")
                findings.append((case, finding))
                if progress:
                    progress(claim.name, method.engine, len(findings), len(cases))
            piece = method.conclude(claim, settings, findings)
            evidence.append(replace(piece, seconds=time.monotonic() - start))
            if over:
                break
        result = decide(claim, evidence, insist=bool(engines) or settings.max_nodes is not None)
        if out and result.counterexample:
            from pbverify.files.write import write_text

            file = out / f"{safe_name(claim)}.json"
            data = result.counterexample.instance.to_json() | {"claim": claim.name}
            data |= {"origin": claim.origin} if claim.origin else {}
            data["explanation"] = list(result.counterexample.explanation)
            write_text(file, json.dumps(data, indent=1) + "\n")
            result = replace(result, file=file)
        results.append(result)
    return Run(tuple(results))
