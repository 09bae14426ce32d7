import json

import pytest

from pbverify.cli import main


@pytest.fixture
def run(capfd, tmp_path, monkeypatch):
    """Runs a command in an empty folder, checks its status, and returns its JSON results or its output."""
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        code = main([*line.split(), "--jobs", "1"])
        out, err = capfd.readouterr()
        assert code == status, out + err
        return json.loads(out)["results"] if "--json" in line else out + err

    return run
