"""Numba's cache on an install that cannot be written. A file in a folder's way stops root too."""

import shutil
import subprocess
import sys

from tests.support.servers import ROOT, clean_environment

WALK = """
from service.jobs.environment import find_room_for_compiled_code
find_room_for_compiled_code()
from solver.simulation.draws import _walk
print(_walk.stats.cache_path)
"""


def test_compiled_code_finds_room_when_neither_the_install_nor_the_home_has_any(tmp_path):
    for package in ("service", "solver"):
        shutil.copytree(ROOT / package, tmp_path / package, ignore=lambda *_: ["__pycache__"])
    for blocked in ("solver/__pycache__", "home"):
        (tmp_path / blocked).touch()
    home = str(tmp_path / "home")
    places = {"HOME": home, "XDG_CACHE_HOME": home, "TMPDIR": str(tmp_path), "NUMBA_CACHE_DIR": ""}
    result = subprocess.run(
        [sys.executable, "-c", WALK],
        cwd=tmp_path,
        env=clean_environment() | places,
        capture_output=True,
        text=True,
    )
    assert result.stdout.startswith(str(tmp_path / "basestock-numba-")), result.stderr
