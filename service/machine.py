"""The cores and the memory that this process may use, within a container's limits."""

import math
import os
from pathlib import Path

_CGROUP = Path("/sys/fs/cgroup")


def usable_cores(cgroup: Path = _CGROUP) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    quota = _figures(cgroup / "cpu.max") or [
        *_figures(cgroup / "cpu/cpu.cfs_quota_us"),
        *_figures(cgroup / "cpu/cpu.cfs_period_us"),
    ]
    return min(cores or 1, math.ceil(quota[0] / quota[1])) if len(quota) == 2 else cores or 1


def memory_share_mb(usual: int, share: float, least: int, cgroup: Path = _CGROUP) -> int:
    """`usual`, unless that is more than this share of the container's memory."""
    limits = _figures(cgroup / "memory.max") or _figures(cgroup / "memory/memory.limit_in_bytes")
    return max(min(usual, int(share * limits[0] / 2**20)), least) if limits else usual


def _figures(file: Path) -> list[int]:
    """None where there is no such file, or where it says `max` or -1 for no limit."""
    try:
        words = file.read_text().split()
    except OSError:
        return []
    return list(map(int, words)) if all(word.isdecimal() and int(word) for word in words) else []
