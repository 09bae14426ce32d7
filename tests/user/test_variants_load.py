"""Loading a user's file, and sending its claims to other processes."""

import os
import py_compile
import shutil
import subprocess
import sys

import pytest

import pbverify as pb
from pbverify.user.copying import Copy
from pbverify.user.load import load_claims

HEAD = "import pbverify as pb\n"
CLAIM = "@pb.claim\ndef {name}(graph, biases):\n    return {value}\n"
TRUE = CLAIM.format(name="fine", value=True)
EDGE = pb.Instance(pb.TaskGraph({("s", "t"): 1}), pb.BiasSet.parse("1/2"))


def write(folder, text, name="mine.py"):
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(text)
    return folder / name


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + "def broken(:\n", r"mine.py:2 \(`def broken"),
        (HEAD + "\n1 / 0\n", r"mine.py:3 .*ZeroDivisionError"),
        ("import no_such_module_here\n", r"mine.py:1 .*ModuleNotFoundError"),
        ("import sys\nsys.exit(0)\n", r"mine.py:2 .*exits while it loads"),
        (HEAD + TRUE + TRUE, r"mine.py:5: a second claim is named fine; the first is at mine.py:2"),
        (HEAD, "makes no claim"),
        (HEAD + "@pb.variant(factor='two')\ndef f(graph, biases): ...\n", r"mine.py:2 .*the factor is 'two'"),
        ("def f():\n    import mine\n", r"mine.py:2 .*at the top of the file"),
        ("x = 1\0\n", "null bytes"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(tmp_path, text, message):
    with pytest.raises(pb.InputError, match=message):
        load_claims(write(tmp_path, text))


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    with pytest.raises(pb.InputError, match="no such file"):
        load_claims(tmp_path / "mine.py")
    with pytest.raises(pb.InputError, match="not a file"):
        load_claims(tmp_path)


def test_loading_keeps_the_files_own_claims_and_leaves_no_trace(tmp_path, capsys):
    write(tmp_path, HEAD + CLAIM.format(name="other", value=True), "beside.py")
    main = "if __name__ == '__main__':\n    raise SystemExit\n"
    text = f"{HEAD}from beside import other\nprint('hi')\n{TRUE}{CLAIM.format(name='also', value=True)}{main}"
    before = list(sys.path), list(sys.meta_path)
    claims = load_claims(write(tmp_path, text))
    origin = str(tmp_path / "mine.py")
    assert [(claim.name, claim.origin) for claim in claims] == [("fine", origin), ("also", origin)]
    assert capsys.readouterr().out == ""
    assert (sys.path, sys.meta_path) == before
    assert "beside" not in sys.modules
    assert not (tmp_path / "__pycache__").exists()


def test_an_edited_sibling_is_never_served_from_its_bytecode(tmp_path):
    sibling = write(tmp_path, "ANSWER = 1\n", "beside.py")
    py_compile.compile(sibling)
    mine = write(tmp_path, HEAD + "import beside\n" + CLAIM.format(name="one", value="beside.ANSWER == 1"))
    assert load_claims(mine)[0].judge(EDGE) is None
    stamp = sibling.stat()
    sibling.write_text("ANSWER = 2\n")
    os.utime(sibling, ns=(stamp.st_atime_ns, stamp.st_mtime_ns))
    assert load_claims(mine)[0].judge(EDGE) is not None


def test_a_claim_travels_without_its_files(tmp_path):
    folder = tmp_path / "work"
    helper = (
        "import functools\n@functools.cache\ndef fib(n):\n    return n if n < 2 else fib(n-1) + fib(n-2)\n"
    )
    write(folder, helper, "package/numbers.py")
    write(folder, "", "package/__init__.py")
    write(folder, "import dataclasses\n@dataclasses.dataclass\nclass Box:\n    size: int\n", "beside.py")
    imports = "import beside\nfrom package import numbers\n"
    mine = write(
        folder, HEAD + imports + CLAIM.format(name="far", value="beside.Box(numbers.fib(9)).size != 34")
    )
    sent = Copy((load_claims(mine)[0], EDGE)).pickled
    shutil.rmtree(folder)
    script = "import pickle, sys; claim, edge = pickle.load(sys.stdin.buffer); print(claim.judge(edge))"
    ran = subprocess.run([sys.executable, "-c", script], input=sent, capture_output=True, check=True)
    assert b"far returns False at mine.py:6" in ran.stdout


def test_the_decorators_import_no_engine():
    script = f"{HEAD}import sys\n{TRUE}print([m for m in sys.modules if m.startswith('pbverify.engines')])"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).stdout == b"[]\n"
