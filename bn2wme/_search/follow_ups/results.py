"""What `Result.why` and `Result.suggest` return.

The annotations here are not postponed. These classes give `bn2wme` as their module, where
`typing.get_type_hints` would not find the names in them.
"""

from collections.abc import Hashable
from typing import NamedTuple

from bn2wme._base.finding import Finding


class Cause(NamedTuple):
    """A parent of a noisy node, whose `state` alone gives the child the state `effect`.

    `strength` is the probability that it does.
    """

    variable: Hashable
    state: Hashable
    effect: Hashable
    strength: float


class Factor(NamedTuple):
    """One factor of the joint, in the best explanation and in another.

    `kind` is `table` or `likelihood`, and `best` and `other` hold the states that select the
    entry, a table's child last. With targets, what involves variables that are summed out makes two
    factors without states: `prior`, its part in P(x), and `evidence`, its part in P(e | x).

    For a noisy node of more than 24 parents, `best` and `other` have only the parents that differ
    or are among the causes.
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

    @property
    def best_causes(self) -> tuple[Cause, ...]:
        """For a noisy node, what acts on it in the best explanation, the strongest first.

        These are the parents that differ between the two explanations, and up to three others.
        """
        return ()

    @property
    def other_causes(self) -> tuple[Cause, ...]:
        """The same in the other explanation."""
        return ()


class NoisyFactor(Factor):
    """The factor of a noisy node. Its causes are no fields, so that it unpacks like any other."""

    causes: tuple[tuple[Cause, ...], tuple[Cause, ...]] = (), ()
    parents: int = 0  # how many the node has, of which `best` may hold only some

    @property
    def best_causes(self) -> tuple[Cause, ...]:
        return self.causes[0]

    @property
    def other_causes(self) -> tuple[Cause, ...]:
        return self.causes[1]


class Reasons(NamedTuple):
    """The fields of the public `Why`, which describes them."""

    factors: dict[int, list[Factor]]
    log10_support: dict[Finding, float]


class Suggestion(NamedTuple):
    """A variable, the bits that observing it is expected to gain, and the chance of each state.

    All of it assumes that one of the listed explanations holds.
    """

    variable: Hashable
    bits: float
    chances: dict[Hashable, float]
