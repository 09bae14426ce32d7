"""The command line: thin commands over the library. Each imports what it needs only when it runs."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence

from pbverify import __version__
from pbverify.cli import check, designs, extremal, instances, list_and_replay
from pbverify.cli.common import BAD_INPUT, INTERRUPTED, Parser, remark
from pbverify.errors import InputError

_EXIT = (
    "exit status: 0 as expected; 1 a verdict against expectation; 2 bad input; 3 unknown, vacuous or error; "
    "130 interrupted"
)


def main(argv: Sequence[str] | None = None) -> int:
    parser = Parser(
        prog="pbverify",
        description="Check the claims of Albers and Kraft, 'The Price of Uncertainty in Present-Biased "
        "Planning', and your own.",
        epilog=_EXIT,
    )
    parser.add_argument("--version", action="version", version=f"pbverify {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (check, list_and_replay, instances, designs, extremal):
        module.register(commands)
    words = list(sys.argv[1:] if argv is None else argv)
    sys.set_int_max_str_digits(0)  # inputs have their own limit, and exact results may be longer
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        options = parser.parse_args(words or ["--help"])
        options.words = words
        status: int = options.run(options)
        sys.stdout.flush()
    except InputError as error:
        remark(f"error: {error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        remark("interrupted")
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return status
