"""A table's sizes in one unit: where that unit is named, and how durations are brought to it."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from checks.numerals import brief
from refimpl.errors import InputError, at
from refimpl.formats.body import JobRow, Table
from refimpl.formats.cells import Cell, read_number
from refimpl.formats.durations import (
    CLOCK_PATTERN,
    SECONDS_IN,
    Duration,
    clock_unit,
    number_and_unit,
    read_duration,
)
from refimpl.model.left_out import words_of
from refimpl.model.unit import KNOWN_UNITS, Unit, full_name
from refimpl.text.messages import note

_BRACKETS = re.compile(r"[(\[](?:in )?([^\W\d_][^()\[\]]{0,19})[)\]]")
_REMARKS = {"estimate", "estimated", "est", "approx", "average", "avg", "mean", "total", "each"}


class NamedUnit(NamedTuple):
    """A unit as the table spells it, and the place where it does."""

    place: str
    word: str


def named_in(title: str) -> str:
    """The unit in ``size (hours)``, ``time_minutes``, ``Days`` or ``time (m:ss)``; or nothing."""
    if pattern := CLOCK_PATTERN.search(title[:100]):
        return "hours" if pattern["hours"] else "minutes"
    known = [word for word in words_of(title) if word in KNOWN_UNITS]
    said = _BRACKETS.search(title[:100])
    if said and not _REMARKS & set(words_of(said[1])):
        return said[1].strip()
    return known[-1] if known else ""


def declared_units(table: Table, k: int) -> list[NamedUnit]:
    """The units that are named for column k: in its heading, and in the row of units."""
    word = named_in(table.header.cell(k).text)
    declared = [NamedUnit(table.header.place, word)] if word else []
    if table.units:
        row = next(row for row in table.below if row.place == table.units.place)
        word = named_in(f"({row.cell(k).text.strip(' ()[]')})")
        if word and (_is_known(word) or not declared):
            declared.append(NamedUnit(row.place, word))
    return declared


def to_one_unit(body: list[JobRow], declared: Sequence[NamedUnit], mark: str | None) -> str:
    """Make each size's cell a plain number, and return the unit of them all, if it has a name.

    ``declared`` has the units that are named outside those cells. They come first; without one,
    durations are converted to the largest unit in which any of them is written.
    """
    in_minutes = bool(declared) and clock_unit(declared[0].word) in ("minutes", "seconds")
    durations: dict[str, Duration] = {}
    in_cells: list[NamedUnit] = []
    bare: list[JobRow] = []
    for row in body:
        size = row.cells["size"]
        with at("size", source=row.place):
            duration = read_duration(size, mark, "minutes" if in_minutes else "hours")
        word = number_and_unit(size)[1]
        if duration:
            durations[row.place] = duration
        if duration and not word:
            # Beside 1:30, the word in a heading such as "time (actual)" is only a remark.
            declared = [d for d in declared if clock_unit(d.word) or _is_known(d.word)]
        if duration or word:
            in_cells.append(NamedUnit(row.place, word or durations[row.place].unit))
        else:
            bare.append(row)
    if in_cells:
        numbers = [row for row in bare if _plain_number(row, mark, bool(durations))]
        if numbers and not declared:
            text = next(row.cells["size"].text for row in body if row.place == in_cells[0].place)
            raise InputError(
                f"{in_cells[0].place}: size: {text.strip()!r} is not a number alone, while "
                f"{numbers[0].place} has no unit; give it one, or name the unit in the heading"
            )
    unit = _common_unit(declared, in_cells)
    if durations:
        _note_durations(body, durations, unit, is_declared=bool(declared))
    for place, cells in body:
        if place in durations:
            amount = durations[place].seconds / SECONDS_IN[clock_unit(unit) or "seconds"]
            cells["size"] = Cell(cells["size"].text, amount)
        else:
            cells["size"] = number_and_unit(cells["size"])[0]
    return unit


def _plain_number(row: JobRow, mark: str | None, among_durations: bool) -> Fraction:
    """A size that has no unit, in a column where others have one."""
    size = row.cells["size"]
    with at("size", source=row.place):
        if among_durations and size.number is None and re.search(r"\d(?::| ?[hms])", size.text):
            raise InputError(
                f"{brief(size.text.strip())!r} is not a duration such as 1:30, 00:45:00 or 1h 30m"
            )
        return read_number(size, mark)


def _is_known(word: str) -> bool:
    return full_name(word) in KNOWN_UNITS


def _common_unit(declared: Sequence[NamedUnit], in_cells: Sequence[NamedUnit]) -> str:
    """All must be the same unit, except that cells may be in any unit of the clock."""
    if not (named := [*declared, *in_cells]):
        return ""
    first = named[0]
    for k, (place, word) in enumerate(named):
        converts = k >= len(declared) and clock_unit(word) and clock_unit(first.word)
        if not converts and full_name(word) != full_name(first.word):
            raise InputError(
                f"{place}: the size is in {brief(word)!r}, and by {first.place} in "
                f"{brief(first.word)!r}; convert the sizes and the budget to one unit"
            )
    on_the_clock = {clock_unit(word) for _, word in in_cells}
    if declared or len(on_the_clock) == 1:
        return first.word
    return next(unit for unit in SECONDS_IN if unit in on_the_clock)


def _note_durations(
    body: Sequence[JobRow], durations: dict[str, Duration], unit: str, is_declared: bool
) -> None:
    """State the unit with an example, which is an ambiguous cell if the table has one."""
    rows = [row for row in body if row.place in durations]
    words = {full_name(number_and_unit(row.cells["size"])[1]) for row in rows}
    if is_declared and words == {full_name(unit)}:
        return
    place, cells = next((row for row in rows if durations[row.place].ambiguous), rows[0])
    example, text = durations[place], cells["size"].text.strip()
    amount = Unit(unit).words(example.seconds / SECONDS_IN[clock_unit(unit) or "seconds"])
    reading = f"{place}: {text!r} is read as {amount}"
    if example.ambiguous:
        this, other = ("h:mm", "m:ss") if example.unit == "hours" else ("m:ss", "h:mm")
        reading += (
            f", taking it for {this}; if it is {other}, say so in the heading: size ({other})"
        )
    note(f"the sizes are in {unit}, and so are plans and a budget that names no unit; {reading}")
