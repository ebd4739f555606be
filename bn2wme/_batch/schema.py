"""Decides which input columns are evidence, and builds the columns of a batch's output.

A column that names no variable is carried, which means that it is copied to the output unchanged.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from bn2wme._base.quoting import listing, quote, suggestion
from bn2wme._batch.cases import RowBlock, match_block
from bn2wme._batch.pipeline import Matched, Piece
from bn2wme._batch.solver import STATUSES, Lines, Solver
from bn2wme._output.records import column_names
from bn2wme._query.costs import Costs
from bn2wme._query.evidence import Evidence, find_variable
from bn2wme._query.evidence.matching import is_null
from bn2wme._query.targets import observed_targets_note
from bn2wme._search.encoded_query import query_notes

_FIGURES = ("rank", "status", "log10_joint", "posterior", "log10_evidence")
_STATUS = pd.CategoricalDtype(list(STATUSES))
_MOST_NAMED = 30  # carried columns that a note lists
_MOST_COMPARED = 1000  # headings checked for a misspelt variable, since each check is slow


class Schema:
    """The output is `row`, the carried columns, the figures, the variables and `message`."""

    def __init__(self, solver: Solver, headings: Iterable[Hashable], shared: Evidence) -> None:
        network = solver.encoding.network
        self.solver, self._shared = solver, shared
        self._headings = list(headings)
        found = [find_variable(network, heading) for heading in self._headings]
        self._evidence = {at: variable for at, variable in enumerate(found) if variable is not None}
        self.carried = [at for at, variable in enumerate(found) if variable is None]
        self._shown = np.union1d(solver.explained, list(self._evidence.values())).astype(np.intp)
        shown = [network.states[variable] for variable in self._shown]
        keys = [(states, repr(states)) for states in shown]  # (0, 1) equals (False, True)
        kinds = {key: _state_type(key[0]) for key in set(keys)}
        self._states = [kinds[key] for key in keys]

        variables = [network.variables[variable] for variable in self._shown]
        self._given = [*variables, *(self._headings[at] for at in self.carried)]
        figures = [*_FIGURES, *([] if solver.options.costs is None else ["cost"])]
        self._written = column_names(["row", *figures, "message"], self._given)
        variables, carried = self._written[: len(variables)], self._written[len(variables) :]
        self.names: list[Hashable] = ["row", *carried, *figures, *variables, "message"]

    def doubts(self) -> list[str]:
        """Notes on whatever may make the answers mean something else than they seem to."""
        network, options = self.solver.encoding.network, self.solver.options
        columns = {*self._evidence.values()}
        notes = query_notes(self._shared, options)
        notes += observed_targets_note(network, options.targets, columns, "the table")
        if not columns:
            notes.append(
                "no column is a variable of the network, so every row gets the same answer; "
                f"head the columns with names such as {listing(network.variables)}"
            )
        return notes

    def column_notes(self) -> list[str]:
        """Which columns are carried, and which are renamed."""
        notes = []
        if self.carried:
            variables = self.solver.encoding.network.variables
            absent = [variables[v] for v in set(range(len(variables))) - {*self._evidence.values()}]
            headings = [self._headings[at] for at in self.carried]
            hints = [suggestion(heading, absent) for heading in headings[:_MOST_COMPARED]]
            hinted = sorted(zip(headings, hints, strict=False), key=lambda pair: not pair[1])
            named = ", ".join(quote(heading) + hint for heading, hint in hinted[:_MOST_NAMED])
            more = f" and {len(headings) - _MOST_NAMED:,} more" * (len(headings) > _MOST_NAMED)
            notes.append(f"not variables of the network, so carried through: {named}{more}")
        pairs = zip(self._given, self._written, strict=True)
        if renamed := [f"{quote(old)} is now {quote(new)}" for old, new in pairs if old is not new]:
            notes.append(f"to keep clear of the output's own columns, {', '.join(renamed)}")
        return notes

    def match(self, block: RowBlock) -> Matched:
        """Find the block's distinct cases."""
        cases, case_of_row = match_block(self.solver.encoding, block, self._evidence, self._shared)
        return Matched(block, cases, case_of_row, self.solver.most_held_bytes)

    def nothing(self, matched: Matched) -> Piece:
        """A piece without lines, whose columns still have their types."""
        none = np.zeros(0, np.intp)
        return Piece(matched.block, matched.cases, none, self.solver.blank(none))

    def columns(self, piece: Piece) -> list[Any]:
        """An array for each of `names`."""
        lines = piece.lines
        states = zip(self._state_codes(piece), self._states, strict=True)
        return [
            piece.rows + piece.block.first_row,
            *(piece.block.carried(at, piece.rows) for at in self.carried),
            pd.arrays.IntegerArray(lines.rank, lines.rank == 0),
            _state_column(lines.status, _STATUS),
            lines.log10_joint,
            10 ** np.minimum(lines.log10_joint - lines.log10_evidence, 0),
            lines.log10_evidence,
            *(
                []
                if self.solver.options.costs is None
                else [_total_costs(lines, self.solver.explained, self.solver.options.costs)]
            ),
            *(_state_column(codes, kind) for codes, kind in states),
            pd.array(lines.message, "string"),
        ]

    def _state_codes(self, piece: Piece) -> Any:
        """For each variable shown, its explained state, or else its observed one, or else -1."""
        lines, cases = piece.lines, piece.cases
        codes = np.full((len(self._shown), len(lines)), -1, lines.states.dtype)
        codes[self._shown.searchsorted(self.solver.explained)] = lines.states.T
        hidden = len(self.solver.explained) < len(self._shown) or self.solver.options.target_causes
        open_lines = np.flatnonzero((lines.rank == 0) | hidden)
        shown = np.isin(cases.variables, self._shown)
        cells = np.ix_(self._shown.searchsorted(cases.variables[shown]), open_lines)
        observed = cases[lines.case[open_lines]].observed()[:, shown].T
        codes[cells] = np.maximum(codes[cells], observed)
        return codes


def _total_costs(lines: Lines, explained: Any, costs: Costs) -> Any:
    totals = np.where(lines.rank > 0, 0.0, np.nan)
    for (variable, state), cost in costs.items():
        if cost:  # a cost of 0 may be on a variable that has no column
            totals[lines.states[:, explained.searchsorted(variable)] == state] += cost
    return totals


def _state_type(states: Sequence[Hashable]) -> Any:
    """A categorical type or, since no category may be None or NaN, an array of the states."""
    objects = np.fromiter([*states, None], object)
    if any(map(is_null, states)):
        return objects
    index = pd.Index(objects[:-1], dtype=object, tupleize_cols=False)
    return pd.CategoricalDtype(index.infer_objects() if len({*map(type, states)}) == 1 else index)


def _state_column(codes: Any, kind: Any) -> Any:
    if isinstance(kind, np.ndarray):
        return kind[codes]
    return pd.Categorical.from_codes(codes, dtype=kind, validate=False)
