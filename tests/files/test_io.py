"""Opening, limits and writing."""

import gzip
import io
import os
import stat
import subprocess
import sys

import pytest

from pbverify.errors import InputError
from pbverify.files import limits
from pbverify.files.formats import WRITTEN
from pbverify.files.read import read_instance, read_json
from pbverify.files.write import instance_text, write_instance, write_text
from pbverify.model.graph import TaskGraph
from pbverify.model.instance import Instance
from tests.files.files_samples import CHARGED, PLAIN, read, refusal

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


def pipe_in(monkeypatch, data):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))


@pytest.mark.parametrize("format", WRITTEN)
def test_standard_input(monkeypatch, format):
    pipe_in(monkeypatch, instance_text(CHARGED, format).encode("utf-16"))
    assert read_instance("-") == CHARGED


def test_a_named_format_beats_the_extension(tmp_path):
    assert read(tmp_path, "s t 1", "a.json", format="edgelist").graph == TaskGraph([("s", "t", 1)])
    assert "not valid JSON" in refusal(tmp_path, "s t 1", "a.csv", format="json")
    with pytest.raises(InputError, match="one of json, csv"):
        read(tmp_path, "s t 1", format="xlsx")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "binary"),
        (b"s,t,1\n\0", "binary"),
        (b"PK\x03\x04", "save the table as CSV"),
        (gzip.compress(b"s,t,1", mtime=0), "gzip"),
        ("s,a,1\na,t,1".encode("utf-16")[:-1], "line 2: the text is not valid UTF-16"),
    ],
)
def test_what_is_not_text(tmp_path, content, message):
    assert message in refusal(tmp_path, content)


def test_what_is_not_a_file(tmp_path):
    for reader in (read_instance, read_json):
        with pytest.raises(InputError, match="directory"):
            reader(tmp_path)
        with pytest.raises(InputError, match="no such file"):
            reader(tmp_path / "absent")


@pytest.mark.parametrize("number", ["1e999999999", "1e-999999999", "9" * 100_000], ids=len)
@pytest.mark.parametrize("format", WRITTEN)
def test_huge_numbers(tmp_path, format, number):
    text = instance_text(Instance(TaskGraph([("s", "t", 77)])), format)
    assert "limit of" in refusal(tmp_path, text.replace('"77"', number).replace("77", number))


@pytest.mark.parametrize("depth", [limits.MAX_NESTING + 1, 100_000])
@pytest.mark.parametrize(
    ("start", "opening", "closing", "end"),
    [
        ('{"a":', "[", "]", "}"),
        ("<graphml>", "<a>", "</a>", ""),
        ("graph [", "a [", "]", ""),
        ("digraph", "{", "}", ""),
    ],
)
def test_deep_nesting(tmp_path, depth, start, opening, closing, end):
    assert "limit of 100 levels" in refusal(tmp_path, start + opening * depth + closing * depth + end)


@pytest.mark.parametrize("format", WRITTEN)
def test_the_edge_limit_is_exact(tmp_path, monkeypatch, format):
    assert limits.MAX_EDGES >= 2_000_000
    text = instance_text(PLAIN, format)
    monkeypatch.setattr(limits, "MAX_EDGES", 4)
    assert read(tmp_path, text) == PLAIN
    monkeypatch.setattr(limits, "MAX_EDGES", 3)
    assert "limit of 3 edges" in refusal(tmp_path, text)


def test_too_many_edges_are_refused_before_they_are_built(tmp_path):
    side = "{" + " ".join(map(str, range(3000))) + "}"
    assert "5,000,000 edges" in refusal(tmp_path, f"digraph {{ {side} -> {side} }}")
    assert "5,000,000 edges" in refusal(tmp_path, "x\n" * 6_000_000)


def test_the_size_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 4)
    assert "limit of 4 bytes" in refusal(tmp_path, "s t 1")
    pipe_in(monkeypatch, b"s t 1")
    with pytest.raises(InputError, match="standard input: it is larger"):
        read_instance("-")


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
def test_running_out_of_memory_is_one_line(tmp_path):
    tails, heads = (" ".join(f"{side}{i}" for i in range(2000)) for side in "uv")
    (tmp_path / "a.dot").write_text(f"digraph {{ {{{tails}}} -> {{{heads}}} [cost=1] }}")
    script = 'ulimit -v 200000; exec "$0" -m pbverify analyze "$1" --bias 1/2'
    done = subprocess.run(["sh", "-c", script, sys.executable, tmp_path / "a.dot"], capture_output=True)
    assert (done.returncode, done.stderr.count(b"\n")) == (2, 1) and b"not enough memory" in done.stderr


def test_json_has_one_edge_a_line(tmp_path):
    write_instance(CHARGED, tmp_path / "new" / "folder" / "graph")
    lines = (tmp_path / "new" / "folder" / "graph").read_text("utf-8").splitlines()
    assert '    {"source": "s", "target": "b", "cost": "3/10", "fee": "3/2"},' in lines


def test_the_extension_picks_the_format_written(tmp_path):
    write_instance(PLAIN, tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text("utf-8").startswith("source,target,cost\ns,é,1/10\n")
    with pytest.raises(InputError, match="not as 'edgelist'"):
        write_instance(PLAIN, tmp_path / "a.edgelist")


def test_nodes_that_would_merge_are_not_written():
    with pytest.raises(InputError, match="both be written as '1'"):
        instance_text(Instance(TaskGraph([(1, "1", 0)])))


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    write_text(tmp_path / "a", "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_text(tmp_path / "a", "new")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a", "old")]


def test_impossible_targets(tmp_path):
    write_text(tmp_path / "file", "x")
    for path in (tmp_path, f"{tmp_path}/folder/", tmp_path / "file" / "below"):
        with pytest.raises(InputError, match="cannot be written"):
            write_text(path, "x")


@posix
def test_permissions_and_links_survive(tmp_path):
    file, link, usual = tmp_path / "file", tmp_path / "link", tmp_path / "usual"
    link.symlink_to("file")
    usual.write_text("")
    write_text(link, "old")
    assert file.stat().st_mode == usual.stat().st_mode
    file.chmod(0o640)
    write_text(link, "new")
    assert link.is_symlink() and file.read_text() == "new" and stat.S_IMODE(file.stat().st_mode) == 0o640


@posix
def test_a_named_pipe_is_written_in_place(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe:
        write_text(tmp_path / "pipe", "through")
        assert pipe.read() == b"through"


@posix
def test_redirected_standard_output_keeps_its_order_and_imports_stay_light(tmp_path):
    script = """
import sys
from pbverify.files.read import read_instance
from pbverify.files.write import write_text
read_instance("-")
print("a"); write_text("/dev/stdout", "b\\n"); write_text("-", "c\\n")
print(sorted({"networkx", "z3", "numpy", "hypothesis"} & set(sys.modules)))
"""
    with open(tmp_path / "out", "w") as out:
        subprocess.run([sys.executable, "-c", script], input=b"s,t,1", stdout=out, check=True)
    assert (tmp_path / "out").read_text() == "a\nb\nc\n[]\n"
