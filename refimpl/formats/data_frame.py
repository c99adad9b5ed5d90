"""The rows of a DataFrame of jobs, as if it had been saved as a table."""

import numbers
from contextlib import suppress
from typing import Any

from refimpl.errors import InputError
from refimpl.formats.cells import Cell
from refimpl.formats.durations import timedelta_text
from refimpl.formats.header import TableRow, heading
from refimpl.model.frames import frame_rows, row_labels
from refimpl.numbers import exact


def data_frame_rows(frame: Any) -> list[TableRow]:
    """The header and the rows. A named index counts as columns, and any other can name the jobs."""
    labels = row_labels(frame)
    if labels is not None and any(name and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    titles, rows = [Cell(str(title)) for title in frame.columns], frame_rows(frame)
    if labels is not None and "job" not in map(heading, titles):
        titles = [Cell("job"), *titles]
        rows = [[str(label), *row] for label, row in zip(labels, rows, strict=True)]
    places = [f"row {label!r}" for label in labels or range(len(rows))]
    if len(set(places)) < len(places):
        places = [f"{place} at position {k}" for k, place in enumerate(places)]
    body = (TableRow(place, list(map(_cell, row))) for place, row in zip(places, rows, strict=True))
    return [TableRow("the columns", titles), *body]


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return Cell(value)
    if value is None or str(value) in ("nan", "<NA>", "NaT"):
        return Cell("")
    if duration := timedelta_text(value):
        return Cell(duration)
    with suppress(InputError):
        if isinstance(value, numbers.Number):
            return Cell(str(value), exact(value))
    return Cell(str(value))
