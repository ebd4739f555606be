"""Explanations and marginals as pandas DataFrames."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from bn2wme._output.marginal_records import COLUMNS
from bn2wme._output.records import bound_names, bound_rows, column_names, doubt_names, figure_names
from bn2wme._search.answer import Answer
from bn2wme._search.marginals import MarginalAnswer


def as_frame(answer: Answer) -> pd.DataFrame:
    """The columns of the CSV, with the network's own objects as names and categories."""
    query, log10_posteriors = answer.query, answer.log10_posteriors
    columns: list[Any] = [
        np.arange(1, len(answer) + 1),
        answer.log10_joints,
        np.full(len(answer), np.nan) if log10_posteriors is None else 10**log10_posteriors,
    ]
    if query.options.costs is not None:
        columns.append(np.zeros(0) if answer.costs is None else answer.costs)
    for column, states in zip(query.columns, query.state_names, strict=True):
        codes, categories = answer.rows[:, column], pd.Index(list(states), tupleize_cols=False)
        if categories.hasnans:  # pandas allows no category named None
            columns.append(categories.take(codes).to_numpy())
        else:
            columns.append(pd.Categorical.from_codes(codes, categories))
    if bounds := bound_names(answer):
        columns.extend(np.array(list(bound_rows(answer))).reshape(len(answer), len(bounds)).T)
    if answer.on_front is not None:
        columns.append(answer.on_front)
    frame = pd.DataFrame(dict(enumerate(columns)))
    before, after = figure_names(query), doubt_names(answer)
    names = [*before, *column_names([*before, *after], query.names), *after]
    frame.columns = pd.Index(names, tupleize_cols=False)
    return frame


def marginals_as_frame(answer: MarginalAnswer) -> pd.DataFrame:
    """The columns of the CSV, with the network's own objects as variables and states."""
    pairs = list(zip(answer.query.names, answer.query.state_names, strict=True))
    columns = (
        pd.Series([name for name, states in pairs for _ in states], dtype=object),
        pd.Series([state for _, states in pairs for state in states], dtype=object),
        answer.probabilities,
    )
    return pd.DataFrame(dict(zip(COLUMNS, columns, strict=True)))
