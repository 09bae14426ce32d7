import json
import sys
from pathlib import Path

import pytest

from pbverify.cli import main


@pytest.fixture
def run(capfd, tmp_path, monkeypatch):
    """Runs a command in an empty folder, checks its status, and returns its JSON or its (out, err)."""
    monkeypatch.chdir(tmp_path)
    limit = sys.get_int_max_str_digits()

    def run(line, status=0, **files):
        for name, content in files.items():
            Path(f"{name}.json").write_text(json.dumps(content))
        code = main(line.split())
        out, err = capfd.readouterr()
        assert code == status, out + err
        return json.loads(out) if "--json" in line else (out, err)

    yield run
    sys.set_int_max_str_digits(limit)
