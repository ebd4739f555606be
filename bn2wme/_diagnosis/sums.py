"""The probability of a partial instantiation, summed by the engine."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from bn2wme._budget import Budget
from wme_engine._query import Query
from wme_engine._total import total

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from wme_engine import Formula


def log10_sum(formula: Formula, budget: Budget, *literals: ArrayLike) -> float:
    """The total weight where all these literals hold. `budget.reason()` explains a LimitError."""
    budget.check()
    query = Query(np.hstack(literals).astype(np.int32), limits=budget.left())
    log10_weight = total(formula, query, insist=True).log10_weight
    if log10_weight is None:
        raise budget.error()
    return log10_weight
