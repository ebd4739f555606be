"""Decides which input columns are evidence, and builds the columns of a batch's output.

A column that names no variable is carried, which means that it is copied to the output unchanged.
"""

from __future__ import annotations

import copy
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from bn2wme._base.quoting import listing, quote, suggestion
from bn2wme._batch.cases import Map, RowBlock, match_block
from bn2wme._batch.distinct import distinct_identities
from bn2wme._batch.lines import STATUSES, Lines
from bn2wme._batch.pipeline import Matched, Piece
from bn2wme._batch.solver import Solver
from bn2wme._output.records import column_names
from bn2wme._query.evidence import Evidence, find_variable
from bn2wme._query.evidence.matching import later_slice_hint
from bn2wme._query.targets import observed_targets_note
from bn2wme._search.encoded_query import number_notes, query_notes

_STATUS = pd.CategoricalDtype(list(STATUSES[:-1]))
_STOPPABLE_STATUS = pd.CategoricalDtype(list(STATUSES))
_MOST_NAMED = 30  # carried columns that a note lists
_MOST_COMPARED = 1000  # headings checked for a misspelt variable, since each check is slow


class Schema(ABC):
    """The output is `row`, the carried columns, the figures, the variables and `message`.

    With the option `drop`, the column `dropped` comes before `message`.
    """

    names: list[Hashable]  # what a file calls the columns

    def __init__(self, solver: Solver, headings: Iterable[Hashable], shared: Evidence) -> None:
        network = solver.encoding.network
        self.solver, self._shared = solver, shared
        self._headings = list(headings)
        found = [find_variable(network, heading) for heading in self._headings]
        self._evidence = {at: variable for at, variable in enumerate(found) if variable is not None}
        self.carried = [at for at, variable in enumerate(found) if variable is None]
        self._last_names = ["dropped", "message"] if solver.options.drop else ["message"]
        self._renamed: list[tuple[Hashable, Hashable]] = []
        # `interrupted` is a category only where it can occur.
        stoppable = solver.options.hooks is not None and solver.options.hooks.stop is not None
        self._status_type = unshared(_STOPPABLE_STATUS if stoppable else _STATUS)

    def doubts(self) -> list[str]:
        """Notes on whatever may make the answers mean something else than they seem to."""
        network, options = self.solver.encoding.network, self.solver.options
        columns = {*self._evidence.values()}
        notes = query_notes(self._shared, options)
        notes += observed_targets_note(network, options.targets, columns, "the table")
        notes += number_notes(network, sorted(columns.difference(self._shared.observed)))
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
            network = self.solver.encoding.network
            variables = network.variables
            absent = [variables[v] for v in set(range(len(variables))) - {*self._evidence.values()}]
            headings = self._carried_headings()
            hints = [
                later_slice_hint(network, heading) or suggestion(heading, absent)
                for heading in headings[:_MOST_COMPARED]
            ]
            hinted = sorted(zip(headings, hints, strict=False), key=lambda pair: not pair[1])
            named = ", ".join(quote(heading) + hint for heading, hint in hinted[:_MOST_NAMED])
            more = f" and {len(headings) - _MOST_NAMED:,} more" * (len(headings) > _MOST_NAMED)
            notes.append(f"not variables of the network, so carried through: {named}{more}")
        if renamed := [f"{quote(old)} is now {quote(new)}" for old, new in self._renamed]:
            notes.append(f"to keep clear of the output's own columns, {', '.join(renamed)}")
        return notes

    def match(self, block: RowBlock, each: Map = map) -> Matched:
        """Find the block's distinct cases."""
        cases, case_of_row = match_block(
            self.solver.encoding, block, self._evidence, self._shared, each
        )
        return Matched(block, cases, case_of_row, self.solver.most_held_bytes)

    def nothing(self, matched: Matched) -> Piece:
        """A piece without lines, whose columns still have their types."""
        none = np.zeros(0, np.intp)
        return Piece(matched.block, matched.cases, none, self.solver.blank(none))

    def columns(self, piece: Piece) -> list[Any]:
        """An array for each of `names`."""
        return [
            piece.rows + piece.block.first_row,
            *(piece.block.carried(at, piece.rows) for at in self.carried),
            *self._answers(piece),
            *([self._dropped(piece)] if self.solver.options.drop else []),
            _text_column(piece.lines.message),
        ]

    def labels(self) -> pd.Index[Any]:
        """What a DataFrame calls the columns."""
        return pd.Index(self.names, tupleize_cols=False)

    def underflows(self, columns: list[Any]) -> Iterator[tuple[int, int, float]]:
        """The column, the line and the log10 of each figure that is too small for a float."""
        return iter(())

    @abstractmethod
    def _answers(self, piece: Piece) -> list[Any]:
        """The columns of the figures and of the variables."""

    def _statuses(self, lines: Lines) -> Any:
        """How each line's case ended."""
        return pd.Categorical.from_codes(lines.status, dtype=self._status_type, validate=False)

    def _dropped(self, piece: Piece) -> Any:
        """What was left out of each line's case, as text."""
        lines, shared = piece.lines, list(map(str, self._shared.dropped))
        cases, firsts, places = np.unique(lines.case, return_index=True, return_inverse=True)
        found = piece.cases[cases].unknown()
        for at, findings in lines.dropped_findings(firsts):
            found.setdefault(at, []).extend(map(str, findings))
        texts = np.full(len(cases), ", ".join(shared) or None, object)
        texts[list(found)] = [", ".join(shared + own) for own in found.values()]
        return pd.array(texts, "string").take(places)

    def _carried_headings(self) -> list[Hashable]:
        return [self._headings[at] for at in self.carried]

    def _clear_of(self, taken: Sequence[str], names: Sequence[Hashable]) -> list[Hashable]:
        """The names, with `_` added to any that is taken. `column_notes` lists those."""
        written = column_names(taken, names)
        self._renamed += [
            pair for pair in zip(names, written, strict=True) if pair[0] is not pair[1]
        ]
        return written


def unshared(kind: pd.CategoricalDtype) -> pd.CategoricalDtype:
    """A copy of a type that is kept between batches, since a caller can change its categories.

    Copying one is quicker than making it anew, which would check the categories again.
    """
    return copy.deepcopy(kind)


def _text_column(texts: Any) -> Any:
    """Most lines have no text or share one, so each is converted once."""
    codes, distinct = distinct_identities(texts)
    return pd.array(distinct, "string").take(codes)
