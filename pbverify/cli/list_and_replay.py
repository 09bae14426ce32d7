"""`list` and `replay`."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout
from dataclasses import asdict

from pbverify.catalogue import find_claims
from pbverify.claims import CheckedCodeError, PremiseUnmet
from pbverify.cli import common
from pbverify.cli.common import Options, command
from pbverify.errors import InputError

_OUTCOMES = {common.OK: "reproduced", common.UNEXPECTED: "not reproduced", common.UNDECIDED: "error"}


def register(commands: common.Commands) -> None:
    summary = "list the claims, and what covers each result of the paper"
    add = command(commands, "list", list_claims, summary).add_argument
    add("names", nargs="*", metavar="FILE.py", help="list the claims in these files instead")
    add("-v", "--verbose", action="store_true", help="add the statements and the paper's index")

    parser = command(commands, "replay", replay, "judge a saved counterexample again, in exact arithmetic")
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--code", metavar="FILE.py", help="where your claim is now, if its file has moved")


def list_claims(options: Options) -> int:
    from pbverify.paper.index import RESULTS
    from pbverify.report.as_json import claim_json

    claims = find_claims(options.names)
    index = () if options.names else RESULTS
    if options.json:
        common.emit(options, {"claims": list(map(claim_json, claims)), "paper": list(map(asdict, index))}, ())
    else:
        from pbverify.report.terminal import print_catalogue

        print_catalogue(claims, index, verbose=options.verbose or bool(options.names))
    return common.OK


def replay(options: Options) -> int:
    from pbverify.files.read import read_instance, read_json
    from pbverify.report.lines import counterexample_lines
    from pbverify.report.screen import fitted_lines
    from pbverify.rules.parameters import insist_on_known

    if options.file == "-":
        raise InputError("replay reads a file, not standard input")
    saved = read_json(options.file)
    name, origin = saved.get("claim"), options.code or saved.get("origin")
    is_file = isinstance(name, str) and (name.lower().endswith((".py", ".ipynb")) or "::" in name)
    if is_file or not isinstance(name, str) or not isinstance(origin, str | None):
        cause = "it names no claim, so it is not a saved counterexample; try analyze"
        raise InputError(f"{options.file}: {cause}")
    instance = read_instance(options.file, format="json")
    if instance.bias is None:
        raise InputError(f"{options.file}: the counterexample has no bias set")
    if origin is not None:
        if not (origin.lower().endswith(".py") and os.path.isfile(origin)):
            raise InputError(
                f"{options.file}: its claim is in {origin}, which is not here; give --code FILE.py"
            )
        common.remark(f"note: running {name} from {origin}")
    (claim,) = find_claims([name if origin is None else f"{origin}::{name}"])
    if claim.judge is None:
        raise InputError(f"{options.file}: the claim {name} has no counterexamples to replay")

    insist_on_known(f"{options.file}: {name}", getattr(claim.judge, "parameters", ()), instance.parameters)

    found, status = None, common.UNEXPECTED
    explanation: Sequence[str] = ["No violation was found on this instance."]
    try:
        if claim.biases not in (None, instance.bias):
            raise PremiseUnmet(f"the claim speaks of the bias set {claim.biases} only")
        with redirect_stdout(sys.stderr):
            found = claim.judge(instance)
        status = common.OK if found else status
    except PremiseUnmet as unmet:
        explanation = [f"This instance is not judged: {str(unmet) or 'it does not meet the premises'}."]
    except CheckedCodeError as error:
        explanation, status = [f"The checked code fails on this instance: {error.message}"], common.UNDECIDED
    explanation = found.explanation if found else explanation
    data = {"claim": name, "reproduced": bool(found), "explanation": explanation}
    body = counterexample_lines(found) if found else explanation
    lines = fitted_lines([f"{name}: {_OUTCOMES[status]}", f"Claim: {claim.statement}", *body])
    common.emit(options, data | ({"counterexample": found.instance.to_json()} if found else {}), lines)
    return status
