"""Runs a batch on a table in memory or a Dask DataFrame, and returns one of the same kind."""

from __future__ import annotations

import operator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from bn2wme._base.hints import Client
from bn2wme._base.notes import warn
from bn2wme._base.quoting import listing
from bn2wme._batch.dispatch import open_workers, thread_count
from bn2wme._batch.explanation_schema import ExplanationSchema
from bn2wme._batch.explanation_solver import ExplanationSolver
from bn2wme._batch.lines import Lines
from bn2wme._batch.marginal_schema import MarginalSchema
from bn2wme._batch.marginal_solver import MarginalSolver
from bn2wme._batch.pipeline import Piece, pieces
from bn2wme._batch.schema import Schema
from bn2wme._batch.tables import case_table
from bn2wme._batch.tables.case_table import CaseTable
from bn2wme._batch.tables.pandas_table import PandasTable
from bn2wme._network import Network
from bn2wme._query.evidence import Evidence, find_variable
from bn2wme._query.options import Options
from bn2wme._search.encoding import Encoding


def explain_frame(
    encoding: Encoding,
    options: Options,
    frame: Any,
    shared: Evidence,
    n_jobs: int | None,
    client: Client | None,
) -> Any:
    """What `Explainer.explain_batch` does once the query's options are checked."""
    table = _table("explain_batch", frame)
    schema = ExplanationSchema(ExplanationSolver(encoding, options), table.headings, shared)
    return _answer_frame(schema, table, frame, shared, n_jobs, client)


def marginals_frame(
    encoding: Encoding,
    options: Options,
    frame: Any,
    shared: Evidence,
    n_jobs: int | None,
    client: Client | None,
) -> Any:
    """The same for `Explainer.marginals_batch`."""
    table = _table("marginals_batch", frame)
    schema = MarginalSchema(MarginalSolver(encoding, options), table.headings, shared)
    return _answer_frame(schema, table, frame, shared, n_jobs, client)


def solved(schema: Schema, table: CaseTable, threads: int, client: Client | None = None) -> Piece:
    """The lines of all the rows."""
    block = table.block(schema)
    with open_workers(schema.solver, threads, client) as workers:
        matched = schema.match(block, workers.each)
        found = [schema.nothing(matched), *pieces([matched], workers)]
    rows = np.concatenate([piece.rows for piece in found])
    lines = Lines.joined_by_columns([piece.lines for piece in found])
    return replace(found[0], rows=rows, lines=lines)


def index_notes(table: CaseTable, network: Network) -> list[str]:
    """A note on the variables that only the index has, since the caller may take them as given."""
    names = [] if table.index is None else table.index.names
    levels = [name for name in names if name is not None and name not in table.headings]
    if unused := [name for name in levels if find_variable(network, name) is not None]:
        return [f"{listing(unused)} is in the index, so not evidence; reset_index() uses it"]
    return []


def _table(method: str, frame: Any) -> CaseTable:
    return case_table(_without_rows(frame) if _is_dask(frame) else frame, method)


def _is_dask(frame: Any) -> bool:
    return hasattr(frame, "to_delayed") and hasattr(frame, "columns")


def _answer_frame(
    schema: Schema,
    table: CaseTable,
    frame: Any,
    shared: Evidence,
    n_jobs: int | None,
    client: Client | None,
) -> Any:
    threads = thread_count(n_jobs)
    notes = schema.column_notes() + index_notes(table, shared.network)
    notes = schema.doubts() + ["; ".join(notes)] * bool(notes)
    warn(notes)
    notes = [*shared.network.notes, *notes]
    if _is_dask(frame):
        return _answer_lazily(schema, notes, frame, threads, client)
    return table.result(schema, solved(schema, table, threads, client), notes)


def _answer_partition(
    schema: Schema, notes: list[str], frame: pd.DataFrame, first_row: int, threads: int
) -> Any:
    table = PandasTable(frame, first_row)
    return table.result(schema, solved(schema, table, threads), notes)


def _answer_lazily(
    schema: Schema, notes: list[str], frame: Any, threads: int, client: Client | None
) -> Any:
    """The schema, and with it the network, is one node of the graph, which every task shares."""
    import dask
    import dask.dataframe

    delayed: Any = dask.delayed
    shared, first_row, parts = delayed(schema, traverse=False), 0, []
    literal_notes = delayed(notes, traverse=False)
    for part in frame.to_delayed():
        parts.append(delayed(_answer_partition)(shared, literal_notes, part, first_row, threads))
        first_row = delayed(operator.add)(first_row, delayed(len)(part))
    meta = _answer_partition(schema, notes, _without_rows(frame), 0, 1)
    with dask.config.set({"dataframe.convert-string": False}):  # carried objects stay objects
        result = dask.dataframe.from_delayed(parts, meta, frame.divisions, verify_meta=False)
    return result if client is None else client.persist(result)


def _without_rows(frame: Any) -> Any:
    """The columns and the index of a Dask DataFrame, as an empty pandas one."""
    return frame._meta  # noqa: SLF001 (Dask has no public name for it)
