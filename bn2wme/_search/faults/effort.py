"""How much work the ranking of the tests may do, mostly in passes of the engine.

It is set by counts, and not by the clock, so that the figures are the same in every run.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from bn2wme._network import Network
from bn2wme._search.faults.sums import SMALL_NETWORK, has_large_noisy_part


@dataclass(frozen=True)
class Effort:
    """The counts for one kind of network.

    Attributes:
        all_combinations: The combinations of all the faults are enumerated up to this number.
        top_combinations: Where there are more, so many of the likeliest are taken.
        variants: So many more are taken, which each differ from the best in one fault.
        further_passes: For all the tests together, over the states of some faults each.
        relevant_combinations: Those of one test's relevant faults are enumerated up to this number.
        cells: Where there are more, so many states of the few that matter most are taken.
        shortlist: If given, only so many tests are ranked, and each has sums of its own.
    """

    all_combinations: int = 200
    top_combinations: int = 80
    variants: int = 20
    further_passes: int = 30
    relevant_combinations: int = 12
    cells: int = 6
    shortlist: int | None = None


USUAL = Effort()
SMALL = Effort(
    all_combinations=8192,
    top_combinations=512,
    further_passes=1024,
    relevant_combinations=256,
    cells=32,
)
NOISY = replace(USUAL, top_combinations=30, further_passes=24, cells=4, shortlist=30)


def effort_for(network: Network) -> Effort:
    """The more a pass costs, the fewer are made."""
    if len(network.variables) <= SMALL_NETWORK:
        return SMALL
    return NOISY if has_large_noisy_part(network) else USUAL
