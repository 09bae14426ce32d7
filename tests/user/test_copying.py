"""What counts as the user's code, and that it behaves in a worker as it does at home."""

import os
import subprocess
import sys
from pathlib import Path
from unittest import mock

import pytest

from pbverify.trusted.branches import Untraceable
from pbverify.trusted.purity import State
from pbverify.user.copying import Copy, restore
from pbverify.user.own_files import is_users

ROOT = Path(__file__).parents[2]

HELPER = """
import enum, threading, typing
LOCK, RATE, T = threading.Lock(), 1, typing.TypeVar("T")

class Side(enum.Enum):
    LEFT = 1

class Box(typing.Generic[T]):
    def rate(self):
        return RATE

def set_rate(rate):
    global RATE
    RATE = rate
"""

CELL = """
import fractions, functools, traceback
import helper
from pbverify.claims import Claim, Finding
from pbverify.engines.worked import Worked
from pbverify.user.own_files import line_at

class Wrapped:
    def __init__(self, function):
        self.__wrapped__ = function
    def __call__(self, n):
        return self.__wrapped__(n)

@Wrapped
def even(n):
    return n == 0 or odd(n - 1)

@Wrapped
def odd(n):
    return n > 0 and even(n - 1)

def make():
    @functools.cache
    def total(n):
        return n and n + total(n - 1)
    return total

def facts(also_even, total):
    from late.inner import SEVEN
    import helper as again
    before = helper.RATE
    helper.set_rate(5)
    rates = [before, helper.RATE, again.Box().rate(), again.Side(1) is helper.Side.LEFT]
    try:
        with helper.LOCK:
            pass
    except Exception as error:
        frame, line = next(traceback.walk_tb(error.__traceback__))
        lock = [line_at(frame.f_code.co_filename, line), str(error).partition(":")[0]]
    fraction = fractions.Fraction.__add__.__code__.co_filename == fractions.__file__
    return Finding("holds", str([even(6), also_even is even, total(4), SEVEN, *rates, *lock, fraction]))

helper.RATE = 2
CLAIM = Claim("facts", "", "", (Worked({"": functools.partial(facts, even, make())}, ""),))
"""

SCRIPT = """
import linecache, os, pathlib, shutil, sys
from pbverify.runner.checking import check_claims
from pbverify.user.copying import Copy

text, name = pathlib.Path("cell.py").read_text(), sys.argv[1]
linecache.cache[name] = (len(text), None, text.splitlines(True), name)
if name == "cell.py":
    from cell import CLAIM
else:
    exec(compile(text, name, "exec"))
assert "fractions" in Copy(CLAIM).libraries

def remove_files(*progress):  # first called when the claim is packed and not yet sent
    for entry in os.scandir():
        shutil.rmtree(entry) if entry.is_dir() else os.remove(entry)

(result,) = check_claims([CLAIM], jobs=1, progress=remove_files).results
print(result.evidence[0].steps[0].statement if result.as_expected else result.coverage)
"""


def linked_python(folder):
    """The environment for Python under a prefix that is a symbolic link, as Homebrew has it."""
    (folder / "prefix").symlink_to(sys.base_prefix)
    return {"PYTHONHOME": str(folder / "prefix")}


@pytest.mark.parametrize(
    ("name", "linked"), [("cell.py", False), ("cell.py", True), ("<ipython-input-3-a1b2>", False)]
)
def test_code_from_a_file_or_a_notebook_runs_in_a_worker_without_its_files(tmp_path, name, linked):
    folder = tmp_path / "work"
    (folder / "late").mkdir(parents=True)
    files = {
        "cell": CELL,
        "helper": HELPER,
        "late/inner": "from .deep import SEVEN",
        "late/deep": "SEVEN = 7",
    }
    for stem, text in files.items():
        (folder / f"{stem}.py").write_text(text)
    environment = os.environ | {"PYTHONPATH": str(ROOT)} | (linked_python(tmp_path) if linked else {})
    check = f"import os; assert os.__file__.startswith({str(tmp_path)!r}) == {linked}\n"
    command = [sys.executable, "-c", check + SCRIPT, name]
    ran = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    lock = [f"{name}:35 (`with helper.LOCK:`)", "helper.LOCK cannot be copied to a worker"]
    assert ran.stdout == f"{[True, True, 10, 7, 2, 5, 5, True, *lock, True]}\n", ran.stderr


def test_libraries_are_not_the_users_wherever_they_are_installed(tmp_path):
    (tmp_path / "thing-1.0.dist-info").mkdir()
    (tmp_path / "thing-1.0.dist-info/RECORD").write_text("thing/core.py,sha256=x,1\n")
    (tmp_path / "link").symlink_to(Path(os.__file__).parent)
    others = [tmp_path / "thing/core.py", tmp_path / "link/json/decoder.py", ROOT / "pbverify/errors.py"]
    assert not any(is_users(str(file)) for file in [*others, pytest.__file__, "<frozen os>", "<string>"])
    assert all(is_users(str(file)) for file in [tmp_path / "mine.py", __file__, "<stdin>"])


def test_copies_share_a_nonlocal_variable():
    weight = 1

    def read():
        return weight

    def write(value):
        nonlocal weight
        weight = value

    with mock.patch.dict(sys.modules):  # which `restore` changes
        reader, writer = restore(Copy((read, write)).pickled)
    writer(2)
    assert (reader(), weight) == (2, 1)


def check_with_lab(folder, lab, mine):
    """The status and output of a check of `mine`, with `lab` as an installed module."""
    (site := folder / "site-packages").mkdir(exist_ok=True)
    (site / "lab.py").write_text(lab)
    (folder / "mine.py").write_text(f"import lab, pbverify as pb\n{mine}")
    command = [sys.executable, "-m", "pbverify", "check", "mine.py", "--engine=induction"]
    env = os.environ | {"PYTHONPATH": str(site)}
    done = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr


def test_a_rule_that_reads_a_changed_library_is_refused(tmp_path):
    lab = "WEIGHT = 1\ndef felt(e):\n    return e.cost + WEIGHT * e.head.distance\n"
    rule = "@pb.node_claim\ndef fair(v):\n    return v.is_target or v.min(lab.felt) == v.distance\n"
    for weight, status, said in ((1, 0, "proved"), (0, 2, "mine.py:3: fair reads a value that was changed")):
        ended, output = check_with_lab(tmp_path, lab, f"lab.WEIGHT = {weight}\n{rule}")
        assert ended == status and said in output


def test_equal_code_in_two_files_is_not_mixed_up():
    for file in ("first.py", "second.py"):
        function = eval(compile("lambda v: LIMIT", file, "eval"), {"LIMIT": os})
        with pytest.raises(Untraceable) as refusal:
            State(function)
        assert refusal.value.lines[0] == (file, 1)


LAB = """
BEST, WEIGHTS, FLAGS = min, [1, 2], {"double": False, "other": True}
scale, twice = lambda x: x, lambda x: 2 * x
MILD, HARSH = (1, 1), (2, 2)
ACTIVE = MILD
def first():
    return WEIGHTS[0]
import pbverify as pb
def through(e):
    return e.cost + best(e.head)
@pb.recurrence
def best(v):
    return 0 if v.is_target else v.min(through)
def make():
    return pb.recurrence(lambda v: v.argmin(lambda e: 0))
actual = expected = make()
def chooser(k):
    return lambda v: v.argmin(lambda e: k)
standard = chooser(1)
def weight():
    try:
        return 2 if UNSET is None else 3
    except NameError:
        return 1
"""


def check_factor(folder, setting, factor):
    """The status and output of a claim that is true just if `factor` is at most 1."""
    top = "from decimal import *\nfrom fractions import Fraction\n"
    rule = f"@pb.node_claim\ndef fair(v):\n    return ({factor}) * v.distance <= v.distance\n"
    return check_with_lab(folder, LAB, f"{top}{setting}\n{rule}")


@pytest.mark.parametrize(
    ("change", "factor"),
    [
        ("lab.BEST = max", "lab.BEST(1, 2)"),
        ("lab.WEIGHTS.reverse()", "lab.first()"),
        ("lab.FLAGS.update(double=True, other=False)", "1 + lab.FLAGS['double']"),
        ("lab.scale = lab.twice", "lab.scale(1)"),
        ("lab.expected = lab.make()", "1 if v.is_target or lab.expected(v) == lab.actual(v) else 2"),
        ("lab.UNSET = None", "lab.weight()"),
        ("lab.ACTIVE = lab.HARSH", "lab.MILD[0] - lab.HARSH[0] + 1 + lab.ACTIVE[0]"),
    ],
)
def test_any_change_to_a_library_is_seen(tmp_path, change, factor):
    assert check_factor(tmp_path, "", factor)[0] == 0
    status, said = check_factor(tmp_path, change, factor)
    assert status == 2 and "changed in an installed package" in said


@pytest.mark.parametrize(
    ("setting", "factor", "has_set"),
    [
        ("from lab import WEIGHTS, first", "WEIGHTS[1] - first()", False),
        ("from lab import best", "1 if best(v) == v.distance else 2", False),
        ("import numpy as np; np.set_printoptions(legacy='1.25'); W = np.float64(0.5)", "Fraction(W)", False),
        ("f = lambda k: k and g(k - 1); g = lambda k: f(k); S = {f, g}", "sum(h(1) for h in S)", True),
        ("S = {1, 2, 4, 8, 16}", "min(S)", True),
        ("S = {*'abcdefg', *(lambda k=k: k for k in range(5))}", "len(S) - 11", True),
    ],
)
def test_a_faithful_copy_is_proved(tmp_path, setting, factor, has_set):
    status, said = check_factor(tmp_path, setting, factor)
    assert status == 0 and "proved" in said and ("for one order" in said) == has_set


@pytest.mark.parametrize(("digits", "verdict"), [(2, "refuted"), (4, "proved")])
def test_the_decimal_context_travels(tmp_path, digits, verdict):
    setting = f"A = Decimal(2); getcontext().prec = {digits}"
    assert verdict in check_factor(tmp_path, setting, "Fraction(A / 3) / Fraction(667, 1000)")[1]


def test_a_number_of_her_own_class_is_not_taken_for_plain(tmp_path):
    setting = "class Bias(Fraction): weight = 1\nB = Bias(1, 2); B.weight = 2"
    said = check_factor(tmp_path, setting, "B.weight")[1]
    assert "the use of Bias" in said and "fair  proved" not in said


def test_a_copy_that_splits_shared_ties_refutes_nothing(tmp_path):
    factor = "1 if v.is_target or mine(v) == lab.standard(v) else 2"
    status, said = check_factor(tmp_path, "mine = lab.chooser(1)", factor)
    assert status == 2 and "does not keep" in said
