"""What `Result.why` and `Result.suggest` return.

The annotations here are not postponed. These classes give `bn2wme` as their module, where
`typing.get_type_hints` would not find the names in them.
"""

from collections.abc import Hashable
from typing import NamedTuple

from bn2wme._base.finding import Finding


class Factor(NamedTuple):
    """One factor of the joint, in the best explanation and in another.

    `kind` is `table` or `likelihood`, and `best` and `other` hold the states that select the
    entry, a table's child last. With targets, what involves variables that are summed out makes two
    factors without states: `prior`, its part in P(x), and `evidence`, its part in P(e | x).
    """

    kind: str
    best: dict[Hashable, Hashable]
    other: dict[Hashable, Hashable]
    log10_best: float
    log10_other: float

    @property
    def log10_ratio(self) -> float:
        """Above 0 where this factor favours the best."""
        return self.log10_best - self.log10_other


class Why(NamedTuple):
    """The reasons for a ranking.

    Attributes:
        factors: By rank from 2, the factors that differ from the best's, largest ratio first.
            Their ratios multiply to the ratio of the two joints, up to the rounding of the rows.
        log10_support: For each finding, strongest first, the odds of the best against the second
            divided by those odds without that finding.
    """

    factors: dict[int, list[Factor]]
    log10_support: dict[Finding, float]


class Suggestion(NamedTuple):
    """A variable, the bits that observing it is expected to gain, and the chance of each state.

    All of it assumes that one of the listed explanations holds.
    """

    variable: Hashable
    bits: float
    chances: dict[Hashable, float]
