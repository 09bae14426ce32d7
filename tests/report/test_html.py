"""The HTML report."""

from dataclasses import replace
from fractions import Fraction
from html.parser import HTMLParser
from pathlib import Path

import pbverify as pb
from pbverify.claims import Claim, Counterexample, Evidence, Hypothesis, Result, Step
from pbverify.families.examples import example
from pbverify.paper.index import RESULTS
from pbverify.report.html import report_page

MARKUP = "<script>alert('x')</script> & \"{{ 7 * 7 }}\""


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self._words = [], [], []
        self.feed(html)
        self.text = " ".join(self._words)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attributes += attrs

    def handle_data(self, data):
        if self.cdata_elem != "style":
            self._words += data.split()

    def between(self, start, end):
        return self.text[self.text.index(start) : self.text.index(end)]


def result(name, verdict="holds", *, evidence=(), found=None, **claim):
    return Result(
        Claim(name, f"What {name} says", "here", (), **claim), verdict, evidence, f"up to {name}", found
    )


def page(*results):
    return Page(report_page(results, command="pbverify check --seed 17", seed=17))


def test_the_papers_results_come_in_order_with_verdict_coverage_and_reason():
    names = sorted({name for entry in RESULTS for name in entry.claims})
    text = page(*map(result, names)).text.split("Index of the paper's results")[1]
    position = 0
    for entry in RESULTS:
        for part in (
            entry.label,
            entry.summary,
            *(f"{c} holds up to {c}" for c in entry.claims),
            entry.reason,
        ):
            position = text.index(part, position)
    assert "part of this run" not in text


def test_a_partial_run_says_what_it_left_out():
    text = page(result("uncertain-approx")).text
    assert "uncertain-price-bound: not part of this run" in text
    assert "Theorem 2" in text[text.index("Not part of this run:") :]


def test_a_users_claim_is_no_evidence_about_the_paper_whatever_its_name():
    text = page(result("runners"), result("uncertain-approx", "proved", origin="mine.py"), result("new")).text
    others, paper = text[text.index("Other claims") :].split("Index of the paper's results")
    assert "up to uncertain-approx" not in paper
    assert "uncertain-approx proved" in others
    assert "new holds" in others


def test_the_summary_names_each_verdict_against_expectation():
    expected = result("a", "refuted", expected=False)
    assert "Every verdict is the expected one" in page(expected).text
    summary = page(expected, result("b", "unknown")).between("2 claims", "Tempting, but false")
    assert "b unknown not as expected" in summary
    assert "Every verdict" not in summary
    assert "Every verdict" not in page().text


def test_steps_prices_counterexamples_and_the_way_to_repeat_are_there():
    steps = (
        Step("backwards", "the toll is paid once", "proved", "agrees"),
        Step("forwards", "so on", "unknown"),
    )
    members = [{"a": "1/4", "nodes": 30, "price": "31/30", "limit": "11/10"}, {"other": 1}]
    evidence = (
        Evidence("induction", "unknown", "one step is open", steps=steps),
        Evidence("instance", "holds", "one member", details={"members": members}),
        Evidence("bounded", "unknown", "it calls float()", applicable=False),
    )
    found = Counterexample(replace(example("runners"), reward=Fraction(27)), ("Bob gives up.",))
    shown = page(result("a", "unknown", evidence=evidence), result("b", "refuted", found=found))
    for part in (
        "backwards proved agrees the toll is paid once",
        "forwards unknown not asked",
        "a = 1/4 30 nodes",
        "limit: 11/10",
        "bounded does not apply",
        "quits: 16 > 1377/100",
        "Bob gives up.",
        "pbverify check --seed 17 Seed 17",
        f"pbverify {pb.__version__}, z3-solver",
    ):
        assert part in shown.text
    assert shown.tags.count("svg") == 2


def test_names_stay_text_and_the_page_needs_nothing_else():
    graph = pb.TaskGraph({("s", "<img src=x>"): 1, ("<img src=x>", "t"): 1})
    found = Counterexample(pb.Instance(graph), (MARKUP, "\x1b[2J\ud800"))
    evidence = Evidence(MARKUP, "refuted", MARKUP, steps=(Step(MARKUP, MARKUP, "refuted", MARKUP),))
    odd = replace(result(MARKUP, "refuted", evidence=(evidence,), found=found), file=Path(MARKUP))
    for html in (report_page([odd, result("runners")], command=MARKUP, seed=0), odd._repr_html_()):
        shown = Page(html.encode().decode())
        assert not {"script", "img", "link"} & set(shown.tags)
        assert all(part in shown.text for part in (MARKUP, "<img src=x>", r"\x1b[2J\ud800"))
        anchors = {f"#{value}" for key, value in shown.attributes if key == "id"}
        assert {value for key, value in shown.attributes if key in ("href", "src")} <= anchors
        assert "url(" not in html


def test_a_counterexample_too_large_to_draw_is_still_explained():
    graph = pb.TaskGraph({(i, j): 1 for j in range(80) for i in range(j)})
    text = Page(
        result("a", "refuted", found=Counterexample(pb.Instance(graph), ("Why.",)))._repr_html_()
    ).text
    assert "There is no picture: the graph is too large" in text
    assert "Why." in text


def test_the_findings_open_the_page_and_the_index_ends_it():
    shown = page(
        result("uncertain-approx", "proved"),
        result("mine-as-printed", origin="mine.py"),
        result("uncertain-approx-sharp", "proved"),
        result("variable-approx-sharp", "unknown"),
        result("bprime-endpoints-only", "refuted", expected=False),
        result("runners-as-printed", "refuted", expected=False),
    )
    position = 0
    for part in (
        "Not as expected variable-approx-sharp unknown",
        "Wrong as printed runners-as-printed refuted",
        "Sharper than the paper uncertain-approx-sharp proved",
        "Your claims mine-as-printed holds",
        "Tempting, but false bprime-endpoints-only refuted",
        "repaired uncertain-approx proved",
        "The evidence for each claim",
        "To repeat this run",
        "Index of the paper's results",
    ):
        position = shown.text.index(part, position)


def test_notes_hypotheses_formulas_and_choices_are_there():
    hypotheses = (Hypothesis("`x <= y` always", "assumed"), Hypothesis("so named", "definition"))
    evidence = Evidence("induction", "proved", "all", notes=("Mind the float.",), hypotheses=hypotheses)
    graph = pb.TaskGraph({("s", "t"): 1})
    instance = pb.Instance(graph, subgraph=(("s", "t"),), choices={"the tree": (("s", "t"),)})
    results = (
        result("a", "proved", evidence=(evidence,)),
        result("b", "refuted", found=Counterexample(instance, ())),
    )
    assert "<code>x &lt;= y</code> always" in report_page(results, command="", seed=0)
    shown = page(*results)
    assert "up to a; 1 assumed fact Note. Mind the float." in shown.between("Findings", "Claims")
    for part in ("Definitions: 1 so named", "The subgraph keeps: s -> t", "Choice of the tree: s -> t"):
        assert part in shown.text
