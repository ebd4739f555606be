"""The time, memory and threads that a run may use, and the statistics that it reports."""

import functools
import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

Status = Literal["complete", "time_limit", "memory_limit", "interrupted"]

UNLIMITED = 1 << 62  # a count or a size that is never reached, and that C can add to in 64 bits

_LARGEST_DEFAULT_MEMORY = 4 << 30  # so that a large machine is not filled unless the user asks
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


@dataclass(frozen=True)
class Report:
    """The state of a run; see `wme_report` in wme.h."""

    status: Status
    strategy: str
    bound: str
    models: int
    proved: int
    log10_best: float
    log10_bound: float
    decisions: int
    conflicts: int
    weight_conflicts: int
    restarts: int
    work: int
    peak_bytes: int
    seconds: float


@dataclass(frozen=True)
class Limits:
    """Resources for one run.

    `monitor` is called about every 50 ms, and stops the run as `interrupted` by returning true.
    Whatever is raised meanwhile, KeyboardInterrupt included, stops the run and is raised again.
    """

    seconds: float | None = None
    bytes: int | None = None
    threads: int = 1
    monitor: Callable[[Report], bool] | None = None
    vectors: Literal["best", "avx2", "none"] = "best"
    miniature: bool = False  # only for our own tests, and may change in any release


@functools.cache
def default_memory() -> int:
    """Half of what the machine or its container has, and at most 4 GiB."""
    sizes = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    for path in _CONTAINER_LIMITS:
        try:
            with open(path, encoding="ascii") as file:
                sizes.append(int(file.read()))
        except (OSError, ValueError):
            continue  # not in a container, or in one without a limit
    return min(min(sizes) // 2, _LARGEST_DEFAULT_MEMORY)
