"""`Why`, which holds the reasons for a ranking and prints them.

The annotations here are not postponed, for the reason that `_search/follow_ups/results.py` gives.
"""

from bn2wme._base.finding import Finding
from bn2wme._search.answer import Answer
from bn2wme._search.follow_ups.results import Factor, Reasons

_WIDTH = 80  # columns, as in a `Result`'s table


class Why(Reasons):
    """The reasons for a ranking. `print` shows them as tables, and so does Jupyter.

    Attributes:
        factors: By rank from 2, the factors that differ from the best's, largest ratio first.
            Their ratios multiply to the ratio of the two joints, up to the rounding of the rows.
        log10_support: For each finding, strongest first, the odds of the best against the second
            divided by those odds without that finding.
    """

    factors: dict[int, list[Factor]]
    log10_support: dict[Finding, float]

    # These are no fields, so that it unpacks as a pair. One from an earlier release lacks them.
    _directed = False
    _log10_joints = ()

    def _repr_html_(self) -> str:
        from bn2wme._output.page import notebook_reasons
        from bn2wme._output.reason_wording import ratio_lists

        return notebook_reasons(list(ratio_lists(self, self._log10_joints, self._directed)))

    def __str__(self) -> str:
        from bn2wme._output.reason_wording import NO_REASONS, ratio_lists
        from bn2wme._output.table import ratio_lines

        lists = ratio_lists(self, self._log10_joints, self._directed)
        return "\n\n".join("\n".join(ratio_lines(each, _WIDTH)) for each in lists) or NO_REASONS


def presented(reasons: Reasons, answer: Answer) -> Why:
    """The reasons, with what printing them needs to know of the answer."""
    why = Why(*reasons)
    vars(why).update(_directed=answer.network.directed, _log10_joints=answer.log10_joints.tolist())
    return why
