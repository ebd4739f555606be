"""The points of a Pareto front that are known so far, and what has been proved about the others.

A point is a log10 weight, to be maximised, and a whole cost, to be minimised. A search that ranks
models by `log10 weight - slope * cost` proves that every model it has not listed lies below a line.
The front is complete when such lines cut off every gap between neighbouring points.
"""

from __future__ import annotations

import itertools
import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

LOG10_TIE = 1e-9  # models this close are equally heavy, as they are for the engine


class Point(NamedTuple):
    """A model, as a row of literals, with its two objectives."""

    log10_weight: float
    cost: float
    row: NDArray[np.int32]


class Gap(NamedTuple):
    """Where a missing point could be: above this weight and at no more than this cost."""

    log10_weight: float
    cost: float

    def corner(self, slope: float) -> float:
        """The weighted sum that every model in the gap exceeds."""
        return self.log10_weight - slope * self.cost


class Archive:
    """The models seen that no other seen dominates, heaviest and so dearest first.

    Only the first `k` points, and only those of at least `log10_threshold`, are wanted.
    """

    def __init__(self, k: int | None, log10_threshold: float) -> None:
        self.points: list[Point] = []
        self.least_cost = -math.inf  # no model is cheaper
        self.k, self._log10_floor = k, log10_threshold - LOG10_TIE
        self._ceilings: dict[float, float] = {}  # by slope: no unseen model has a higher sum

    def undominated(
        self, log10_weights: NDArray[np.float64], costs: NDArray[np.float64]
    ) -> NDArray[np.bool_]:
        """Which of these are heavier than every point that is as cheap."""
        rising = self.points[::-1]
        to_beat = np.array([-math.inf, *(point.log10_weight + LOG10_TIE for point in rising)])
        places = np.searchsorted([point.cost for point in rising], costs, "right")
        return np.asarray(log10_weights > to_beat[places])

    def add(self, new: Point) -> None:
        """Keep a point unless it is dominated, and drop those that it dominates."""
        if self.undominated(np.array([new.log10_weight]), np.array([new.cost]))[0]:
            heavier = [p for p in self.points if p.log10_weight > new.log10_weight + LOG10_TIE]
            self.points = [*heavier, new, *(p for p in self.points if p.cost < new.cost)]

    def lower_ceiling(self, slope: float, weighted_sum: float) -> None:
        """Record that every model with a higher sum at this slope has been seen."""
        self._ceilings[slope] = min(self.ceiling(slope), weighted_sum)

    def ceiling(self, slope: float) -> float:
        """The highest sum that an unseen model can have, as far as this slope has been searched."""
        return self._ceilings.get(slope, math.inf)

    def wanted(self) -> list[Point]:
        """The points to report."""
        return [point for point in self.points[: self.k] if point.log10_weight >= self._log10_floor]

    def has_heaviest(self) -> bool:
        """Whether no model can be heavier than the first point."""
        return self.ceiling(0) <= (
            self.points[0].log10_weight + LOG10_TIE if self.points else -math.inf
        )

    def gaps(self) -> list[Gap]:
        """The gap that follows each wanted point. After the k-th, only a cheaper tie matters."""
        lighter = [point.log10_weight + LOG10_TIE for point in self.points[1:]] + [-math.inf]
        if self.k is not None and 0 < self.k <= len(self.points):
            lighter[self.k - 1] = self.points[self.k - 1].log10_weight - LOG10_TIE
        pairs = zip(self.wanted(), lighter, strict=False)
        return [Gap(max(log10, self._log10_floor), point.cost - 1) for point, log10 in pairs]

    def are_empty(self, gaps: list[Gap]) -> NDArray[np.bool_]:
        """Which gaps are proved to hold no model."""
        log10_weights, costs = np.array(gaps).reshape(-1, 2).T
        slopes, ceilings = np.array(list(self._ceilings.items())).reshape(-1, 2).T[:, :, None]
        cut_off = (ceilings <= log10_weights - slopes * costs).any(axis=0)
        return np.asarray(cut_off | (costs < self.least_cost))

    def on_front(self) -> NDArray[np.bool_]:
        """Which wanted points no model can dominate, by being heavier or by being cheaper."""
        heavier = [Gap(p.log10_weight + LOG10_TIE, p.cost) for p in self.wanted()]
        cheaper = [Gap(p.log10_weight - LOG10_TIE, p.cost - 1) for p in self.wanted()]
        return self.are_empty(heavier) & self.are_empty(cheaper)

    def final_ranks(self) -> tuple[int, float]:
        """How many of the first points have their final rank, and the most a missing one weighs."""
        points = self.wanted()
        if not points or not self.has_heaviest():
            return 0, self.ceiling(0)
        last = min(int(self.are_empty(self.gaps()).cumprod().sum()), len(points) - 1)
        return last + int(self.on_front()[last]), points[last].log10_weight + LOG10_TIE

    def slopes(self) -> list[float]:
        """For each point but the last, the slope of the convex hull from it towards the next."""
        hull: list[int] = []
        for at in range(len(self.points)):
            while len(hull) > 1 and self._slope(*hull[-2:]) >= self._slope(hull[-1], at):
                hull.pop()
            hull.append(at)
        edges = itertools.pairwise(hull)
        return [self._slope(start, end) for start, end in edges for _ in range(start, end)]

    def _slope(self, heavier: int, cheaper: int) -> float:
        first, second = self.points[heavier], self.points[cheaper]
        return (first.log10_weight - second.log10_weight) / (first.cost - second.cost)
