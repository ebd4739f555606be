"""Runs a batch on a pandas or Dask DataFrame, and returns one of the same kind."""

from __future__ import annotations

import operator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from bn2wme._base.errors import EvidenceError
from bn2wme._base.notes import warn
from bn2wme._base.quoting import listing
from bn2wme._batch.cases import RowBlock
from bn2wme._batch.dispatch import open_workers, thread_count
from bn2wme._batch.explanation_schema import ExplanationSchema
from bn2wme._batch.explanation_solver import ExplanationSolver
from bn2wme._batch.lines import Lines
from bn2wme._batch.marginal_schema import MarginalSchema
from bn2wme._batch.marginal_solver import MarginalSolver
from bn2wme._batch.pipeline import pieces
from bn2wme._batch.schema import Schema
from bn2wme._query.evidence import Evidence, find_variable
from bn2wme._query.options import Options
from bn2wme._search.encoding import Encoding


def explain_frame(
    encoding: Encoding, options: Options, frame: Any, shared: Evidence, n_jobs: Any, client: Any
) -> Any:
    """What `Explainer.explain_batch` does once the query's options are checked."""
    _check_kind("explain_batch", frame)
    schema = ExplanationSchema(ExplanationSolver(encoding, options), frame.columns, shared)
    return _answer_frame(schema, frame, shared, n_jobs, client)


def marginals_frame(
    encoding: Encoding, options: Options, frame: Any, shared: Evidence, n_jobs: Any, client: Any
) -> Any:
    """The same for `Explainer.marginals_batch`."""
    _check_kind("marginals_batch", frame)
    schema = MarginalSchema(MarginalSolver(encoding, options), frame.columns, shared)
    return _answer_frame(schema, frame, shared, n_jobs, client)


def _check_kind(method: str, frame: Any) -> None:
    if not (_is_lazy(frame) or isinstance(frame, pd.DataFrame)):
        raise EvidenceError(
            f"{method} takes a pandas or Dask DataFrame, not a {type(frame).__name__}; "
            "make one with pandas.DataFrame or pandas.read_csv"
        )


def _is_lazy(frame: Any) -> bool:
    return hasattr(frame, "to_delayed") and hasattr(frame, "columns")


def _answer_frame(schema: Schema, frame: Any, shared: Evidence, n_jobs: Any, client: Any) -> Any:
    threads, lazy = thread_count(n_jobs), _is_lazy(frame)
    notes = schema.column_notes()
    empty = _without_rows(frame) if lazy else frame
    levels = [name for name in empty.index.names if name is not None and name not in frame.columns]
    if unused := [name for name in levels if find_variable(shared.network, name) is not None]:
        notes.append(f"{listing(unused)} is in the index, so not evidence; reset_index() uses it")
    notes = schema.doubts() + ["; ".join(notes)] * bool(notes)
    warn(notes)
    notes = [*shared.network.notes, *notes]
    if lazy:
        return _answer_lazily(schema, notes, frame, threads, client)
    return _answer(schema, notes, frame, 0, threads, client)


def _answer(
    schema: Schema,
    notes: list[str],
    frame: pd.DataFrame,
    first_row: int,
    threads: int,
    client: Any = None,
) -> pd.DataFrame:
    matched = schema.match(RowBlock(frame, first_row))
    found = [schema.nothing(matched)]
    with open_workers(schema.solver, threads, client) as workers:
        found += pieces([matched], workers)
    rows = np.concatenate([piece.rows for piece in found])
    whole = replace(found[0], rows=rows, lines=Lines.joined([piece.lines for piece in found]))
    del found
    # Naming each type keeps pandas from guessing a new one for a column of objects.
    columns = [
        pd.Series(column, dtype=object if str(column.dtype) == "object" else None, copy=False)
        for column in schema.columns(whole)
    ]
    result = pd.DataFrame(dict(enumerate(columns)), copy=False)
    result.index = frame.index.take(rows)
    result.columns = schema.labels()
    result.attrs["notes"] = list(notes)
    return result


def _answer_lazily(schema: Schema, notes: list[str], frame: Any, threads: int, client: Any) -> Any:
    """The schema, and with it the network, is one node of the graph, which every task shares."""
    import dask
    import dask.dataframe

    delayed: Any = dask.delayed
    shared, first_row, parts = delayed(schema, traverse=False), 0, []
    literal_notes = delayed(notes, traverse=False)
    for part in frame.to_delayed():
        parts.append(delayed(_answer)(shared, literal_notes, part, first_row, threads))
        first_row = delayed(operator.add)(first_row, delayed(len)(part))
    meta = _answer(schema, notes, _without_rows(frame), 0, 1)
    with dask.config.set({"dataframe.convert-string": False}):  # carried objects stay objects
        result = dask.dataframe.from_delayed(parts, meta, frame.divisions, verify_meta=False)
    return result if client is None else client.persist(result)


def _without_rows(frame: Any) -> Any:
    """The columns and the index of a Dask DataFrame, as an empty pandas one."""
    return frame._meta  # noqa: SLF001 (Dask has no public name for it)
