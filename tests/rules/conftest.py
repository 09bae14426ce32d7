from textwrap import dedent

import pytest


@pytest.fixture
def written(tmp_path):
    def write(source):
        file = tmp_path / "mine.py"
        file.write_text("import math\nimport pbverify as pb\n" + dedent(source).lstrip("\n"))
        return file

    return write
