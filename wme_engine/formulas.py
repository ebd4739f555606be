"""What a front end needs for formula files: runs that can be watched and stopped, and export.

`Enumeration`, `Cover` and `evaluate` do the work of `wme_engine.solve`, `cubes` and `count`, under
`Limits` that may have a monitor. `project`, `fits`, `shown_weights` and `ranks_by_cost` change or
describe a loaded formula, and `EXPORTERS` writes one as text.

>>> from wme_engine import Formula
>>> from wme_engine.search import Limits
>>> formula = project(Formula([[1, 2], [2, 3]]), [1, 2])
>>> evaluate(formula, "count", [], Limits(seconds=10)).value
3
"""

from wme_engine._arguments import project
from wme_engine._count import SEMIRINGS, evaluate
from wme_engine._cubes import ENTAILMENTS, Cover, shown_weights
from wme_engine._enumeration import Enumeration
from wme_engine._files.export import EXPORTERS
from wme_engine._footprint import fits
from wme_engine._soft import ranks_by_cost

__all__ = [
    "ENTAILMENTS",
    "EXPORTERS",
    "SEMIRINGS",
    "Cover",
    "Enumeration",
    "evaluate",
    "fits",
    "project",
    "ranks_by_cost",
    "shown_weights",
]

# Pickles then use the public names, which do not change when the code moves.
for _class in (Cover, Enumeration):
    _class.__module__ = __name__
