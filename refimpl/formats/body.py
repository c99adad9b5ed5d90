"""The rows below a table's header that stand for outcomes, and notes on those that may not."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from checks.numerals import brief
from refimpl.errors import InputError, at
from refimpl.formats.cells import UNCALCULATED, Cell, is_missing, read_number
from refimpl.formats.durations import read_duration
from refimpl.formats.header import TableRow, is_capacity, repeats
from refimpl.text.messages import note

_TOTALS = ("total", "totals", "grand total", "sum", "summe", "gesamt")
_SUMMARIES = (*_TOTALS, "subtotal", "average", "mean")
_NUMBER = re.compile(r"\W?\d+(?:\.\d+)?\W?")
_THOUSANDS = re.compile(r"\W?[1-9]\d{0,2},\d{3}(?:\.\d+)?\W?")


class JobRow(NamedTuple):
    """A row's place, and its cells by column."""

    place: str
    cells: dict[str, Cell]

    @property
    def job(self) -> str:
        """The job's name, if the row has one."""
        return self.cells.get("job", Cell("")).text.strip()


class Table(NamedTuple):
    """A header with all rows ``below`` it, and what ``entries`` finds there in the ``columns``."""

    header: TableRow
    below: Sequence[TableRow]
    columns: dict[str, int]
    body: list[JobRow]
    units: JobRow | None


def entries(
    rows: Sequence[TableRow], header: TableRow, columns: dict[str, int], commas: bool
) -> tuple[list[JobRow], JobRow | None]:
    """The rows of outcomes, and the row of units if there is one.

    Empty rows, repeats of the header and a row of totals are left out. ``commas`` tells that cells
    were parted by commas, which can also stand within a number.
    """
    used = [
        row
        for row in rows
        if any(row.cell(k).text.strip() for k in columns.values())
        and not repeats(row.cell(columns["size"]), header.cell(columns["size"]))
    ]
    if not used:
        raise InputError(
            f"{header.place}: there is no row below the header; add one for each outcome"
        )
    width = max(k for k, cell in enumerate(header.cells) if cell.text.strip()) + 1
    for row in used:
        with at(source=row.place):
            _refuse_strays(row.cells[width:])
    if commas:
        _note_split_numbers(used, columns, _capacities(header, used), width)
    if hidden := [row.place for row in used if row.hidden]:
        more = f", as were {len(hidden) - 1:,} more" * (len(hidden) > 1)
        note(f"{hidden[0]} is hidden, but was counted{more}; delete a row to leave it out")
    found = [JobRow(row.place, {name: row.cell(k) for name, k in columns.items()}) for row in used]
    units = found.pop(0) if len(found) > 1 and _has_only_units(found[0]) else None
    if units:
        note(f"{units.place} is taken for units, and left out")
    body = _without_totals(found)
    for place, cells in body:
        for name in (name for name, cell in cells.items() if cell is UNCALCULATED):
            raise InputError(
                f"{place}: {name}: the formula was never calculated; "
                "open the workbook in a spreadsheet program, recalculate it and save it"
            )
    return body, units


def _refuse_strays(past_the_header: Sequence[Cell]) -> None:
    if strays := [cell.text for cell in past_the_header if cell.text.strip()[:1].isdigit()]:
        raise InputError(
            f"the cell {brief(strays[0])!r} is under no heading; if it is part of a number or a "
            "name with a comma, put quotes around that, and otherwise give its column a heading"
        )


def _capacities(header: TableRow, rows: Sequence[TableRow]) -> set[int]:
    """The columns that hold one capacity from the first row on, which no comma has pushed there."""
    return {
        k
        for k, title in enumerate(header.cells)
        if is_capacity(title.text)
        and not is_missing(rows[0].cell(k))
        and len({row.cell(k).text.strip() for row in rows if not is_missing(row.cell(k))}) == 1
    }


def _note_split_numbers(
    rows: Sequence[TableRow], columns: dict[str, int], capacities: set[int], width: int
) -> None:
    """Name the first row with a number that a comma may have split, in the likeliest place."""
    splits = [
        (number, not _THOUSANDS.fullmatch(joined), -k, name, joined)
        for name, k in columns.items()
        if name != "job"
        for number, joined in _possible_splits(rows, k, {*columns.values(), *capacities}, width)
    ]
    if splits:
        number, _, _, name, joined = min(splits)
        note(
            f"{rows[number].place}: {name} is read as {brief(joined.partition(',')[0])}; "
            f"if {brief(joined)} is one number, put quotes around it"
        )


def _possible_splits(
    rows: Sequence[TableRow], k: int, used: set[int], width: int
) -> Iterator[tuple[int, str]]:
    """A split in column k pushes the rest of its row into a spare column, or past the header."""
    spare = min(set(range(k, width + 1)) - used)
    joined = [f"{row.cell(k).text},{row.cell(k + 1).text}" for row in rows]
    spilt = [row.cell(spare).text.strip() for row in rows]
    has_own_numbers = all(map(_NUMBER.fullmatch, spilt)) and not all(
        map(_THOUSANDS.fullmatch, joined)
    )
    for number, (pair, text) in enumerate(zip(joined, spilt, strict=True)):
        pushed = text and (spare == width or _NUMBER.fullmatch(text))
        if pushed and not has_own_numbers and re.fullmatch(r"\W?\d+,\d+(?:\.\d+)?\W?", pair):
            yield number, pair


def _without_totals(body: list[JobRow]) -> list[JobRow]:
    names = [entry.job.strip(" :").casefold() for entry in body]
    if len(body) > 1 and names[-1] in _TOTALS and names.count(names[-1]) == 1 and _adds_up(body):
        note(f"{body.pop().place} is taken for totals, and left out")
    elif len(body) > 2 and not names[-1] and _sizes_add_up(body) and _adds_up(body, "reward"):
        note(f"{body[-1].place} is the sum of the rows above, but is counted as they are")
    for entry, name in zip(body, names, strict=False):
        if name in _SUMMARIES:
            note(f"{entry.place}: {entry.job!r} is read as a job; delete the row if it is none")
            break
    return body


def _has_only_units(entry: JobRow) -> bool:
    has_numbers = any(c.isnumeric() for cell in entry.cells.values() for c in cell.text)
    return not (entry.job or has_numbers or UNCALCULATED in entry.cells.values())


def _sizes_add_up(body: list[JobRow]) -> bool:
    """As ``_adds_up``, but durations are added too, and not taken for missing numbers."""
    try:
        *above, last = (read_duration(entry.cells["size"], ".") for entry in body)
    except InputError:
        return False
    return last.seconds == sum(d.seconds for d in above if d) if last else _adds_up(body)


def _adds_up(body: list[JobRow], column: str = "size") -> bool:
    """Whether the last number is missing or is the sum of the others, unlike a job named Total."""

    def number(entry: JobRow) -> Fraction | None:
        try:
            return read_number(entry.cells[column], ".")
        except InputError:
            return None

    *above, last = map(number, body)
    return last is None or last == sum(filter(None, above))
