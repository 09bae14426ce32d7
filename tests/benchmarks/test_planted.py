"""The planted faults still apply to the source, and the command tells a catch from a miss."""

from dataclasses import replace

import pytest

from benchmarks.planted import PACKAGE, faulty_sources, read_faults
from benchmarks.planted import __main__ as command
from pbverify.paper import builtin_claims

FAULTS = read_faults()


@pytest.mark.parametrize("name", FAULTS)
def test_the_fault_applies_to_the_source(name):
    fault = FAULTS[name]
    assert faulty_sources(fault, FAULTS)[fault.file] != (PACKAGE / fault.file).read_text(encoding="utf-8")
    assert set(fault.first) <= set(builtin_claims())


@pytest.mark.parametrize("old", ["no such text", "def "])
def test_a_fault_must_name_one_place(old):
    with pytest.raises(ValueError, match="not once"):
        faulty_sources(replace(FAULTS["quits-on-a-tie"], old=old), FAULTS)


def test_the_command_tells_a_catch_from_a_miss(monkeypatch, capsys):
    names, claim = ("fee-replaces-cost", "circular-induction"), "uncertain-price-family"
    faults = {name: replace(FAULTS[name], first=[claim]) for name in names}
    monkeypatch.setattr(command, "read_faults", lambda: faults)
    assert command.main(["--quick"]) == 1
    _, _, model, kernel, _, total = capsys.readouterr().out.splitlines()
    assert f"caught by {claim}" in model and "MISSED" in kernel and total.startswith("1 caught, 1 missed")
