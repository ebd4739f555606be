"""Connects a file's reader to the pipeline, and the pipeline to the output's writer."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

import numpy as np

from bn2wme._batch.files.source import Source
from bn2wme._batch.files.writers import Writer
from bn2wme._batch.lines import STATUSES
from bn2wme._batch.pipeline import pieces
from bn2wme._batch.workers import Workers


def answered(
    source: Source, first_row: int, writer: Writer, workers: Workers
) -> Iterator[tuple[bytes, Counter[str] | None]]:
    """Output for the rows from `first_row` on, with how many of those rows have each status.

    A row with very many lines comes in parts, and only the last of them has the counts.
    """
    schema = writer.schema
    if not first_row:
        yield writer.opening(), Counter()
    for piece in pieces(map(schema.match, source.blocks(first_row)), workers):
        counts = np.bincount(piece.lines.status[piece.lines.rank <= 1]).tolist()
        statuses = Counter(dict(zip(STATUSES, counts, strict=False)))
        *earlier, last = piece.parts()
        for part in earlier:
            yield writer.lines(schema.columns(part)), None
        yield writer.lines(schema.columns(last)), +statuses
