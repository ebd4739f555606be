"""Reduces a block of rows to its distinct cases, so that equal evidence is solved only once.

Each distinct value of a column is matched to the network once, which gives its `Meaning`. A case is
then a row of indices into those meanings.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from bn2wme._base.errors import EvidenceError
from bn2wme._network import Network
from bn2wme._query.evidence import Evidence
from bn2wme._query.evidence.matching import find_state, is_null
from bn2wme._query.evidence.values import add_pairs
from bn2wme._search.encoding import Encoding
from wme_engine.blocks import Lists

if TYPE_CHECKING:
    from numpy.typing import NDArray

_ONE_KIND = ("string", "integer", "floating", "boolean", "empty")
_DECIMAL_COMMA = re.compile(r"\s*[-+]?\d+,(?!\d{3}\s*$)\d+\s*")  # 1,000 may be a thousand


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


class Meaning(NamedTuple):
    """What a cell says about its variable."""

    variable: int = -1
    state: int = -1
    excluded: frozenset[int] = frozenset()
    error: str = ""


_NOTHING = Meaning()

_Column = tuple["NDArray[np.intp]", list[Meaning]]  # each row's index into the meanings


@dataclass(frozen=True, eq=False)
class Cases:
    """`codes[case]` indexes the other fields: the row's own fault, then each of `variables`."""

    variables: NDArray[np.intp]
    codes: NDArray[np.int32]
    meanings: list[Meaning]
    states: NDArray[np.int32]
    wrong: NDArray[np.bool_]
    literals: Lists

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, which: slice | NDArray[Any]) -> Cases:
        return replace(self, codes=self.codes[which])

    def bad(self) -> NDArray[np.bool_]:
        """Which cases cannot be asked."""
        if not self.wrong.any():
            return np.zeros(len(self), np.bool_)
        return np.asarray(self.wrong.take(self.codes).any(axis=1))

    def error(self, case: int) -> str:
        """What is wrong with a bad case."""
        fault, *errors = (self.meanings[code].error for code in self.codes[case].tolist())
        return fault or ". ".join(filter(None, errors))

    def observed(self) -> NDArray[np.int32]:
        """The state of each of `variables` in each case, or -1."""
        return self.states[self.codes[:, 1:]]

    def assumptions(self) -> Lists:
        """The literals of each case."""
        sizes = np.diff(self.literals.starts)
        cells = np.flatnonzero((sizes > 0).take(self.codes))
        said = self.codes.take(cells).astype(np.intp)
        starts = cells.searchsorted(np.arange(len(self) + 1) * self.codes.shape[1])
        places = self.literals.starts.take(said)
        if sizes.max() > 1:  # some cell rules several states out
            starts = np.append(0, sizes[said].cumsum())[starts]
            places = spans(places, sizes[said])
        return Lists(starts.astype(np.int64), self.literals.items.take(places))

    def evidence(self, network: Network, case: int) -> Evidence:
        """One case, as a single query takes it."""
        return _evidence(network, [self.meanings[code] for code in self.codes[case].tolist()])


def spans(starts: NDArray[Any], counts: NDArray[Any]) -> NDArray[np.intp]:
    """The ranges of these starts and lengths, end to end."""
    places: NDArray[np.intp] = np.repeat(starts - (counts.cumsum() - counts), counts)
    return places + np.arange(len(places))


def match_block(
    encoding: Encoding, block: RowBlock, columns: Mapping[int, int], shared: Evidence
) -> tuple[Cases, NDArray[np.intp]]:
    """The distinct cases in order of first appearance, and the case of each row.

    `columns` gives the variable at each position that has one. `shared` holds for every row.
    """
    network, rows = encoding.network, len(block.frame)
    found = {
        variable: (np.zeros(rows, np.intp), [_meaning(shared, variable)])
        for variable in (*shared.observed, *shared.excluded)
    }
    for position, variable in columns.items():
        codes, values = _factorized(block.frame.iloc[:, position], network.states[variable])
        meanings = [_read_cell(network, variable, value, block.decimal_comma) for value in values]
        column = _without_repeats(codes, meanings)
        found[variable] = _both(network, found[variable], column) if variable in found else column
    faults = np.zeros(rows, np.intp)
    faults[list(block.faults)] = np.arange(len(block.faults)) + 1
    variables = sorted(found)
    everything = [
        (faults, [_NOTHING, *(Meaning(error=fault) for fault in block.faults.values())]),
        *(found[variable] for variable in variables),
    ]
    distinct, case_of_row = _distinct_rows(everything)
    return _cases(encoding, variables, distinct, everything), case_of_row


def _factorized(cells: pd.Series[Any], states: Sequence[Any]) -> tuple[NDArray[np.intp], list[Any]]:
    """Each cell's index into the distinct values, where -1 is the last of them."""
    values: Any = cells.to_numpy() if isinstance(cells.dtype, np.dtype) else cells.array
    if isinstance(cells.dtype, pd.ArrowDtype) and cells.dtype.kind == "f":
        # Arrow would widen each value to a double, and so change the digits that it prints.
        values = values.to_numpy(values.dtype.numpy_dtype, na_value=np.nan)
    # pandas takes True for 1 and None for NaN, which may be different states.
    if cells.dtype == object and (
        pd.api.types.infer_dtype(values) not in _ONE_KIND or any(map(is_null, states))
    ):
        return _factorized_by_kind(values)
    try:
        codes, distinct = pd.factorize(values)
    except (TypeError, NotImplementedError):  # Arrow's lists and records
        return _factorized_by_kind(cells.tolist())
    return codes, [*(distinct[at] for at in range(len(distinct))), np.nan]


def _factorized_by_kind(values: Any) -> tuple[NDArray[np.intp], list[Any]]:
    keys = np.array([f"{type(value)}{value!r}" for value in values], object)
    codes = pd.factorize(keys)[0]
    return codes, [values[at] for at in np.unique(codes, return_index=True)[1]]


def _read_cell(network: Network, variable: int, value: Any, decimal_comma: bool) -> Meaning:
    states = network.states[variable]
    numeral = decimal_comma and isinstance(value, str) and _DECIMAL_COMMA.fullmatch(value)
    if numeral and find_state(states, value) is None:
        pointed = value.replace(",", ".")
        value = value if find_state(states, pointed) is None else pointed
    evidence = Evidence(network)
    try:
        add_pairs(evidence, [(network.variables[variable], value)], cells=True)
    except EvidenceError as error:
        return Meaning(error=str(error))
    return _meaning(evidence, variable)


def _meaning(evidence: Evidence, variable: int) -> Meaning:
    excluded = evidence.excluded.get(variable, frozenset())
    return Meaning(variable, evidence.observed.get(variable, -1), excluded)


def _evidence(network: Network, meanings: Iterable[Meaning]) -> Evidence:
    evidence = Evidence(network)
    for variable, state, excluded, error in meanings:
        if error:
            raise EvidenceError(error)
        if state >= 0:
            evidence.observe(variable, state)
        for each in excluded:
            evidence.exclude(variable, each)
    return evidence


def _without_repeats(codes: NDArray[np.intp], meanings: list[Meaning]) -> _Column:
    """Make `1` and `1.0`, or `?` and an empty cell, the same."""
    index: dict[Meaning, int] = {}
    renumbered = np.array([index.setdefault(each, len(index)) for each in meanings], np.intp)
    return renumbered[codes], list(index)


def _both(network: Network, first: _Column, second: _Column) -> _Column:
    """Two columns about one variable, as one."""
    codes, pairs = pd.factorize(first[0] * len(second[1]) + second[0])
    meanings = []
    for left, right in zip(*np.divmod(pairs, len(second[1])), strict=True):
        pair = first[1][left], second[1][right]
        try:
            meanings.append(_meaning(_evidence(network, pair), pair[0].variable))
        except EvidenceError as error:
            meanings.append(Meaning(error=str(error)))
    return _without_repeats(codes, meanings)


def _distinct_rows(columns: list[_Column]) -> tuple[NDArray[np.int32], NDArray[np.intp]]:
    """Each row is read as one number, which is renumbered densely before it could overflow."""
    keys, span = np.zeros(len(columns[0][0]), np.int64), 1
    for codes, meanings in columns:
        if span * len(meanings) >= 1 << 63:
            keys, span = pd.factorize(keys)[0].astype(np.int64), len(keys)
        keys, span = keys * len(meanings) + codes, span * len(meanings)
    case_of_row = pd.factorize(keys)[0]
    firsts = np.flatnonzero(np.diff(np.maximum.accumulate(case_of_row), prepend=-1))
    return np.array([codes[firsts] for codes, _ in columns], np.int32).T, case_of_row


def _cases(
    encoding: Encoding, variables: list[int], codes: NDArray[Any], columns: list[_Column]
) -> Cases:
    meanings = [meaning for _, its in columns for meaning in its]
    offsets = np.cumsum([0, *(len(its) for _, its in columns[:-1])], dtype=np.int32)
    literals = (
        [encoding.domains[variable][state]]
        if state >= 0
        else [-encoding.domains[variable][each] for each in sorted(excluded)]
        for variable, state, excluded, _ in meanings
    )
    return Cases(
        np.array(variables, np.intp),
        np.add(codes, offsets, order="C"),
        meanings,
        np.array([meaning.state for meaning in meanings], np.int32),
        np.array([bool(meaning.error) for meaning in meanings]),
        Lists.of(literals),
    )
