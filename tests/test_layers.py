"""The contract that keeps the trusted code apart can fail."""

import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_an_untrusted_import_in_the_trusted_code_fails_the_lint(tmp_path):
    """The layers allow this import, so only the contract on the trusted code can object."""
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    shutil.copytree(ROOT / "pbverify", tmp_path / "pbverify", ignore=shutil.ignore_patterns("__pycache__"))
    with (tmp_path / "pbverify" / "trusted" / "kernel.py").open("a") as file:
        file.write("import pbverify.model.paths\n")
    command = [sys.executable, Path(sysconfig.get_path("scripts"), "lint-imports"), "--no-cache"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 1 and "1 broken" in done.stdout
    assert "pbverify.trusted.kernel -> pbverify.model.paths" in done.stdout
