"""Weighted model enumeration for literal-weighted CNF."""

from wme_engine._errors import Error, FormulaError, LimitError
from wme_engine._formula import Formula

__all__ = ["Error", "Formula", "FormulaError", "LimitError"]
