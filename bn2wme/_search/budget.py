"""Shares one time limit and one memory limit among all the engine calls that a query makes."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import replace

from bn2wme._base.errors import LimitError
from bn2wme._query.options import Hooks
from wme_engine.search import Limits, Report, Status, default_memory

Monitor = Callable[[Report | None], bool]  # None between calls, which may be too short to ask it

_INSTANT = 1e-6  # the time limit of a call that begins when no time is left


class Budget:
    """Limits whose time runs from the moment that this is made."""

    def __init__(self, limits: Limits, monitor: Monitor | None = None) -> None:
        self.seconds = limits.seconds
        self.bytes = limits.bytes or default_memory()
        self._limits = limits
        self._monitor = monitor
        self._start = time.monotonic()

    def left(self, *, seconds: float | None = None, held_bytes: int = 0) -> Limits:
        """Limits for the next call: what remains, and no more than `seconds`."""
        return self._left(seconds, held_bytes, self._monitor)

    def _left(
        self, seconds: float | None, held_bytes: int, monitor: Callable[[Report], bool] | None
    ) -> Limits:
        if self.seconds is not None:
            remaining = max(self.seconds - self.elapsed(), _INSTANT)
            seconds = remaining if seconds is None else min(seconds, remaining)
        size, whole = max(self.bytes - held_bytes, 1), self._limits
        return Limits(seconds, size, whole.threads, monitor, whole.vectors, whole.miniature)

    def share(self, part: float) -> Budget:
        """A budget that ends after this part of the time that is left."""
        seconds = self.left().seconds
        return Budget(replace(self._limits, seconds=seconds and seconds * part), self._monitor)

    def at_most(self, seconds: float) -> Budget:
        """A budget that ends with this one, or after so many seconds if that is sooner."""
        return Budget(self.left(seconds=seconds), self._monitor)

    def left_watching(self, watch: Callable[[Report], None], held_bytes: int) -> Limits:
        """What remains, for a call that also shows its reports to `watch`."""

        def monitor(report: Report) -> bool:
            watch(report)
            return self._monitor is not None and self._monitor(report)

        return self._left(None, held_bytes, monitor)

    def left_for_cases(self) -> Limits:
        """What remains, for a call that solves several cases.

        The engine restarts its clock for each case, so a monitor ends the call with this budget.
        """

        def monitor(report: Report) -> bool:
            return (self._monitor is not None and self._monitor(report)) or self._is_late()

        return self._left(None, 0, monitor)

    def interrupted(self) -> bool:
        """Whether the query has been called off."""
        return self._monitor is not None and self._monitor(None)

    def spent(self) -> Status | None:
        """Why no further call should begin, if there is a reason."""
        if self.interrupted():
            return "interrupted"
        return "time_limit" if self._is_late() else None

    def _is_late(self) -> bool:
        return self.seconds is not None and self.elapsed() >= self.seconds

    def reason(self) -> Status:
        """Which limit a call has just run into."""
        return self.spent() or "memory_limit"

    def error(self) -> LimitError:
        """What to raise for work that has no partial result."""
        return LimitError(f"stopped before it was finished: {self.reason().replace('_', ' ')}")

    def check(self) -> None:
        """Raise `error()` if there is a reason to stop."""
        if self.spent():
            raise self.error()

    def elapsed(self) -> float:
        """The seconds since this was made."""
        return time.monotonic() - self._start


def hooked_budget(limits: Limits, hooks: Hooks | None, *, searching: bool = False) -> Budget:
    """A budget that heeds the caller's hooks. `HookMonitor` explains `searching`."""
    if hooks is None:
        return Budget(limits)
    from bn2wme._search.hooks import HookMonitor

    return Budget(limits, HookMonitor(hooks, searching=searching))
