"""Durations that pandas has saved in a workbook: as days, in a number format with no decimals.

Nothing else marks such a column. It is taken for one only if all its numbers show as 0, which
nobody chooses for a column of plain numbers.
"""

from collections.abc import Sequence
from datetime import timedelta
from fractions import Fraction

from checks.numerals import brief
from refimpl.formats.cells import Cell
from refimpl.formats.durations import SECONDS_IN_A_DAY, clock_unit
from refimpl.formats.header import ColumnRoles, TableRow
from refimpl.formats.sizes import named_in
from refimpl.text.messages import note

_HABIT = "pandas saves durations in that way, as fractions of a day"

_SHOWS_AS_ZERO = Fraction(1, 2)
"""A format with no decimals shows a number below this as 0."""

_MOST_DAYS = 366
"""A column with a larger number is not taken for durations."""


def with_durations(
    header: TableRow, below: Sequence[TableRow], roles: ColumnRoles
) -> Sequence[TableRow]:
    """The same rows, with such sizes and capacities written as durations."""
    if "unit" in roles.read:
        return below
    size = roles.read["size"]
    in_days = [size] if _holds_days(header, below, size, _SHOWS_AS_ZERO) else []
    # Beside such sizes, a capacity in the same format is in days even if it does not show as 0.
    limit = Fraction(_MOST_DAYS) if in_days else _SHOWS_AS_ZERO
    in_days += [k for k in roles.capacities if _holds_days(header, below, k, limit)]
    if not in_days:
        return below
    return [
        row._replace(cells=[_duration(c) if k in in_days else c for k, c in enumerate(row.cells)])
        for row in below
    ]


def _holds_days(header: TableRow, below: Sequence[TableRow], k: int, limit: Fraction) -> bool:
    """Whether column k is read as days, each below the ``limit``. Any doubt gets a note."""
    title = header.cell(k).text.strip()
    filled = [(row.place, row.cell(k)) for row in below if row.cell(k).text.strip()]
    if not all(cell.hides_decimals for _, cell in filled):
        return False
    if (unit := named_in(title)) and not clock_unit(unit):
        return False
    numbers = {place: cell.number for place, cell in filled if cell.number}
    if numbers and all(0 < number < limit for number in numbers.values()):
        note(
            f"the format of the column {brief(title)!r} hides its decimals; {_HABIT}, and so they "
            "are read. If they are plain numbers, give them a format that shows their decimals"
        )
        return True
    if rounded := [place for place, number in numbers.items() if number.denominator > 1]:
        note(
            f"{rounded[0]}: the format of {brief(title)!r} hides decimals, which are read as they "
            f"are stored; {_HABIT}, and if these are such, give the column the format [h]:mm:ss"
        )
    return False


def _duration(cell: Cell) -> Cell:
    if cell.number is None:
        return cell
    milliseconds = round(cell.number * SECONDS_IN_A_DAY * 1000)
    return Cell(str(timedelta(milliseconds=milliseconds)))
