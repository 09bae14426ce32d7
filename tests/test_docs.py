"""Every example in the manual and in the docstrings runs.

A `python` block is executed. In a `console` block, each `$ pbverify` line must exit with 0 or with the status
in its `# exit N` comment.
"""

import doctest
import importlib
import os
import pkgutil
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import pbverify

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(python|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)
RUNNABLE = [page for page in PAGES if BLOCK.search(page.read_text(encoding="utf-8"))]


@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "properties", tmp_path / "properties")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    namespace = {"__name__": "example"}
    for language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "python":
            exec(compile(text, page.name, "exec"), namespace)
            continue
        for line in re.findall(r"^\$ (pbverify.*)", text, re.MULTILINE):
            expected = re.search(r"# exit (\d+)", line)
            done = subprocess.run(line, shell=True, capture_output=True, text=True)
            assert done.returncode == (int(expected[1]) if expected else 0), f"{line}\n{done.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    links = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_rule_of_the_readme_gets_the_verdict_that_it_shows(tmp_path):
    readme = PAGES[0].read_text(encoding="utf-8")
    (tmp_path / "mine.py").write_text(BLOCK.search(readme)[2], encoding="utf-8")
    (result,) = pbverify.check(tmp_path / "mine.py", engines=["induction"], jobs=0)
    assert f"{result.claim.name} {result.verdict}  {result.coverage}" in readme


def test_docstring_examples():
    modules = pkgutil.walk_packages(pbverify.__path__, "pbverify.")
    results = [doctest.testmod(importlib.import_module(module.name)) for module in modules]
    assert sum(result.attempted for result in results) > 0
    assert sum(result.failed for result in results) == 0


def test_every_public_name_is_documented():
    manual = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert [
        name for name in pbverify.__all__ if f"`{name}" not in manual or not getattr(pbverify, name)
    ] == []
