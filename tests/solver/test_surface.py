"""The library's public names are documented, and its documented example runs."""

import re
import subprocess
import sys
from pathlib import Path

import solver

PAGE = (Path(__file__).parents[2] / "docs" / "library.md").read_text(encoding="utf-8")


def test_every_public_name_is_documented():
    assert [name for name in solver.__all__ if not re.search(rf"`{name}\b", PAGE)] == []


def test_the_example_runs_without_the_service_or_numba():
    example = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)[1]
    check = "import sys; assert not {'service', 'fastapi', 'numba'} & set(sys.modules)"
    ran = subprocess.run([sys.executable, "-c", example + check], capture_output=True, text=True)
    assert (ran.stderr, ran.stdout.count("(")) == ("", 3)
