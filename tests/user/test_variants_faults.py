"""Each planted fault is caught, and no correct variant is."""

import pytest

import pbverify as pb
from pbverify.engines import shrink
from pbverify.user.regression import regression_test
from tests.faults.correct import CORRECT
from tests.faults.planted import FAULTS
from tests.faults.running import check


@pytest.mark.parametrize("name", FAULTS)
def test_planted_fault_is_caught(name, monkeypatch):
    monkeypatch.setattr(
        shrink, "_MAX_TRIALS", 100
    )  # the rest would be most of the time, and has its own tests
    function, verdict, engine = FAULTS[name]
    result = check(function, engine)
    assert result.verdict == verdict, result.coverage
    instance = result.counterexample.instance
    if verdict == "error":
        assert "planted.py:" in result.coverage
    elif instance.reward is not None:
        assert instance.fees == function(instance.graph, instance.bias)
        needed = pb.required_reward(instance.graph, instance.bias, model=instance.model, fees=instance.fees)
        assert needed > instance.reward
    pasted = {name: function}
    exec(regression_test(result), pasted)
    with pytest.raises(AssertionError):
        pasted[f"test_{name}_regression"]()


@pytest.mark.parametrize("function", CORRECT, ids=lambda function: function.__name__)
def test_correct_variant_passes(function):
    result = check(function, brief=True)
    assert [piece.verdict for piece in result.evidence] == ["tested", "holds", "tested"]
    assert (result.verdict, result.evidence[1].max_nodes) == ("holds", 4)
