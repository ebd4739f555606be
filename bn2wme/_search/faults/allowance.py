"""Cuts a budget down to a number of seconds, for work that is worth only so much."""

from __future__ import annotations

from typing import cast

from bn2wme._search.budget import Budget, Monitor


def at_most(budget: Budget, seconds: float) -> Budget:
    """A budget that ends with this one, or after so many seconds if that is sooner."""
    limits = budget.left(seconds=seconds)
    return Budget(limits, cast("Monitor | None", limits.monitor))
