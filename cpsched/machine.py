"""The cores and the memory that this process may use.

loky and Dask read only the root control group, and so miss a quota set by systemd, Slurm or an outer container.
"""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

_MEMBERSHIP = Path("/proc/self/cgroup")
_GROUPS = Path("/sys/fs/cgroup")


def cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    quotas = [*_limits("", "cpu.max"), *_limits("cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us")]
    return min([usable or 1, *(math.ceil(quota[0] / quota[1]) for quota in quotas if len(quota) == 2)])


def memory() -> int:
    """In bytes."""
    import psutil

    quotas = [*_limits("", "memory.max"), *_limits("memory", "memory.limit_in_bytes")]
    return min([psutil.virtual_memory().total, *(quota[0] for quota in quotas)])


def _limits(controller: str, *names: str) -> Iterator[list[int]]:
    """The numbers in these files, for our group and each above it that sets a limit. cgroup v2 has no `controller`."""
    own = _own_group(controller)
    for group in (own, *own.parents):
        with suppress(OSError, ValueError):  # no such group here, or "max"
            folder = _GROUPS / controller / group
            numbers = [int(word) for name in names for word in (folder / name).read_text().split()]
            if numbers and min(numbers) > 0:
                yield numbers


def _own_group(controller: str) -> PurePosixPath:
    with suppress(OSError, ValueError):
        for line in _MEMBERSHIP.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if controller in controllers.split(","):
                return PurePosixPath(path.lstrip("/"))
    return PurePosixPath()
