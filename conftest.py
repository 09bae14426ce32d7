import shutil

import pytest
from hypothesis import HealthCheck, Phase, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=150,
    suppress_health_check=[HealthCheck.too_slow],  # it reads the clock, so it would fail on a busy machine
)
settings.register_profile("thorough", settings.get_profile("seeded"), max_examples=5000)
settings.register_profile("unshrunk", settings.get_profile("seeded"), phases=[Phase.generate])
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption(
        "--need-lean", action="store_true", help="fail the tests that would be skipped without Lean"
    )


def pytest_runtest_setup(item):
    if item.get_closest_marker("lean") and not shutil.which("lake"):
        give_up = pytest.fail if item.config.getoption("--need-lean") else pytest.skip
        give_up("`lake` is not on the PATH; `make lean` installs it")
