"""Queries about a formula, and searches that hand over their models as the caller asks for them.

This is the level below `wme_engine.solve`. It adds assumptions, sums and progress reports, and it
leaves most checking of arguments to the caller.

- `Query` says which models are wanted. `Limits` says what a run may use, and `Report` how it went.
- `Search` lists the models in chunks, and `solve_cases` does so under many sets of assumptions.
- `total` adds up the models' weights, `width` says what that would cost, and `total_bounds` bounds
  a total that is out of reach. `posteriors` gives each state's share of it.
- `pareto_front` trades weight against a cost, and `minimal_conflict` says why there is no model.

>>> from wme_engine import Formula
>>> formula = Formula([[1, 2]], weights={1: 0.6, -1: 0.4, 2: 0.2, -2: 0.8})
>>> with Search(formula, Query(assumptions=[2])) as search:
...     search.take(1).rows.tolist()
[[1, 2]]
>>> round(10 ** total(formula, Query(assumptions=[2]), insist=True).log10_weight, 6)
0.2
"""

from wme_engine._batch import CASE_STATUSES, CaseResults, solve_cases
from wme_engine._conflict import minimal_conflict
from wme_engine._limits import Limits, Report, Status, default_memory
from wme_engine._pareto import Front, pareto_front
from wme_engine._posteriors import Posteriors, posteriors
from wme_engine._query import STRATEGIES, Query
from wme_engine._search import Chunk, Search
from wme_engine._total import Total, total, total_bounds, width

__all__ = [
    "CASE_STATUSES",
    "STRATEGIES",
    "CaseResults",
    "Chunk",
    "Front",
    "Limits",
    "Posteriors",
    "Query",
    "Report",
    "Search",
    "Status",
    "Total",
    "default_memory",
    "minimal_conflict",
    "pareto_front",
    "posteriors",
    "solve_cases",
    "total",
    "total_bounds",
    "width",
]

# Pickles then use the public names, which do not change when the code moves.
for _class in (CaseResults, Chunk, Front, Limits, Posteriors, Query, Report, Search, Total):
    _class.__module__ = __name__
