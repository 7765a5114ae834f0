"""Peak memory, with the standard library alone, since the peers' environments use it too."""

import resource
import sys
from pathlib import Path


def peak_bytes(pid: int | str = "self") -> int:
    """Resident memory at its highest. On Linux `getrusage` would count the parent's too."""
    if sys.platform == "darwin":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss if pid == "self" else 0
    return 1024 * int(Path(f"/proc/{pid}/status").read_text().split("VmHWM:")[1].split()[0])
