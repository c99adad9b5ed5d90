"""The rows of an xlsx workbook."""

import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from itertools import islice
from typing import Any

from checks.certificates.strict_json import check_expansion
from refimpl.errors import InputError, LimitError, RefimplError
from refimpl.formats.cells import UNCALCULATED, Cell
from refimpl.formats.durations import SECONDS_IN_A_DAY, timedelta_text
from refimpl.formats.header import (
    COLUMNS,
    HEADER_ROWS,
    REQUIRED,
    Score,
    TableRow,
    header_score,
    heading,
)
from refimpl.formats.number_formats import formatted
from refimpl.formats.ooxml import for_openpyxl, unescaped
from refimpl.formats.sheet_marks import MAX_COLUMNS, Marks, read_marks
from refimpl.model.validation import one_of
from refimpl.text.messages import note, option

MAX_UNPACKED = 32 * 2**20
MAX_CELLS = 400_000
_LAST_ROW = 2**20

_LONGEST_DURATION = timedelta(days=366)
"""A time cell that holds more than this is a date with a time of day, whatever its format shows."""


def workbook_rows(data: bytes, sheet: str | None) -> list[TableRow]:
    """The rows of the named sheet, or of the one sheet that has a job table."""
    try:
        _require_small(data)
        with warnings.catch_warnings():  # of styles and extensions, which do not matter here
            warnings.filterwarnings("ignore", module="openpyxl")
            rows = _read(for_openpyxl(data), sheet)
    except RefimplError:
        raise
    except Exception as error:  # a damaged file can raise nearly anything from zip or XML parsing
        raise InputError(
            f"not a readable xlsx workbook ({error}); save it as .xlsx or CSV"
        ) from None
    check_expansion(" ".join(cell.text for row in rows for cell in row.cells))
    return rows


def _require_small(data: bytes) -> None:
    """Apply the limits before the slow work of parsing."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
            raise LimitError(
                f"the workbook unpacks to more than the limit of {MAX_UNPACKED >> 20} MiB"
            )
        parts = map(archive.read, archive.namelist())
        if sum(xml.count(b"</v>") + xml.count(b"</is>") for xml in parts) > MAX_CELLS:
            raise LimitError(f"the workbook has more than the limit of {MAX_CELLS:,} filled cells")


def _read(data: bytes, sheet: str | None) -> list[TableRow]:
    import openpyxl

    book = openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=True, keep_links=False
    )
    sheets = {each.title: each for each in book.worksheets}
    title = _chosen(sheets) if sheet is None else one_of(sheet, sheets, "sheet", "sheet")
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        marks = read_marks(archive, title)
    if marks.may_be_stale:
        note("the workbook asks to be recalculated; its formulas are read as they were last saved")
    return list(_rows(sheets[title], marks))


def _chosen(sheets: dict[str, Any]) -> str:
    """Visible sheets come before hidden ones, and the four columns' own names before others."""
    scores = {
        title: max(
            map(header_score, islice(_rows(each, Marks(False)), HEADER_ROWS)), default=Score()
        )
        for title, each in sheets.items()
    }
    visible = [title for title, each in sheets.items() if each.sheet_state == "visible"]
    tables = [title for title, score in scores.items() if score.required == len(REQUIRED)]
    nearly = [title for title in visible if scores[title].named > 1]
    pool = [title for title in tables if title in visible] or nearly or tables or visible
    if not pool:
        raise InputError("the workbook has no visible sheet of cells; add one with the jobs")
    pool = [title for title in pool if scores[title].own == len(COLUMNS)] or pool
    title = max(pool, key=scores.__getitem__)
    if len(pool) > 1 and title in tables:
        raise InputError(
            f"the sheets {pool} all have job tables; choose one with {option('sheet')}"
        )
    if title not in visible:
        note(f"the sheet {title!r} is hidden, but no other has a job table")
    elif others := [other for other in tables if other != title]:
        note(f"the sheet {title!r} is read, and not {others}; {option('sheet')} chooses")
    return title


def _rows(sheet: Any, marks: Marks) -> Iterator[TableRow]:
    """A cell that is merged downwards counts in each of its rows, unless it is a heading."""
    sheet.reset_dimensions()  # some programs record a wrong size, which would cut the table short
    merged: dict[int, tuple[Cell, int]] = {}
    for number, stored in enumerate(sheet.iter_rows(max_col=MAX_COLUMNS), 1):
        if number > _LAST_ROW:
            raise InputError(f"the sheet {sheet.title!r} has too many rows; save it as CSV")
        cells = {k: _cell(cell) for k, cell in enumerate(stored, 1) if cell.value is not None}
        cells |= dict.fromkeys(marks.uncalculated.get(number, ()), UNCALCULATED)
        if cells:
            cells |= {k: cell for k, (cell, last) in merged.items() if number <= last}
            merged |= {
                k: (cell, marks.merges[number, k])
                for k, cell in cells.items()
                if (number, k) in marks.merges and not heading(cell)
            }
            row = [cells.get(k, Cell("")) for k in range(1, max(cells) + 1)]
            yield TableRow(f"sheet {sheet.title!r}, row {number}", row, number in marks.hidden)


def _cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, time | timedelta | datetime) and (duration := _duration(cell)):
        return Cell(duration)
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        return Cell(unescaped(str(value)))
    return formatted(value, cell.number_format or "")


def _duration(cell: Any) -> str | None:
    """What a cell in a format of time stores, as text; or ``None`` if it is a date.

    The format h:mm shows 26 hours as 2:00, and openpyxl gives a date for them. The format mm:ss
    says that the user thinks in minutes.
    """
    from openpyxl.utils.datetime import to_excel

    letters = re.sub(r'"[^"]*"|\\.|\[(?![hms]+\])[^]]*\]', "", cell.number_format.casefold())
    days = to_excel(cell.value, cell.parent.parent.epoch)  # type: ignore[no-untyped-call]
    length = timedelta(milliseconds=round(days * SECONDS_IN_A_DAY * 1000))
    shows_only_time = set(letters) & set("hs") and not set(letters) & set("dy")
    if isinstance(cell.value, datetime) and not (shows_only_time and length < _LONGEST_DURATION):
        return None
    if shows_only_time and "h" not in letters and length >= timedelta():
        minutes, rest = divmod(length, timedelta(minutes=1))
        return f"{minutes}m {rest.total_seconds():g}s"
    return timedelta_text(length)
