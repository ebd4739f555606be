"""The columns of a batch of explanations."""

from __future__ import annotations

import functools
from collections.abc import Hashable, Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from bn2wme._batch.lines import Lines, as_slice
from bn2wme._batch.pipeline import Piece
from bn2wme._batch.schema import Schema, unshared
from bn2wme._batch.solver import Solver
from bn2wme._network.access import name_index
from bn2wme._query.costs import Costs
from bn2wme._query.evidence import Evidence
from bn2wme._query.evidence.matching import is_null

_FIGURES = ("rank", "status", "log10_joint", "posterior", "log10_evidence")
_SMALLEST_FLOAT = 1e-300  # a smaller posterior is written from its logarithm
_MOST_REMEMBERED = 1024  # sets of states whose type, which pandas is slow to make, is kept


class ExplanationSchema(Schema):
    """The figures are those of an explanation, and each variable's column holds its state."""

    def __init__(self, solver: Solver, headings: Iterable[Hashable], shared: Evidence) -> None:
        super().__init__(solver, headings, shared)
        network = solver.encoding.network
        self._shown = np.union1d(solver.explained, list(self._evidence.values())).astype(np.intp)
        shown = [network.states[variable] for variable in self._shown]
        keys = [(states, repr(states)) for states in shown]
        kinds = {key: _own_state_type(*key) for key in set(keys)}
        self._states = [kinds[key] for key in keys]

        variables = [network.variables[variable] for variable in self._shown]
        figures = [*_FIGURES, *([] if solver.options.costs is None else ["cost"])]
        names = self._clear_of(
            ["row", *figures, *self._last_names], [*variables, *self._carried_headings()]
        )
        variables, carried = names[: len(variables)], names[len(variables) :]
        self.names = ["row", *carried, *figures, *variables, *self._last_names]

    def underflows(self, columns: list[Any]) -> Iterator[tuple[int, int, float]]:
        joint, posterior, total = map(
            self.names.index, ("log10_joint", "posterior", "log10_evidence")
        )
        for line in np.flatnonzero(columns[posterior] < _SMALLEST_FLOAT).tolist():
            yield posterior, line, float(columns[joint][line] - columns[total][line])

    def _answers(self, piece: Piece) -> list[Any]:
        lines = piece.lines
        states = zip(self._state_codes(piece), self._states, strict=True)
        return [
            pd.arrays.IntegerArray(lines.rank, lines.rank == 0),
            self._statuses(lines),
            lines.log10_joint,
            10 ** np.minimum(lines.log10_joint - lines.log10_evidence, 0),
            lines.log10_evidence,
            *(
                []
                if self.solver.options.costs is None
                else [_total_costs(lines, self.solver.explained, self.solver.options.costs)]
            ),
            *(_state_column(codes, kind) for codes, kind in states),
        ]

    def _state_codes(self, piece: Piece) -> Any:
        """For each variable shown, its explained state, or else its observed one, or else -1."""
        lines, cases = piece.lines, piece.cases
        codes = np.full((len(self._shown), len(lines)), -1, lines.values.dtype)
        codes[self._shown.searchsorted(self.solver.explained)] = lines.values.T
        hidden = len(self.solver.explained) < len(self._shown) or self.solver.options.target_causes
        open_lines = np.flatnonzero((lines.rank == 0) | hidden)
        if not len(open_lines):
            return codes
        observed = cases[lines.case[open_lines]].observed()
        index = name_index(self.solver.encoding.network)
        for at, findings in lines.dropped_findings(open_lines):
            freed = [index[each.variable] for each in findings if each.relation == "="]
            observed[cases.variables.searchsorted(freed), at] = -1
        shown = np.flatnonzero(np.isin(cases.variables, self._shown))
        columns = self._shown.searchsorted(cases.variables[shown])
        where = as_slice(open_lines)
        for at, column in zip(shown.tolist(), columns.tolist(), strict=True):
            codes[column][where] = np.maximum(codes[column][where], observed[at])
        return codes


def _total_costs(lines: Lines, explained: Any, costs: Costs) -> Any:
    totals = np.where(lines.rank > 0, 0.0, np.nan)
    for (variable, state), cost in costs.items():
        if cost:  # a cost of 0 may be on a variable that has no column
            totals[lines.values[:, explained.searchsorted(variable)] == state] += cost
    return totals


def _own_state_type(states: tuple[Hashable, ...], spelling: str) -> Any:
    """The type for one batch. An array of states is only read from, so it needs no copy."""
    kind = _state_type(states, spelling)
    return kind if isinstance(kind, np.ndarray) else unshared(kind)


@functools.lru_cache(_MOST_REMEMBERED)
def _state_type(states: tuple[Hashable, ...], _spelling: str) -> Any:
    """A categorical type or, since no category may be None or NaN, an array of the states.

    The spelling keeps the cache from taking (0, 1) for (False, True), which it equals.
    """
    objects = np.fromiter([*states, None], object)
    if any(map(is_null, states)):
        return objects
    index = pd.Index(objects[:-1], dtype=object, tupleize_cols=False)
    return pd.CategoricalDtype(index.infer_objects() if len({*map(type, states)}) == 1 else index)


def _state_column(codes: Any, kind: Any) -> Any:
    if isinstance(kind, np.ndarray):
        return kind[codes]
    return pd.Categorical.from_codes(codes, dtype=kind, validate=False)
