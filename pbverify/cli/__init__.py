"""The command line: thin commands over the library. Each imports what it needs only when it runs."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from contextlib import suppress

from pbverify import __version__
from pbverify.cli import check, designs, extremal, instances, list_and_replay, tighten
from pbverify.cli.common import BAD_INPUT, INTERRUPTED, UNDECIDED, Parser, remark
from pbverify.errors import InputError

_CLOSED_PIPE = 141  # as a shell reports SIGPIPE
_EXIT = (
    "exit status: 0 as expected; 1 a verdict against expectation; 2 bad input; 3 unknown, vacuous or error; "
    "130 interrupted"
)


def main(argv: Sequence[str] | None = None) -> int:
    """Exit status 1 is a verdict, so no exception may escape to Python, which would give it too."""
    try:
        try:
            return _run(list(sys.argv[1:] if argv is None else argv))
        finally:
            sys.stdout.flush()
    except InputError as error:
        return _fail(f"error: {error}", BAD_INPUT)
    except KeyboardInterrupt:
        return _fail("interrupted", INTERRUPTED)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        return _fail("", _CLOSED_PIPE)
    except SystemExit as error:
        if isinstance(error.__context__, BrokenPipeError):  # rich's answer to a closed pipe
            return _fail("", _CLOSED_PIPE)
        if not error.code:  # after --help or --version
            raise
        return _fail(f"error: the code under check exits with {error.code!r}", UNDECIDED)
    except MemoryError:
        pass  # the message must wait until the traceback has let go of the memory
    except OSError as error:
        return _fail(f"error: {error}", BAD_INPUT)
    except Exception:
        sys.excepthook(*sys.exc_info())
        return _fail("error: this is a fault in pbverify or in its installation", UNDECIDED)
    return _fail("error: the memory ran out", UNDECIDED)


def _fail(message: str, status: int) -> int:
    with suppress(OSError):
        if message:
            remark(message)
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:  # Python would try again on its way out, and change the status
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    return status


def _run(words: list[str]) -> int:
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # it was closed before we started
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
    parser = Parser(
        prog="pbverify",
        description="Check the claims of Albers and Kraft, 'The Price of Uncertainty in Present-Biased "
        "Planning', and your own.",
        epilog=_EXIT,
    )
    parser.add_argument("--version", action="version", version=f"pbverify {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (check, tighten, list_and_replay, instances, designs, extremal):
        module.register(commands)
    sys.set_int_max_str_digits(0)  # inputs have their own limit, and exact results may be longer
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    options = parser.parse_args(words or ["--help"])
    options.words = words
    status: int = options.run(options)
    return status
