"""The commands, their JSON and their exit statuses."""

import json
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

CASES = json.loads((Path(__file__).parents[1] / "cases.json").read_text())
EDGE = {"source": "s", "target": "t", "cost": "1"}


@pytest.mark.parametrize("case", CASES, ids=[case["name"] for case in CASES])
def test_reference_values(run, case):
    expect = case["expect"]
    assert run("analyze g.json --json", g=case["instance"])["required_reward"] == expect["required_reward"]
    for flag in ("", "--sharp", "--exact"):
        design = run(f"design g.json {flag} --json -o designed.json")
        assert design["lower_bound"] == expect["lower_bound"]
        assert json.loads(Path("designed.json").read_text()) == design["instance"]
        assert run("analyze designed.json --json")["motivating"] is True
    if "optimum" in expect:
        best = expect["optimum"]
        assert design["optimum"] == {"lower": best, "upper": best, "attained": expect["attained"]}
        assert run("price g.json --json")["price"] == {"lower": expect["price"], "upper": expect["price"]}


def test_analyze_gives_a_witness_and_flags_override_the_file(run):
    run("example runners -o g.json")
    answer = run("analyze g.json --reward 27 --bias 0.51 --json", 1)
    assert answer["motivating"] is False
    witness = answer["witness"]
    assert (witness["walk"], witness["biases"], witness["quits_at"]) == (
        ["s", "vB", "vAB"],
        ["51/100"] * 3,
        "vAB",
    )
    assert "She quits at vAB: 16 > 51/100 * 27" in run("analyze g.json --reward 27", 1)[0]
    assert run("analyze g.json --model variable --json --plot p.svg")["required_reward"] == "1600/49"
    assert "<svg" in Path("p.svg").read_text()


def test_notes_go_to_standard_error_and_names_stay_text(run):
    edges = [EDGE | {"target": "\x1b[31m"}, EDGE | {"source": "\x1b[31m", "cost": 9}, EDGE | {"target": "x"}]
    out, err = run("analyze g.json --bias 1/2", g={"edges": edges})
    assert "dropped: x" in err
    assert "\\x1b[31m" in out and "\x1b" not in out


@pytest.mark.parametrize(
    ("line", "edges", "cause"),
    [
        ("analyze g.json --bias 1", [EDGE, {"source": "t", "target": "s", "cost": 1}], "cycle"),
        ("design g.json --bias 1", [EDGE | {"cost": -1}], "negative"),
        ("price g.json --bias 1", [{"source": "s", "target": "t"}], "cost"),
        ("analyze g.json --bias 1", [EDGE | {"target": "a"}, EDGE | {"source": "b"}], "no path"),
        ("analyze g.json --bias 0", [EDGE], "outside (0, 1]"),
        ("price g.json", [EDGE], "no bias set"),
        ("analyze g.json --bias 1 --reward x", [EDGE], "--reward"),
        ("analyze missing.json", [EDGE], "missing.json"),
        ("design g.json --bias 1 -o g.json", [EDGE], "overwrite"),
        ("draw g.json -o p.png", [EDGE], "p.png"),
        ("check --html mine.py", [EDGE], "name a .html file"),
        ("check --html g.json", [EDGE], "name a .html file"),
        ("analyze g.json --bias 1 --plot p.png", [EDGE], "name a .svg file"),
        ("replay g.json", [EDGE], "names no claim"),
        ("check uncertain-aprox", [EDGE], "did you mean uncertain-approx?"),
        ("check --max-nodes 1", [EDGE], "--max-nodes"),
        ("check --timeout nan", [EDGE], "--timeout"),
        ("check --html g.json/report.html", [EDGE], "cannot be written"),
        ("example runners --param epsilon", [EDGE], "K=V"),
        ("frobnicate", [EDGE], "invalid choice"),
    ],
)
def test_bad_input_gets_one_message_and_changes_nothing(run, line, edges, cause):
    out, err = run(line, 2, g={"edges": edges})
    assert (out, err.count("\n")) == ("", 1)
    assert cause in err
    assert [path.name for path in Path().iterdir()] == ["g.json"]
    assert json.loads(Path("g.json").read_text()) == {"edges": edges}


def test_list_names_every_claim_and_result(run):
    answer = run("list --json")
    expected = {claim["claim"]: claim["expected"] for claim in answer["claims"]}
    assert expected["uncertain-approx"] is True and expected["optimum-monotone-in-bias"] is False
    assert all(entry["claims"] or entry["reason"] for entry in answer["paper"])
    assert "Theorem 3" in run("list")[0]


def test_a_counterexample_is_saved_replayed_drawn_and_reported(run):
    (result,) = run("check cns-algorithm-as-printed --out found --html report.html --json")["results"]
    assert (result["verdict"], result["expected"]) == ("refuted", False)
    assert "cns-algorithm-as-printed" in Path("report.html").read_text()
    assert run(f"replay {result['file']} --json")["reproduced"] is True
    assert "tikzpicture" in run(f"draw {result['file']} --format tikz")[0]
    saved = json.loads(Path(result["file"]).read_text())
    assert saved["edges"] == result["counterexample"]["edges"]
    richer = saved | {"reward": str(10 * Fraction(saved["reward"]))}
    assert run("replay g.json --json", 1, g=richer)["reproduced"] is False


def test_a_false_claim_that_holds_within_the_bound_is_against_expectation(run):
    out, _ = run("check cns-definition-as-printed --max-nodes 4", 1)
    assert "holds, expected false" in out and "up to 4 nodes" in out


def test_a_timeout_is_unknown_with_the_size_reached(run):
    line = "check uncertain-approx --engine bounded --max-nodes 500 --timeout 2 --json"
    (result,) = run(line, 3)["results"]
    (evidence,) = result["evidence"]
    assert result["verdict"] == evidence["verdict"] == "unknown"
    assert 0 <= evidence["max_nodes"] < 500


def test_explain_shows_steps_and_exports_their_queries(run):
    out, _ = run("explain uncertain-approx --cvc5 --export queries")
    assert "Theorem 1" in out and "not on_path(v)" in out and "agrees" in out and "Verdict: proved" in out
    (query,) = Path("queries/uncertain-approx").glob("upper-bound-invariant-1-*.smt2")
    assert query.read_text().startswith("(set-info :status unsat)\n(set-logic QF_LRA)")


def test_extremal_certifies_what_it_writes(run):
    found = run("extremal --max-nodes 20 --timeout 600 --start runners -o best.json --json")
    assert Fraction(found["price"]["lower"]) > 1
    assert len({edge["target"] for edge in found["instance"]["edges"]}) < 20
    assert Fraction(run("price best.json --json")["price"]["lower"]) >= Fraction(found["price"]["lower"])


def test_extremal_finds_a_bad_case_for_a_variant(run):
    Path("mine.py").write_text(
        "import pbverify as pb\n@pb.variant(factor=2)\ndef free(graph, biases): return {}"
    )
    found = run("extremal --variant mine.py --max-nodes 8 --timeout 2 -o worst.json --json")
    needed = Fraction(run("analyze worst.json --json")["required_reward"])
    assert needed == Fraction(found["ratio"]) * Fraction(run("design worst.json --json")["lower_bound"])


def test_everyday_commands_import_no_solver(tmp_path):
    file = tmp_path / "g.json"
    file.write_text(json.dumps({"edges": [EDGE], "bias": "1/2"}))
    program = "import sys; from pbverify.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", program, "analyze", file], capture_output=True, text=True)
    assert "Required reward: 2" in done.stdout
    assert not {"z3", "hypothesis", "networkx", "highspy", "rich", "numpy"} & set(done.stdout.split())
