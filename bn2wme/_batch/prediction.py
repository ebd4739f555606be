"""Finds the posteriors of one variable for every row of a table, as a classifier needs them.

The answer is a bare array, which has no place for a status. So any row that is not answered in
full is an error.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from bn2wme._base.errors import (
    Error,
    EvidenceError,
    ImpossibleEvidenceError,
    LimitError,
    reworded,
    stopped_at,
)
from bn2wme._base.notes import warn
from bn2wme._base.quoting import counted, listing, quote, suggestion
from bn2wme._batch.cases import Cases
from bn2wme._batch.dispatch import thread_count
from bn2wme._batch.frames import index_notes, solved
from bn2wme._batch.lines import STATUS_CODE, STATUSES
from bn2wme._batch.marginal_schema import MarginalSchema
from bn2wme._batch.marginal_solver import MarginalSolver
from bn2wme._batch.pipeline import Piece
from bn2wme._batch.tables import case_table
from bn2wme._batch.tables.builtin import as_record
from bn2wme._batch.tables.case_table import CaseTable
from bn2wme._network import Network
from bn2wme._output.text import printable
from bn2wme._output.wording import impossibility
from bn2wme._query.evidence import Evidence, find_variable
from bn2wme._query.options import Options
from bn2wme._search.budget import Budget
from bn2wme._search.encoded_query import EncodedQuery
from bn2wme._search.encoding import Encoding
from bn2wme._search.marginals import impossible_answer

if TYPE_CHECKING:
    from numpy.typing import NDArray

_LEFT_OUT = object()  # a heading that is no variable's name


class _PredictionSolver(MarginalSolver):
    """Seeks no conflicts, since only the first row that fails is reported, by `_failure`."""

    def _conflict(self, cases: Cases, case: int, stop: Callable[[], bool]) -> str:
        return ""


def feature_table(features: Any, names: Sequence[Hashable] | None) -> CaseTable:
    """The table that X holds. `names` are for the columns of an array that has none of its own."""
    if hasattr(type(features), "toarray"):
        raise EvidenceError(
            "X is a sparse matrix, but needs a column for each variable, with its state in each "
            "case; give an encoder encode='ordinal' in place of one-hot, or pass X.toarray()"
        )
    if isinstance(features, np.matrix):  # whose columns would stay two-dimensional
        features = np.asarray(features)
    if not _is_unnamed(features):
        return case_table(features, "Classifier")
    if names is None:
        raise EvidenceError(
            "X does not say which variable each column is; give Classifier(..., feature_names="
            "[...]), fit it on a table with named columns, or pass such a table"
        )
    cells = features if isinstance(features, np.ndarray) else np.array(features, object)
    if cells.ndim != 2 or cells.shape[1] != len(names):
        raise EvidenceError(
            f"X has the shape {cells.shape}, but needs a row for each case, with a cell for each "
            f"of the {counted(len(names), 'feature')} {listing(names)}"
        )
    if not all(isinstance(name, Hashable) for name in names) or len(set(names)) < len(names):
        raise EvidenceError(f"the features ({listing(names)}) must be names that all differ")
    return case_table(dict(zip(names, cells.T, strict=True)), "Classifier")


def _is_unnamed(features: Any) -> bool:
    """Whether X is a plain array or a list of rows."""
    if isinstance(features, np.ndarray):
        return not features.dtype.names
    rows = features if isinstance(features, list | tuple) else ()
    return len(rows) > 0 and as_record(rows[0]) is None


def target_posteriors(
    encoding: Encoding, options: Options, table: CaseTable, shared: Evidence, n_jobs: int | None
) -> NDArray[np.float64]:
    """A row for each case, with the posterior of each state of the one target of `options`."""
    assert options.targets is not None and len(options.targets) == 1
    headings, notes = _headings(encoding.network, table.headings, int(options.targets[0]))
    schema = MarginalSchema(_PredictionSolver(encoding, options), headings, shared)
    warn([*schema.doubts(), *notes, *index_notes(table, encoding.network)])
    whole = solved(schema, table, thread_count(n_jobs))
    lines = whole.lines
    if (failed := np.flatnonzero(lines.status != STATUS_CODE["complete"])).size:
        raise _failure(encoding, options, table, whole, failed)
    if options.drop:
        warn(_dropped_notes(table, schema.columns(whole)[schema.names.index("dropped")]))
    assert not np.isnan(lines.values).any()
    return lines.values


def label_codes(labels: Any) -> tuple[NDArray[np.intp], list[Any]]:
    """The distinct labels of y, and each row's index into them."""
    cells = np.asarray(labels, object)
    if cells.ndim != 1 and cells.shape[1:] != (1,):
        raise EvidenceError(f"y has the shape {cells.shape}, but needs one label for each case")
    try:
        codes, distinct = pd.factorize(cells.ravel())
    except TypeError:
        raise EvidenceError("y holds lists or sets, but needs one label for each case") from None
    if (codes < 0).any():
        raise EvidenceError(f"y has no label in row {codes.argmin()}; leave such rows out")
    return codes, distinct.tolist()


def _headings(
    network: Network, headings: Sequence[Hashable], target: int
) -> tuple[list[Hashable], list[str]]:
    """The headings without the target's, and notes on the columns that are not used."""
    variables = [find_variable(network, heading) for heading in headings]
    if len(headings) and not set(variables) - {None, target}:
        raise EvidenceError(
            f"no column of X ({listing(headings)}) is a variable of the network other than the "
            f"target; head the columns with names such as {listing(network.variables)}"
        )
    notes = []
    if target in variables:
        notes.append(
            f"X has a column for the target {quote(network.variables[target])}, which is ignored, "
            "since it would give the answer away"
        )
    pairs = list(zip(headings, variables, strict=True))
    if others := [heading for heading, variable in pairs if variable is None]:
        absent = (name for v, name in enumerate(network.variables) if v not in {target, *variables})
        near = suggestion(others[0], absent) if len(others) == 1 else ""
        notes.append(f"not variables of the network, so ignored: {listing(others)}{near}")
    return [_LEFT_OUT if variable == target else heading for heading, variable in pairs], notes


def _dropped_notes(table: CaseTable, dropped: Any) -> list[str]:
    if not (rows := np.flatnonzero(~dropped.isna())).size:
        return []
    return [
        f"findings were dropped from {counted(len(rows), 'row')} of X, first "
        f"{quote(dropped[rows[0]])} from {table.row_name(int(rows[0]))}; "
        "Explainer.marginals_batch lists them all"
    ]


def _failure(
    encoding: Encoding, options: Options, table: CaseTable, whole: Piece, failed: NDArray[np.intp]
) -> Error:
    """The error of the first row that failed, with the fields that a single query would give it."""
    row, lines = int(failed[0]), whole.lines
    status = STATUSES[lines.status[row]]
    where = f"{table.row_name(row)} of X"
    if len(failed) > 1:
        where += f", the first of {len(failed):,} rows without an answer"
    if status not in ("bad_evidence", "impossible_evidence"):
        return LimitError(f"{where}: {stopped_at(status)}; raise {status}")
    try:
        evidence = whole.cases.evidence(encoding.network, int(lines.case[row]))
    except EvidenceError as error:
        return reworded(error, f"{where}: {printable(lines.message[row])}")
    assert status == "impossible_evidence"
    answer = impossible_answer(EncodedQuery(encoding, evidence, options), Budget(options.limits))
    impossible = ImpossibleEvidenceError(f"{where}: {printable(impossibility(answer))}")
    impossible.conflict = answer.conflict
    return impossible
