"""Checks from several threads of one process. A crash of Z3 would end it, so it is not ours."""

from tests.runner.runner_support import output, started

SCRIPT = """
import json, sys
from concurrent.futures import ThreadPoolExecutor
import pbverify as pb
from pbverify.trusted.solver import solve

@pb.claim(biases="1/2")
def true(graph, biases):
    return min(graph.edges.values()) <= max(graph.edges.values())

def check(claim):
    return pb.check(claim, engines=["bounded"], max_nodes=3, jobs=0)[0].verdict

def ask(turn):
    return solve(f"(set-logic QF_LRA)(declare-const x Real)(assert (< (+ x {turn}) x))(check-sat)").status

sys.setswitchinterval(1e-4)
before = sys.stdout
with ThreadPoolExecutor(4) as threads:
    verdicts = list(threads.map(check, ["uncertain-approx", true, "mine.py"] * 2))
    answers = sorted(set(threads.map(ask, range(400))))
print(json.dumps([verdicts, answers, sys.stdout is before, "min" in globals()]))
"""
MINE = "import pbverify as pb\n@pb.claim\ndef short(graph, biases):\n    return len(graph.nodes) < 3\n"


def test_threads_may_check_in_the_calling_process_and_ask_the_solver(tmp_path):
    (tmp_path / "mine.py").write_text(MINE)
    with started("-c", SCRIPT, cwd=tmp_path) as run:
        assert output(run) == [["holds", "holds", "refuted"] * 2, ["unsat"], True, False]
