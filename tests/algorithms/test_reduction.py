from collections import Counter
from fractions import Fraction

import pytest

from pbverify import InputError, required_reward
from pbverify.algorithms.reduction import Scheduling, column
from pbverify.claims import PremiseUnmet
from pbverify.families.examples import example
from pbverify.paper.scheduling import CLAIMS, FIGURE_4, FIVE_JOBS, TWO_JOBS, check, judge
from pbverify.runner.checking import check_claims

FIGURE = FIGURE_4.reduction()


def test_a_column_has_the_edges_of_figure_3():
    instance = column(3)
    assert str(instance.bias) == "1/9,1/2"
    assert Counter(instance.graph.edges.values()) == {Fraction(1, 9): 3 * 81, 3: 3 * 81, 0: 3, 1: 3}


def test_the_paths_of_figure_4():
    graph, step = FIGURE.graph, Fraction(1, 9)
    assert len(graph.nodes) == 836
    assert "v1_1_1" not in graph.nodes
    outside = {(v, w): cost for (v, w), cost in graph.edges.items() if v[0] in "su" or w[0] == "u"}
    expected = {(u, "t"): 3 for u in ("s", "u1", "u2", "u1_1_3", "u2_1_3")}
    for i in (1, 2):
        links = (
            f"s v{i}_2_1,w{i}_2_1 u1,u1 v{i}_1_2,w{i}_1_2 u2,u2 v{i}_1_3,w{i}_1_3 u{i}_1_3,u{i}_1_3 v{i}_2_3"
        )
        expected |= {tuple(link.split()): step for link in links.split(",")}
    assert outside == expected
    assert (graph.edges["w1_2_3", "t"], graph.edges["w1_1_3", "t"]) == (step, 3)


def test_the_best_schedule_of_figure_4_needs_55_ninths():
    best = min(FIGURE_4.schedules(), key=FIGURE_4.makespan)
    assert (best, FIGURE_4.makespan(best), FIGURE_4.makespan((1, 1, 1))) == ((1, 1, 2), 1, 2)
    fees = FIGURE_4.fees_for(best)
    assert required_reward(FIGURE.graph, FIGURE.biases, model="variable", fees=fees) == Fraction(55, 9)


@pytest.mark.parametrize("schedule", list(FIGURE_4.schedules()))
def test_fees_give_their_schedule_back(schedule):
    assert FIGURE_4.schedule_for(FIGURE.graph, FIGURE_4.fees_for(schedule)) == schedule


def test_jobs_that_a_shortcut_skips_go_to_the_first_machine():
    fees = FIGURE_4.fees_for((2, 2, 2)) | {("u1", "v2_1_2"): 100}
    assert FIGURE_4.schedule_for(FIGURE.graph, fees) == (2, 1, 1)


def test_the_claim_holds_and_says_where_b_is_trivial():
    (result,) = check_claims(CLAIMS, jobs=0).results
    assert result.verdict == "holds"
    steps = result.evidence[0].steps
    assert ["trivial" in step.statement for step in steps] == [True, True, False]
    assert "836 nodes; the fees for makespan 1 need 55/9" in steps[1].statement


def test_fees_without_the_tolls_break_a(monkeypatch):
    honest = Scheduling.fees_for

    def barriers(problem, schedule):
        return {edge: fee for edge, fee in honest(problem, schedule).items() if edge[1][0] != "y"}

    monkeypatch.setattr(Scheduling, "fees_for", barriers)
    finding = check([FIGURE_4])
    assert finding.verdict == "refuted"
    assert finding.counterexample.explanation[0].startswith("(a) promises 7")
    assert judge(finding.counterexample.instance) == finding.counterexample


def test_a_schedule_that_ignores_the_fees_breaks_b_only_with_five_jobs(monkeypatch):
    monkeypatch.setattr(Scheduling, "schedule_for", lambda problem, *_: (1,) * len(problem.jobs))
    assert check(TWO_JOBS).verdict == "holds"
    finding = check([FIVE_JOBS], best_only=True)
    assert finding.verdict == "refuted"
    assert "whose makespan is 5" in finding.counterexample.explanation[1]


def test_b_is_left_open_where_the_lower_bound_cannot_settle_it():
    assert check([Scheduling(1, FIVE_JOBS.jobs)]).verdict == "unknown"


def test_the_judge_takes_any_fees_on_a_covered_graph_and_no_other_graph():
    assert judge(FIGURE) is None
    assert judge(example("figure-4", schedule="2,1,1")) is None
    with pytest.raises(PremiseUnmet):
        judge(example("runners"))


@pytest.mark.parametrize(
    ("machines", "jobs", "cause"),
    [
        (0, ((1,), (1,)), "at least one machine"),
        (1, ((1,),), "at least two jobs"),
        (1, ((1,), (1, 0)), "job 2 has 2 dimension.s., but job 1 has 1"),
        (1, ((0,), (1,)), "job 1 must consist"),
        (1, ((1,), (2,)), "job 2 must consist"),
        (2778, ((1, 1), (1, 1)), "limit"),
    ],
)
def test_bad_problems_are_refused(machines, jobs, cause):
    with pytest.raises(InputError, match=cause):
        Scheduling(machines, jobs)


def test_bad_schedules_and_columns_are_refused_and_their_neighbours_are_not():
    for schedule in ((1, 1), (1, 1, 3), (0, 1, 1)):
        with pytest.raises(InputError, match="names a machine from 1 to 2"):
            FIGURE_4.makespan(schedule)
    with pytest.raises(InputError, match="at least 2 levels"):
        column(1)
    assert Scheduling(2777, ((1, 1), (1, 1))).makespan((1, 2777)) == 1
    assert column(2).graph.nodes[:2] == ("v1_1_1", "x1_1_1_1")


def test_the_fees_of_statement_a():
    barriers = {("s", "v2_2_1"), ("u1", "v2_1_2"), ("u2", "v1_1_3")}
    tolls = {(f"v{place}", f"y{place}") for place in ("1_2_1", "1_1_2", "2_1_3", "2_2_3")}
    assert FIGURE_4.fees_for((1, 1, 2)) == dict.fromkeys(barriers, 8) | dict.fromkeys(tolls, 3)
