"""pbverify in a real Jupyter kernel, which starts once for all these tests."""

from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

CELLS = {
    "imports": f"import sys; sys.path.insert(0, {str(Path(__file__).parents[1])!r}); import pbverify as pb",
    "false": "@pb.node_claim\ndef near(v):\n    return v.distance <= 7",
    "table": "results = pb.check(near, engines=['sample'], jobs=1)\nresults",
    "list": "print(isinstance(results, list), results == [results[0]], repr(results[0]))",
    "true": "@pb.node_claim\ndef near(v):\n    return v.distance >= 0",
    "again": "print(pb.check(near, engines=['induction'], jobs=1)[0].verdict)",
    "helper": "def share(graph):\n    return 1 / (len(graph.nodes) - 2)",
    "crash": "@pb.claim\ndef shared(graph, biases):\n    return share(graph) > 0\n"
    "print(pb.check(shared, engines=['sample'], jobs=1)[0].coverage)",
    "here": "try:\n    pb.verify_on(shared, pb.TaskGraph({('s', 't'): 1}), 1)\n"
    "except AssertionError as error:\n    print(error)",
}


@pytest.fixture(scope="module")
def shown(tmp_path_factory):
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, CELLS.values())))
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path_factory.mktemp("kernel")}}).execute()
    return {name: cell.outputs[-1] for name, cell in zip(CELLS, notebook.cells, strict=True) if cell.outputs}


def test_a_check_shows_a_table_with_the_picture(shown):
    page = shown["table"].data["text/html"]
    assert all(part in page for part in ("<table", "<code>near</code>", ">refuted<", "<svg"))
    assert len(shown["table"].data["text/plain"]) < 200


def test_it_returns_a_list_of_results_that_print_in_one_line(shown):
    assert shown["list"].text == "True True <Result of near: refuted, counterexample on 2 nodes>\n"


def test_a_rule_that_is_defined_again_is_checked_anew(shown):
    assert shown["again"].text == "proved\n"


def test_messages_name_the_cell_and_its_line(shown):
    assert "cell In[2], line 1" in shown["table"].data["text/html"]
    assert "cell In[2], line 3" in shown["table"].data["text/html"]
    for name in ("crash", "here"):
        assert "crashed at cell In[7], line 2 (`return 1 / (len(graph.nodes) - 2)`)" in shown[name].text
    assert ".py" not in str(shown)


def test_the_example_goes_from_an_idea_to_a_proof(tmp_path):
    notebook = nbformat.read(Path(__file__).parents[1] / "properties" / "idea_to_proof.ipynb", 4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs for cell in cells)
    notebook.cells.insert(0, nbformat.v4.new_code_cell(CELLS["imports"]))
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    values, idea, best, repaired = (cell.outputs[-1].data["text/plain"] for cell in cells)
    assert "'s': Fraction(5, 1)" in values
    assert "refuted" in idea and "proved at 3 " in best and "proved, every DAG" in repaired
