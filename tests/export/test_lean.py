"""What Lean accepts and rejects. This is the part of `make lean` that `.ci/run` runs."""

import random
from fractions import Fraction
from pathlib import Path

import pytest

import pbverify as pb
from pbverify.export.lean import project
from pbverify.export.lean.lake import Lean, Rejected, find_lake
from pbverify.export.lean.project import Sources, Unsupported
from pbverify.paper import builtin_claims

pytestmark = pytest.mark.lean

HEADLINES = ["bprime-sufficiency", "uncertain-approx", "variable-approx", "cns-equivalence"]
VERDICT = "theorem verdict (K : Type) [Planning.OrderedField K] : Statement K"


def verify(claim, proof, imports="", **options):
    statement = (
        f"import Planning.Model\ndef Statement (K : Type) [Planning.OrderedField K] : Prop := {claim}\n"
    )
    Lean(find_lake(), 600).verify(Sources(statement, f"import Statement\n{imports}\n{proof}\n"), **options)


@pytest.mark.parametrize("name", HEADLINES)
def test_the_headline_theorems_are_accepted(name):
    result = Lean(find_lake(), 600).checked(pb.Result(builtin_claims()[name], "proved", (), ""))
    assert (result.verdict, result.lean, result.lean_note) == ("proved", "accepted", "")


def test_check_asks_lean(run):
    (result,) = run("check variability-costs-more --engine induction --lean --json")
    assert (result["verdict"], result["lean"]) == ("proved", "accepted")


@pytest.mark.parametrize(
    ("proof", "reason"),
    [
        (f"{VERDICT} := sorry", "sorryAx on trust"),
        (f"{VERDICT} := by unfold Statement; native_decide", "native_decide.* on trust"),
        (f"axiom wish : 1 + 1 = 2\n{VERDICT} := wish", "wish on trust"),
        ("theorem verdict : Statement Rat := rfl", r"Audit\.lean"),
        (f"{VERDICT} := trivial", r"Proof\.lean:\d+"),
    ],
)
def test_a_proof_that_is_none_is_rejected(proof, reason):
    with pytest.raises(Rejected, match=reason):
        verify("1 + 1 = 2", proof)


def test_a_refutation_counts_only_as_a_refutation():
    proof = "theorem verdict : ¬ Statement Rat := by unfold Statement; decide +kernel"
    verify("(1 : K) < 0", proof, refuted=True)
    with pytest.raises(Rejected, match=r"Audit\.lean"):
        verify("(1 : K) < 0", proof)


@pytest.mark.parametrize("change", [(": K := 2 *", ": K := 3 / 2 *"), ("then dearest G P σ v", "then 0")])  # noqa: RUF001
def test_theorem_1_is_rejected_with_a_smaller_factor_or_toll(change):
    folder = project.CLAIMS / "uncertain-approx"
    statement, proof = ((folder / name).read_text("utf-8") for name in ("Statement.lean", "Proof.lean"))
    with pytest.raises(Rejected, match=r"Proof\.lean"):
        Lean(find_lake(), 600).verify(Sources(statement.replace(*change), proof))


def test_a_lack_of_memory_is_no_rejection():
    found = Sources("import Planning.Model\n", "")
    with pytest.raises(Unsupported, match="more than 1 MB"):
        Lean(find_lake(), 600, memory_mb=1).verify(found)


def random_rows(rng):
    """Each node's edges to lower nodes, as (head, cost, fee). Few costs, so that ties are common."""
    heads = [{v - 1, *rng.sample(range(v), min(v, 2))} for v in range(1, rng.randint(4, 7))]
    return [
        [],
        *([(w, rng.choice([0, 1, 2, 4, 8]), rng.choice([0, 0, 0, 1])) for w in sorted(row)] for row in heads),
    ]


def needs(rows, biases, model):
    edges = {(v, w): (cost, fee) for v, row in enumerate(rows) for w, cost, fee in row}
    graph = pb.TaskGraph({edge: cost for edge, (cost, _) in edges.items()})
    return pb.required_reward(
        graph, biases, model=model, fees={edge: fee for edge, (_, fee) in edges.items()}
    )


def compare(cases):
    """Lean must find that each reward motivates, and that one just below it does not."""
    lines = ["open Planning Graph"]
    for rows, biases, model, reward in cases:
        table = [[(w, cost) for w, cost, _ in row] for row in rows]
        fees = [((v, w), fee) for v, row in enumerate(rows) for w, _, fee in row if fee]
        costs = f"(G.costWith fun v w => (({fees} : List ((Nat × Nat) × Rat)).lookup (v, w)).getD 0)"  # noqa: RUF001
        motivating = f"G.Motivating{model.title()} {costs} (· ∈ [{', '.join(map(str, biases))}])"
        both = f"{motivating} ({reward}) ∧ ¬ {motivating} ({reward} - 1 / 1000000)"
        lines.append(f"example : let G : Graph Rat := ofTable {table}; {both} := by decide +kernel")
    evaluator = Path(__file__).with_name("Concrete.lean").read_text("utf-8")
    verify("True", "\n".join([*lines, f"{VERDICT} := trivial"]), evaluator)


def test_the_model_needs_the_rewards_that_we_compute():
    rng, biases = random.Random(0), [Fraction(1, 4), Fraction(1, 2), Fraction(1)]
    graphs = [random_rows(rng) for _ in range(2000)]
    apart = [rows for rows in graphs if needs(rows, biases, "uncertain") < needs(rows, biases, "variable")]
    assert apart, "no graph tells the two models apart"
    chosen = [(rows, biases[i % 3 :]) for i, rows in enumerate(graphs[:15])] + [
        (rows, biases) for rows in apart[:5]
    ]
    compare([(*case, model, needs(*case, model)) for case in chosen for model in ("uncertain", "variable")])


@pytest.mark.parametrize("model", ["uncertain", "variable"])
def test_a_tie_counts_against_the_designer(model):
    # At the source both edges look like 3. One way then needs the reward 6, and the other 8.
    rows, half = [[], [(0, 4, 0)], [(0, 2, 0)], [(1, 1, 0), (2, 2, 0)]], [Fraction(1, 2)]
    assert needs(rows, half, model) == 8
    compare([(rows, half, model, 8)])
    with pytest.raises(Rejected, match="decide"):
        compare([(rows, half, model, 6)])
