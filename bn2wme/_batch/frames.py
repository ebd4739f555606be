"""DataFrames in and out, from pandas or from Dask."""

from __future__ import annotations

import operator
import warnings
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from bn2wme._base.errors import EvidenceError
from bn2wme._base.quoting import listing
from bn2wme._batch.cases import Block
from bn2wme._batch.pipeline import pieces
from bn2wme._batch.schema import Layout
from bn2wme._batch.solver import Lines, Solver
from bn2wme._batch.workers import hire, thread_count
from bn2wme._query.evidence import Findings, find_variable


def explain_frame(solver: Solver, frame: Any, shared: Findings, n_jobs: Any, client: Any) -> Any:
    """What `Explainer.explain_batch` does once the query's options are checked."""
    lazy = hasattr(frame, "to_delayed") and hasattr(frame, "columns")
    if not (lazy or isinstance(frame, pd.DataFrame)):
        raise EvidenceError(
            f"explain_batch takes a pandas or Dask DataFrame, not a {type(frame).__name__}; "
            "make one with pandas.DataFrame or pandas.read_csv"
        )
    threads, layout = thread_count(n_jobs), Layout(solver, frame.columns, shared)
    notes = layout.notes()
    empty = frame._meta if lazy else frame
    levels = [name for name in empty.index.names if name is not None and name not in frame.columns]
    if unused := [name for name in levels if find_variable(shared.network, name) is not None]:
        notes.append(f"{listing(unused)} is in the index, so not evidence; reset_index() uses it")
    if notes:
        warnings.warn("; ".join(notes), stacklevel=3)
    if lazy:
        return _explain_lazily(layout, frame, threads, client)
    return _explain(layout, frame, 0, threads, client)


def _explain(
    layout: Layout, frame: pd.DataFrame, first_row: int, threads: int, client: Any = None
) -> pd.DataFrame:
    matched = layout.match(Block(frame, first_row))
    found = [layout.nothing(matched)]
    with hire(layout.solver, threads, client) as workers:
        found += pieces([matched], workers)
    rows = np.concatenate([piece.rows for piece in found])
    whole = replace(found[0], rows=rows, lines=Lines.joined([piece.lines for piece in found]))
    del found
    # Naming each type keeps pandas from guessing a new one for a column of objects.
    columns = [
        pd.Series(column, dtype=object if str(column.dtype) == "object" else None, copy=False)
        for column in layout.columns(whole)
    ]
    result = pd.DataFrame(dict(enumerate(columns)), copy=False)
    result.index = frame.index.take(rows)
    result.columns = pd.Index(layout.names, tupleize_cols=False)
    return result


def _explain_lazily(layout: Layout, frame: Any, threads: int, client: Any) -> Any:
    """The layout, and with it the network, is one node of the graph, which every task shares."""
    import dask
    import dask.dataframe

    delayed: Any = dask.delayed
    shared, first_row, parts = delayed(layout, traverse=False), 0, []
    for part in frame.to_delayed():
        parts.append(delayed(_explain)(shared, part, first_row, threads))
        first_row = delayed(operator.add)(first_row, delayed(len)(part))
    meta = _explain(layout, frame._meta, 0, 1)
    with dask.config.set({"dataframe.convert-string": False}):  # carried objects stay objects
        result = dask.dataframe.from_delayed(parts, meta, frame.divisions, verify_meta=False)
    return result if client is None else client.persist(result)
