"""Weighted model enumeration for CNF formulas whose literals have weights.

`load` or `Formula` makes a formula, and `solve`, `stream`, `cubes` and `count` answer queries about
it. Programs that build on the engine also have the modules `blocks`, `search`, `formulas` and
`text_input`. Every module whose name begins with an underscore is private.
"""

from wme_engine._count import Count, count
from wme_engine._cubes import Cubes, cubes
from wme_engine._enumeration import Result
from wme_engine._errors import Error, FormulaError, LimitError
from wme_engine._formula import Formula
from wme_engine._load import load
from wme_engine._solve import SolveOptions, solve, stream

__all__ = [
    "Count",
    "Cubes",
    "Error",
    "Formula",
    "FormulaError",
    "LimitError",
    "Result",
    "SolveOptions",
    "count",
    "cubes",
    "load",
    "solve",
    "stream",
]

# Pickles and tracebacks then use the public names, which do not change when the code moves.
for _name in __all__:
    globals()[_name].__module__ = __name__
