"""Each peer is installed once, into an environment of its own under build/, and called there."""

import json
import subprocess
import sys
import venv
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tests.support.servers import ROOT

PINS = {
    "quantecon": ["quantecon==0.11.4", "numba==0.68.1", "numpy==2.4.6", "scipy==1.17.1"],
    "stockpyl": ["stockpyl==1.0.2", "numpy==1.26.4", "scipy==1.17.1"],
}

Peer = Callable[..., dict[str, Any]]


@contextmanager
def peer(name: str) -> Iterator[Peer]:
    """Calls the functions of `with_<name>.py`, in one process that stays warm."""
    command = [_installed(name), "-m", f"benchmarks.peers.with_{name}"]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, cwd=ROOT, stdin=pipe, stdout=pipe, text=True) as process:

        def call(function: str, **arguments: object) -> dict[str, Any]:
            print(json.dumps([function, arguments]), file=process.stdin, flush=True)
            if not (line := process.stdout.readline()):
                raise RuntimeError(f"{name} stopped; its error is above")
            return json.loads(line)

        yield call


def _installed(name: str) -> Path:
    folder = ROOT / "build" / "peers" / name
    python, receipt, pins = folder / "bin" / "python", folder / "installed", " ".join(PINS[name])
    if not (python.exists() and receipt.exists() and receipt.read_text() == pins):
        print(f"Installing {pins} into {folder}", file=sys.stderr, flush=True)
        venv.create(folder, clear=True, symlinks=True)
        pip = [sys.executable, "-m", "pip", "--python", python, "--disable-pip-version-check"]
        subprocess.run([*pip, "install", "--quiet", "--no-compile", *PINS[name]], check=True)
        receipt.write_text(pins)
    return python
