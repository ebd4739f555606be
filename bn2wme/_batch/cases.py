"""Reduces a block of rows to its distinct cases, so that equal evidence is solved only once.

Each cell has a `Meaning`, and a case is a row of indices into the distinct meanings.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from bn2wme._batch.cells import (
    Column,
    Meaning,
    both,
    code_type,
    evidence_of,
    meaning_of,
    read_column,
)
from bn2wme._batch.distinct import Codes, distinct_keys
from bn2wme._network import Network
from bn2wme._query.evidence import Evidence
from bn2wme._search.encoding import Encoding
from wme_engine.blocks import Lists

if TYPE_CHECKING:
    from numpy.typing import NDArray

Map = Callable[..., Iterable[Any]]  # the built-in `map`, or that of a pool of threads

_CASES_IN_CACHE = 1024  # a table is transposed several times faster in runs of this length


@dataclass(frozen=True, eq=False)
class RowBlock:
    """Consecutive rows of a table. `faults` says why some, by position, could not be read."""

    frame: pd.DataFrame
    first_row: int = 0
    faults: Mapping[int, str] = field(default_factory=dict)
    decimal_comma: bool = False

    def carried(self, column: int, rows: NDArray[np.intp]) -> Any:
        """Some cells of a column that is copied to the output, as an array with `tolist`."""
        return self.frame.iloc[:, column].array.take(rows)


@dataclass(frozen=True, eq=False)
class Cases:
    """`codes[case]` indexes the other fields: the row's own fault, then each of `variables`."""

    variables: NDArray[np.intp]
    codes: Codes
    meanings: list[Meaning]
    states: Codes
    wrong: NDArray[np.bool_]
    has_unknown: NDArray[np.bool_]
    literals: Lists

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, which: slice | NDArray[np.intp]) -> Cases:
        codes = self.codes[which] if isinstance(which, slice) else self.codes.take(which, axis=0)
        return replace(self, codes=codes)

    def bad(self) -> NDArray[np.bool_]:
        """Which cases cannot be asked."""
        if not self.wrong.any():
            return np.zeros(len(self), np.bool_)
        return np.asarray(self.wrong.take(self.codes).any(axis=1))

    def errors(self) -> dict[int, str]:
        """What is wrong with each case that cannot be asked. A row's own fault hides the others."""
        found: dict[int, str] = {}
        for case, code in self._cells_with(self.wrong):
            error = self.meanings[code].error
            if case not in found:
                found[case] = error
            elif not self.wrong[self.codes[case, 0]]:
                found[case] += f". {error}"
        return found

    def unknown(self) -> dict[int, list[str]]:
        """The values that were dropped for being no state, for each case that has any."""
        found: dict[int, list[str]] = {}
        for case, code in self._cells_with(self.has_unknown):
            found.setdefault(case, []).extend(self.meanings[code].unknown)
        return found

    def observed(self) -> Codes:
        """A row for each of `variables`, with its state in each case, or -1."""
        states = np.empty((len(self.variables), len(self)), self.states.dtype)
        for start in range(0, len(self), _CASES_IN_CACHE):
            run = slice(start, start + _CASES_IN_CACHE)
            states[:, run] = self.states.take(self.codes[run, 1:]).T
        return states

    def assumptions(self) -> Lists:
        """The literals of each case."""
        sizes = np.diff(self.literals.starts)
        cells = np.flatnonzero((sizes > 0)[self.codes])
        said = self.codes.take(cells).astype(np.intp)
        starts = cells.searchsorted(np.arange(len(self) + 1) * self.codes.shape[1])
        places = self.literals.starts.take(said)
        if sizes.max() > 1:  # some cell rules several states out
            starts = np.append(0, sizes[said].cumsum())[starts]
            places = spans(places, sizes[said])
        return Lists(starts.astype(np.int64), self.literals.items.take(places))

    def evidence(self, network: Network, case: int) -> Evidence:
        """One case, as a single query takes it."""
        return evidence_of(network, [self.meanings[code] for code in self.codes[case].tolist()])

    def _cells_with(self, marked: NDArray[np.bool_]) -> Iterable[tuple[int, int]]:
        """The case and the code of each cell whose meaning is marked, row by row."""
        if not marked.any():
            return ()
        cells = np.flatnonzero(marked.take(self.codes))
        cases, codes = cells // self.codes.shape[1], self.codes.take(cells)
        return zip(cases.tolist(), codes.tolist(), strict=True)


def spans(starts: NDArray[Any], counts: NDArray[Any]) -> NDArray[np.intp]:
    """The ranges of these starts and lengths, end to end."""
    places: NDArray[np.intp] = np.repeat(starts - (counts.cumsum() - counts), counts)
    return places + np.arange(len(places))


def match_block(
    encoding: Encoding,
    block: RowBlock,
    columns: Mapping[int, int],
    shared: Evidence,
    each: Map,
) -> tuple[Cases, NDArray[np.intp]]:
    """The distinct cases in order of first appearance, and the case of each row.

    `columns` gives the variable at each position that has one. `shared` holds for every row.
    The columns are read through `each`, which may share them between threads.
    """
    network, rows = encoding.network, len(block.frame)
    found: dict[int, Column] = {
        variable: (np.zeros(rows, np.int8), [meaning_of(shared, variable)])
        for variable in (*shared.observed, *shared.excluded)
    }

    def read(variable: int, cells: pd.Series[Any]) -> Column:
        return read_column(network, variable, cells, shared.drop, block.decimal_comma)

    given = (cells for at, (_, cells) in enumerate(block.frame.items()) if at in columns)
    its_variables = [columns[at] for at in sorted(columns)]
    for variable, column in zip(its_variables, each(read, its_variables, given), strict=True):
        found[variable] = both(network, found[variable], column) if variable in found else column
    faults = np.zeros(rows, code_type(len(block.faults) + 1))
    faults[list(block.faults)] = np.arange(len(block.faults)) + 1
    variables = sorted(found)
    everything: list[Column] = [
        (faults, [Meaning(), *(Meaning(error=fault) for fault in block.faults.values())]),
        *(found[variable] for variable in variables),
    ]
    distinct, case_of_row = _distinct_rows(everything)
    return _cases(encoding, variables, distinct, everything), case_of_row


def single_case(encoding: Encoding, evidence: Evidence) -> Cases:
    """The case that has this evidence."""
    variables, first = sorted({*evidence.observed, *evidence.excluded}), np.zeros(1, np.intp)
    meanings = [Meaning(), *(meaning_of(evidence, variable) for variable in variables)]
    codes = np.zeros((1, len(meanings)), np.int32)
    return _cases(encoding, variables, codes, [(first, [meaning]) for meaning in meanings])


def _distinct_rows(columns: list[Column]) -> tuple[Codes, NDArray[np.intp]]:
    """Each row is read as one number, which is renumbered densely before it could overflow."""
    keys, span = np.zeros(len(columns[0][0]), np.int64), 1
    for codes, meanings in columns:
        if span * len(meanings) > np.iinfo(np.int64).max:
            keys, span = pd.factorize(keys)[0].astype(np.int64), len(keys)
        keys *= len(meanings)
        keys += codes
        span *= len(meanings)
    case_of_row, firsts = distinct_keys(keys, len(keys))
    return np.array([codes.take(firsts) for codes, _ in columns]).T, case_of_row


def _cases(
    encoding: Encoding, variables: list[int], codes: NDArray[Any], columns: list[Column]
) -> Cases:
    meanings = [meaning for _, its in columns for meaning in its]
    sizes = [len(its) for _, its in columns[:-1]]
    # Adding the offsets widens each column's codes to a type that can number all the meanings.
    offsets = np.cumsum([0, *sizes]).astype(code_type(len(meanings)))
    states = [meaning.state for meaning in meanings]
    return Cases(
        np.array(variables, np.intp),
        np.add(codes, offsets, order="C"),
        meanings,
        np.array(states, code_type(max(states) + 1)),
        np.array([bool(meaning.error) for meaning in meanings]),
        np.array([bool(meaning.unknown) for meaning in meanings]),
        _literals(encoding, meanings),
    )


def _literals(encoding: Encoding, meanings: list[Meaning]) -> Lists:
    """The literals of each meaning. Errors, of which there may be one in every row, have none."""
    starts, items = [0], []
    for variable, state, excluded, *_ in meanings:
        if state >= 0:
            items.append(encoding.domains[variable][state])
        elif excluded:
            items += [-encoding.domains[variable][each] for each in sorted(excluded)]
        starts.append(len(items))
    return Lists(np.array(starts, np.int64), np.array(items, np.int32))
