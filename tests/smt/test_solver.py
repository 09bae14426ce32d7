from fractions import Fraction

import pytest

import pbverify as pb
from pbverify.catalogue import find_claims
from pbverify.runner.checking import Settings, check_claims
from pbverify.smt.probe import Batch, Probe, real_solution
from pbverify.smt.second_opinion import SecondOpinion
from pbverify.trusted import solver
from pbverify.trusted.terms import Printer, and_, boolean, eq, implies, ne, or_, real

x, y = real("x"), real("y")


def test_models_are_exact():
    answer = solver.satisfy([eq(3 * x, Fraction(-1, 10**30)), eq(1 - y, x), boolean("p")])
    assert answer.reals == {"x": Fraction(-1, 3 * 10**30), "y": 1 + Fraction(1, 3 * 10**30)}
    assert answer.true == {"p"}


@pytest.mark.parametrize("digits", [1, 35, 36, 80, 400])
def test_the_probe_reads_a_value_of_any_length(digits):
    """Z3 breaks a long value over several lines."""
    big = 10**digits - 1
    values = {"whole": big, "below": -big, "part": Fraction(big, big + 2), "debt": Fraction(-big, big + 2)}
    formulas, probe = [boolean("p"), *(eq(real(name), value) for name, value in values.items())], Probe()
    probe.add(Batch(formulas, probe))
    for reply in (probe.check(), real_solution(formulas)):
        assert {name: reply.model[name] for name in ("p", *values)} == {"p": True, **values}


def test_strict_and_weak_comparisons_differ():
    statuses = [solver.satisfy([eq(x, 1), f]).status for f in (x < 1, x <= 1, x > 1, x >= 1, ne(x, 1))]
    assert statuses == ["unsat", "sat", "unsat", "sat", "unsat"]
    assert solver.satisfy([eq(x, 1), x < 2, x > 0]).status == "sat"


def test_constants_fold():
    assert (x - x <= 0, x - x < 0, eq(x + 1, x), x + 1 <= x) == (True, False, False, False)
    assert (and_(), or_(), implies(False, x > 0), and_(x > 0, False)) == (True, False, True, False)


def test_python_cannot_decide_a_formula_or_slip_in_a_float():
    for mistake in (lambda: x == y, lambda: bool(x < y), lambda: not boolean("p"), lambda: x + 0.1):
        with pytest.raises(TypeError):
            mistake()


def test_relaxing_only_adds_solutions():
    formulas = [x > 0, y > 0, x * y < 0]
    assert solver.solve(Printer().script(formulas)).status == "unsat"
    assert solver.solve(Printer(relax=True).script(formulas)).status == "sat"
    assert solver.solve(Printer(relax=True, values={"x": Fraction(2)}).script(formulas)).status == "unsat"
    assert solver.solve(Printer(relax=True).script([x * y > 0, y * x < 0])).status == "unsat"


def test_a_disagreement_with_cvc5_is_an_error(monkeypatch):
    monkeypatch.setattr(SecondOpinion, "ask", lambda self, script: "sat")
    run = check_claims(
        find_claims(["variable-verifier"]), engines=["induction"], settings=Settings(cvc5=True), jobs=0
    )
    assert run.results[0].verdict == "error"
    assert "cvc5 says sat" in run.results[0].coverage


def test_a_counterexample_does_not_depend_on_the_workers():
    one, two = (pb.check("bprime-endpoints-only", jobs=jobs)[0].counterexample for jobs in (0, 2))
    assert one == two is not None


def test_cvc5_is_asked_again_after_its_process_has_died():
    second, good = SecondOpinion(), Printer().script([x < x + y, y < 0])
    assert [second.ask(text) for text in (good, "(no such command)", good)] == ["unsat", "unknown", "unsat"]
    second.close()
