"""The rows of an xlsx workbook."""

import io
import math
import warnings
import zipfile
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice
from typing import Any

from checks.strict_json import check_expansion
from refimpl.errors import InputError, LimitError, RefimplError
from refimpl.formats.cells import Cell
from refimpl.formats.job_table import HEADER_ROWS, Row, header_score
from refimpl.model.validation import one_of
from refimpl.numbers import exact

MAX_UNPACKED = 32 * 2**20
MAX_CELLS = 400_000
_MAX_COLUMNS = 64
_LAST_ROW = 2**20


def workbook_rows(data: bytes, sheet: str | None) -> list[Row]:
    """The rows of the named sheet, or of the one sheet that has a job table."""
    try:
        _require_small(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which do not matter here
            rows = _read(data, sheet)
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


def _read(data: bytes, sheet: str | None) -> list[Row]:
    import openpyxl

    book = openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=True, keep_links=False
    )
    sheets = {each.title: each for each in book.worksheets}
    if sheet is None:
        scores = {
            title: max(map(header_score, islice(_rows(each), HEADER_ROWS)), default=0)
            for title, each in sheets.items()
        }
        if len(tables := [title for title, score in scores.items() if score == 4]) > 1:
            raise InputError(f"the sheets {tables} all have job tables; choose one with --sheet")
        sheet = max(scores, key=scores.__getitem__)
    return list(_rows(sheets[one_of(sheet, sheets, "sheet")]))


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs record a wrong size, which would cut the table short
    for number, cells in enumerate(sheet.iter_rows(max_col=_MAX_COLUMNS), 1):
        filled = [k for k, cell in enumerate(cells) if cell.value is not None]
        if number > _LAST_ROW:
            raise InputError(
                f"the sheet {sheet.title!r} has rows past the last that a sheet can have"
            )
        if filled:
            yield Row(
                f"sheet {sheet.title!r}, row {number}", list(map(_cell, cells[: filled[-1] + 1]))
            )


def _cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        return Cell("" if value is None else str(value))
    shown = cell.number_format or ""
    number = exact(value)
    if "?/" in shown:  # shown as a fraction, and stored as the float nearest to it
        simple = Fraction(number).limit_denominator(999)
        number = simple if math.isclose(simple, value, rel_tol=1e-14) else number
    return Cell(f"{value}%" if "%" in shown else str(value), number)
