import json
import os
import pty
import re
import subprocess
import sys

from tests.support.servers import ROOT, clean_environment
from tests.support.solves import ENDLESS


def test_a_long_solve_shows_rising_progress_on_a_terminal(tmp_path):
    (file := tmp_path / "model.json").write_text(json.dumps(ENDLESS))
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "service", "solve", file]
    with subprocess.Popen(command, cwd=ROOT, env=clean_environment(), stderr=terminal) as process:
        os.close(terminal)
        try:
            shown = b""
            while len(set(percents := re.findall(rb"Solving \[.*?\] +(\d+)%", shown))) < 2:
                shown += os.read(screen, 1000)
        finally:
            process.kill()
            os.close(screen)
    assert int(percents[0]) < int(percents[-1])
