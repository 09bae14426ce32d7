"""The subgraph and the choices of a counterexample."""

import json
from dataclasses import replace

import pytest

from pbverify.errors import InputError
from pbverify.files.formats import WRITTEN
from pbverify.files.write import instance_text, write_instance
from tests.files.files_samples import PLAIN, read, refusal

PATH = (("s", "b"), ("b", "t"))
RECORDED = [replace(PLAIN, subgraph=PATH), replace(PLAIN, choices={"path": PATH, "none": ()})]


@pytest.mark.parametrize("instance", RECORDED)
def test_they_read_back_from_json(tmp_path, instance):
    assert read(tmp_path, instance_text(instance)) == instance
    saved = instance.to_json() | {"claim": "c", "origin": "mine.py", "explanation": ["why"]}
    assert read(tmp_path, json.dumps(saved)) == instance


@pytest.mark.parametrize("instance", RECORDED)
@pytest.mark.parametrize("format", sorted(set(WRITTEN) - {"json"}))
def test_other_formats_refuse_them(tmp_path, instance, format):
    with pytest.raises(InputError, match="cannot hold; write JSON"):
        write_instance(instance, tmp_path / f"a.{format}")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"subgraph": [["s", "t"]]}, "the subgraph has s -> t, which is not an edge"),
        ({"subgraph": ["sb"]}, "not a list of edges"),
        ({"choices": [["s", "b"]]}, "not an object"),
        ({"choices": {"tree": [["b", "s"]]}}, "the choice 'tree' has b -> s"),
    ],
)
def test_they_are_checked(tmp_path, keys, message):
    assert message in refusal(tmp_path, json.dumps(PLAIN.to_json() | keys))
