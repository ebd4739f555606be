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
from bn2wme._batch.pipeline import pieces
from bn2wme._batch.schema import Schema
from bn2wme._batch.solver import Lines, Solver
from bn2wme._query.evidence import Evidence, find_variable


def explain_frame(solver: Solver, frame: Any, shared: Evidence, n_jobs: Any, client: Any) -> Any:
    """What `Explainer.explain_batch` does once the query's options are checked."""
    lazy = hasattr(frame, "to_delayed") and hasattr(frame, "columns")
    if not (lazy or isinstance(frame, pd.DataFrame)):
        raise EvidenceError(
            f"explain_batch takes a pandas or Dask DataFrame, not a {type(frame).__name__}; "
            "make one with pandas.DataFrame or pandas.read_csv"
        )
    threads, schema = thread_count(n_jobs), Schema(solver, frame.columns, shared)
    notes = schema.column_notes()
    empty = _without_rows(frame) if lazy else frame
    levels = [name for name in empty.index.names if name is not None and name not in frame.columns]
    if unused := [name for name in levels if find_variable(shared.network, name) is not None]:
        notes.append(f"{listing(unused)} is in the index, so not evidence; reset_index() uses it")
    notes = schema.doubts() + ["; ".join(notes)] * bool(notes)
    warn(notes)
    notes = [*shared.network.notes, *notes]
    if lazy:
        return _explain_lazily(schema, notes, frame, threads, client)
    return _explain(schema, notes, frame, 0, threads, client)


def _explain(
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
    result.columns = pd.Index(schema.names, tupleize_cols=False)
    result.attrs["notes"] = list(notes)
    return result


def _explain_lazily(schema: Schema, notes: list[str], frame: Any, threads: int, client: Any) -> Any:
    """The schema, and with it the network, is one node of the graph, which every task shares."""
    import dask
    import dask.dataframe

    delayed: Any = dask.delayed
    shared, first_row, parts = delayed(schema, traverse=False), 0, []
    literal_notes = delayed(notes, traverse=False)
    for part in frame.to_delayed():
        parts.append(delayed(_explain)(shared, literal_notes, part, first_row, threads))
        first_row = delayed(operator.add)(first_row, delayed(len)(part))
    meta = _explain(schema, notes, _without_rows(frame), 0, 1)
    with dask.config.set({"dataframe.convert-string": False}):  # carried objects stay objects
        result = dask.dataframe.from_delayed(parts, meta, frame.divisions, verify_meta=False)
    return result if client is None else client.persist(result)


def _without_rows(frame: Any) -> Any:
    """The columns and the index of a Dask DataFrame, as an empty pandas one."""
    return frame._meta  # noqa: SLF001 (Dask has no public name for it)
