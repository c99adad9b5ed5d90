"""A table of states as a CSV file or as a workbook, in which users' text stays text."""

import csv
import io
import re
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from refimpl.errors import LimitError
from refimpl.numbers import exact_decimal
from refimpl.running.leftovers import scratch_folder
from refimpl.text.display import printable

MOST_SHEET_ROWS = 1_048_576
"""The rows of a sheet in the xlsx format."""

MOST_SHEET_COLUMNS = 16_384
"""The columns of a sheet in the xlsx format."""

MOST_CELL_CHARACTERS = 32_767
"""The characters of one cell in Excel. openpyxl would cut a longer text short without a word."""

_SHEET_DIGITS = 15
"""The significant digits of a number that a spreadsheet keeps."""

_SHEET_EXPONENT = 307
"""A spreadsheet holds numbers whose decimal exponent is within plus or minus this."""

_CELL_NOT_A_WORD = re.compile(r"(?:^|(?<=;))(?! *[^\W\d_])")
"""Where a cell would begin with anything but a letter, whether commas or semicolons part cells."""

_LOOKS_ESCAPED = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")
"""In a workbook, text such as ``_x0041_`` stands for one character unless it is escaped."""


class ExactValue(str):
    """A fraction as text. It is never made a number of a spreadsheet, which would round it."""


Cell: TypeAlias = str | int | Fraction | Decimal
"""Text, a count, an amount of time, or a rounded value."""


@dataclass(frozen=True)
class PlanTable:
    """A table whose ``rows``, the headings first, are worked out only when it is written."""

    rows: Callable[[], Iterable[list[Cell]]]

    def __call__(self) -> str:
        """The table as CSV, with a byte-order mark where a spreadsheet needs one for UTF-8."""
        out = io.StringIO()
        writer = csv.writer(out, lineterminator="\n")
        writer.writerows([_for_csv(cell) for cell in row] for row in self.rows())
        text = out.getvalue()
        return text if text.isascii() else f"\ufeff{text}"

    def workbook(self) -> bytes:
        """The table as an xlsx workbook of one sheet."""
        from openpyxl import Workbook

        rows, book, out = iter(self.rows()), Workbook(write_only=True), io.BytesIO()
        headings, sheet = next(rows), book.create_sheet("plan")
        _require_room(len(headings), MOST_SHEET_COLUMNS, "columns")
        sheet.freeze_panes = "A2"
        _fit_columns(sheet, headings)
        with scratch_folder() as folder:
            with _temporary_files_in(str(folder)):  # the first row opens openpyxl's draft
                sheet.append([_for_sheet(sheet, cell) for cell in headings])
            try:
                for number, row in enumerate(rows, 2):
                    _require_room(number, MOST_SHEET_ROWS, "rows")
                    sheet.append([_for_sheet(sheet, cell) for cell in row])
            finally:
                book.save(out)  # which also closes the draft
        return out.getvalue()


def _for_csv(cell: Cell) -> str:
    """A spreadsheet takes a cell as text if it begins with a letter or with an apostrophe."""
    if isinstance(cell, ExactValue) or cell == "":
        return str(cell)
    if isinstance(cell, str):
        return _CELL_NOT_A_WORD.sub("'", printable(cell))
    return _number_text(cell)


def _number_text(number: int | Fraction | Decimal) -> str:
    if isinstance(number, Decimal):
        return f"{number:g}"
    return str(number.numerator) if number.denominator == 1 else exact_decimal(Fraction(number))


def _for_sheet(sheet: Any, cell: Cell) -> object:
    """A number if the sheet can hold all its digits, and otherwise a cell marked as text."""
    from openpyxl.cell import WriteOnlyCell

    if cell == "":
        return None
    if isinstance(cell, str):
        text = _LOOKS_ESCAPED.sub("_x005F_", printable(cell))
    else:
        text = _number_text(cell)
        if "/" not in text and _fits_a_sheet(number := Decimal(text)):
            return number
    _require_room(len(text), MOST_CELL_CHARACTERS, "characters in a cell")
    marked = WriteOnlyCell(sheet, text)
    marked.data_type = "s"
    return marked


def _fits_a_sheet(number: Decimal) -> bool:
    digits = len(number.as_tuple().digits)
    return digits <= _SHEET_DIGITS and abs(number.adjusted()) <= _SHEET_EXPONENT


def _fit_columns(sheet: Any, headings: list[Cell]) -> None:
    """Make each column as wide as its heading, and wider where plays and fractions stand."""
    from openpyxl.utils import get_column_letter

    for number, heading in enumerate(headings, 1):
        width = 28 if heading in ("play", "ties_with", "value") else len(str(heading)) + 2
        sheet.column_dimensions[get_column_letter(number)].width = min(width, 60)


def _require_room(count: int, most: int, things: str) -> None:
    if count > most:
        raise LimitError(f"a workbook holds at most {most:,} {things}; write the table as CSV")


@contextmanager
def _temporary_files_in(folder: str) -> Iterator[None]:
    """A scratch folder is cleared even if this process is killed, unlike openpyxl's own choice."""
    before, tempfile.tempdir = tempfile.tempdir, folder
    try:
        yield
    finally:
        tempfile.tempdir = before
