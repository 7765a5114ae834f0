"""What has to be set before NumPy and Numba are imported."""

import atexit
import os
import shutil
import tempfile
from pathlib import Path

from platformdirs import user_cache_path

# The processes are the parallelism: threads within each would only compete.
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}


def find_room_for_compiled_code() -> None:
    """Numba caches beside the source, else in the user's cache, and fails if it can do neither."""
    usual = (Path(__file__).parents[2] / "solver" / "__pycache__", user_cache_path("numba"))
    if not os.environ.get("NUMBA_CACHE_DIR") and not any(map(_can_write, usual)):
        folder = os.environ["NUMBA_CACHE_DIR"] = tempfile.mkdtemp(prefix="basestock-numba-")
        atexit.register(shutil.rmtree, folder, ignore_errors=True)


def _can_write(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
