"""Exit status 1 is a verdict against expectation, whatever goes wrong around the command."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from pbverify import cli

MINE = '''
import pbverify as pb

@pb.claim(biases="1/2")
def {name}(graph, biases):
    """Für jedes β ist λ klein."""
    print("δ")
    return len(graph.nodes) < 3
'''
CHECK = "check mine.py --engine=bounded --max-nodes=3 --jobs=1"


def command(folder, words, name="short", environment=None, **streams):
    (folder / "mine.py").write_text(MINE.format(name=name), encoding="utf-8")
    return subprocess.run(
        ["sh", "-c", f'"$0" -m pbverify {words}', sys.executable],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])} | (environment or {}),
        text=True,
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams,
    )


@pytest.mark.parametrize(
    ("words", "stream", "status"),
    [("list", "stdout", 141), ("list --json", "stdout", 141), (CHECK, "stdout", 141), ("bad", "stderr", 2)],
)
def test_a_closed_pipe_is_no_verdict(tmp_path, words, stream, status):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as closed:
        ran = command(tmp_path, words, **{stream: closed})
    assert ran.returncode == status
    assert "Error" not in (ran.stderr or "")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize(("words", "status"), [("list >&-", 0), ("list >/dev/full", 2)])
def test_output_that_goes_nowhere_is_no_verdict(tmp_path, words, status):
    ran = command(tmp_path, words)
    assert (ran.returncode, "Traceback" in ran.stderr) == (status, False)


@pytest.mark.parametrize(
    ("error", "last", "lines"),
    [(MemoryError(), "memory ran out", 1), (SystemExit(1), "exits with 1", 1), (KeyError(), "a fault", None)],
)
def test_an_exception_is_no_verdict(monkeypatch, capsys, error, last, lines):
    def fail(*_):
        raise error

    monkeypatch.setattr(cli.check, "find_claims", fail)
    assert cli.main(["check"]) == 3
    said = capsys.readouterr().err.splitlines()
    assert last in said[-1]
    assert lines in (None, len(said))


def test_verdicts_come_before_the_report_of_a_failed_write(tmp_path):
    ran = command(tmp_path, f"{CHECK} --out=mine.py/out 2>&1")
    verdicts, _, failures = ran.stdout.partition("pbverify: error: ")
    assert ran.returncode == 2
    assert "refuted" in verdicts
    assert "mine.py/out/short.json: it cannot be written" in failures


def test_greek_letters_under_an_ascii_locale(tmp_path):
    ascii_only = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    assert command(tmp_path, f"{CHECK} -v --html=report.html", "λ_klein", ascii_only).returncode == 1
    ran = command(tmp_path, f"{CHECK} --json", "λ_klein", ascii_only)
    (result,) = json.loads(ran.stdout)["results"]
    assert (ran.returncode, result["verdict"], result["evidence"][0]["details"]["reused"]) == (
        1,
        "refuted",
        1,
    )
    assert command(tmp_path, f"replay {result['file']}", "λ_klein", ascii_only).stderr.count("error") == 0
