"""A table's budget: the one that is given with it, or else that in its column of the capacity."""

from collections.abc import Sequence
from datetime import timedelta
from fractions import Fraction
from typing import NamedTuple

from checks.numerals import brief
from refimpl.errors import InputError, at
from refimpl.formats.body import Table
from refimpl.formats.cells import UNCALCULATED, Cell, currency, is_missing, read_number
from refimpl.formats.durations import (
    amount_in,
    clock_unit,
    number_and_unit,
    read_duration,
    timedelta_text,
)
from refimpl.formats.sizes import declared_units
from refimpl.model.unit import Unit, full_name
from refimpl.numbers import Number, exact_decimal, exact_text, positive
from refimpl.text.messages import note, option


class CapacityColumn(NamedTuple):
    """A column's ``title``, the ``unit`` that it names if any, and its cells after their places."""

    title: str
    unit: str
    cells: list[tuple[str, Cell]]


def capacity_column(table: Table, k: int) -> CapacityColumn:
    """Column k in the rows of jobs and in rows with no job, but not in those of units or totals."""
    of_jobs = {row.place for row in table.body}
    cells = [
        (row.place, row.cell(k))
        for row in table.below
        if row.place in of_jobs or not any(row.cell(j).text.strip() for j in table.columns.values())
    ]
    unit = next((named.word for named in declared_units(table, k)), "")
    return CapacityColumn(table.header.cell(k).text.strip(), unit, cells)


def given_budget(given: Number | timedelta, unit: str) -> Fraction:
    """The option ``budget`` in the ``unit`` of the sizes. It is a number or a duration."""
    text = given if isinstance(given, str) else timedelta_text(given)
    with at("budget"):
        if text and (number_and_unit(Cell(text))[1] or read_duration(Cell(text), None)):
            return positive(amount_in(unit, Cell(text), None))
        return positive(text or given)


def budget_from(
    columns: Sequence[CapacityColumn], unit: str, money: str, mark: str | None
) -> Fraction:
    """The one value of the one column. ``money`` is the currency of the sizes, if they have one."""
    instead = f"give the budget with {option('budget')}"
    if len(columns) > 1:
        raise InputError(
            f"the columns {brief(columns[0].title)!r} and {brief(columns[1].title)!r} may each be "
            f"the budget, and the model has only one; {instead}"
        )
    filled = [(place, cell) for c in columns for place, cell in c.cells if not is_missing(cell)]
    if not filled:
        raise InputError(
            f"the table has no budget; give one with {option('budget')}, or in a column 'capacity'"
        )
    column, values = columns[0], []
    for place, cell in filled:
        with at(source=f"{place}: {brief(column.title)}"):
            if cell is UNCALCULATED:
                raise InputError(f"the formula was never calculated; recalculate it, or {instead}")
            if (own := currency(cell) or currency(Cell(column.unit))) not in ("", money):
                raise InputError(f"it is in {own}, and the sizes are not; {instead}")
            values.append(positive(_amount(cell, column.unit, unit, mark)))
            if values[-1] != values[0]:
                raise InputError(
                    f"it is {exact_decimal(values[-1])}, but {exact_decimal(values[0])} on "
                    f"{filled[0][0]}, and all jobs share one budget; make them agree, or if the "
                    f"column is something else, {instead}"
                )
    amount = (
        Unit(unit).words(values[0]) if unit else f"{exact_decimal(values[0])} in the sizes' unit"
    )
    note(f"the budget is {amount}, from the column {brief(column.title)!r}")
    return values[0]


def _amount(cell: Cell, own_unit: str, unit: str, mark: str | None) -> Fraction:
    """A cell with no unit of its own is in that of its heading, or else in that of the sizes."""
    duration = read_duration(cell, mark)
    if not (own_unit and unit) or full_name(own_unit) == full_name(unit):
        return amount_in(unit, cell, mark)
    if number_and_unit(cell)[1] or (duration and not duration.ambiguous):
        return amount_in(unit, cell, mark)
    if not (clock_unit(own_unit) and clock_unit(unit)):
        raise InputError(f"it is in {own_unit}, and the sizes in {unit}; convert them to one unit")
    figure = cell.text if duration else exact_text(read_number(cell, mark))
    return amount_in(unit, Cell(f"{figure} {own_unit}"), mark)
