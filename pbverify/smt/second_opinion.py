"""Ask cvc5, in a process of its own: on a nonlinear query it may ignore its time limit for good."""

from __future__ import annotations

import faulthandler
import json
import subprocess
import sys
from contextlib import suppress

_SECONDS = 5


class SecondOpinion:
    """The process starts with the first query, and again after one that it did not survive."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[str] | None = None

    def ask(self, script: str) -> str:
        """sat, unsat or unknown."""
        process = self._process = self._process or subprocess.Popen(
            [sys.executable, "-P", __file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
        )
        answer = ""
        with suppress(BrokenPipeError):
            print(json.dumps(script), file=process.stdin, flush=True)
            answer = process.stdout.readline().strip() if process.stdout else ""
        if not answer:
            self.close()
        return answer if answer in ("sat", "unsat") else "unknown"

    def close(self) -> None:
        if self._process:
            self._process.kill()
            self._process.communicate()
        self._process = None


def _serve() -> None:
    import cvc5

    for line in sys.stdin:
        faulthandler.dump_traceback_later(_SECONDS, exit=True)
        terms = cvc5.TermManager()
        solver, symbols = cvc5.Solver(terms), cvc5.SymbolManager(terms)
        parser = cvc5.InputParser(solver, symbols)
        parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, json.loads(line), "query")
        output = ""
        while not (command := parser.nextCommand()).isNull():
            output = command.invoke(solver, symbols).strip()
        faulthandler.cancel_dump_traceback_later()
        print(output.partition("\n")[0] or "unknown", flush=True)


if __name__ == "__main__":
    _serve()
