"""What the table and the HTML page list for each explanation: its figures, and which states."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from bn2wme._network.presence import are_present
from bn2wme._output.numbers import percentage, percentage_interval, power_of_ten, ratio
from bn2wme._search.answer import LOG10_TIE, Answer

if TYPE_CHECKING:
    from numpy.typing import NDArray

CHANGES_HEADING = "Rank 1, then changes from it"


def figures(answer: Answer, *, all_percentages: bool = False) -> dict[str, list[str]]:
    """The numbers of each explanation, by heading. A rank that is not proved ends in `?`."""
    share = partial(percentage, always=all_percentages)
    ranks = range(1, len(answer) + 1)
    found = {"Rank": [f"{rank}{'?' * (rank > answer.proved)}" for rank in ranks]}
    if answer.costs is not None:
        found["Cost"] = [f"{cost:.12g}" for cost in answer.costs.tolist()]
    if answer.log10_posteriors is None:
        found["Joint"] = list(map(power_of_ten, answer.log10_joints.tolist()))
        if (bounds := answer.log10_posterior_bounds) is not None:
            found["Posterior"] = [
                percentage_interval(*pair, always=all_percentages) for pair in bounds.tolist()
            ]
    else:
        found["Posterior"] = list(map(share, answer.log10_posteriors.tolist()))
    if answer.log10_posteriors is not None and answer.costs is None:
        cumulative = np.logaddexp.accumulate(answer.log10_posteriors * math.log(10)) / math.log(10)
        found["Cumulative"] = list(map(share, cumulative.tolist()))
    gaps = (answer.log10_joints[0] - answer.log10_joints[1:]).tolist()
    found["Less likely"] = ["best", *("tie" if gap <= LOG10_TIE else ratio(gap) for gap in gaps)]
    return found


def assignments(answer: Answer, index: int, positions: Iterable[int]) -> Iterator[str]:
    """`variable=state` for one explanation, at these positions in `query.explained`."""
    query, row = answer.query, answer.rows[index]
    names, state_names, columns = query.names, query.state_names, query.columns
    return (f"{names[at]}={state_names[at][row[columns[at]]]}" for at in positions)


def shared(answer: Answer) -> NDArray[np.intp]:
    """The positions at which all the explanations agree, in the order in which to list them."""
    return _present_first(answer, answer.shared())


def distinctive(answer: Answer, index: int) -> NDArray[np.intp]:
    """The positions to list in an explanation's own row, in their order."""
    positions = answer.distinctive(index)
    return positions if index else _present_first(answer, positions)


def _present_first(answer: Answer, positions: NDArray[np.intp]) -> NDArray[np.intp]:
    """The few causes that are present would otherwise be lost among hundreds that are absent."""
    variables, states = answer.query.explained[positions], answer.states(0)[positions]
    return positions[np.argsort(~are_present(answer.network, variables, states), kind="stable")]


def shared_title(answer: Answer) -> str:
    """What stands before the states that all the explanations have."""
    titles = {1: "Explanation:", 2: "Both agree on:"}
    return titles.get(len(answer), f"All {len(answer):,} agree on:")
