"""Jobs as a table with the columns job, size, prob and reward: a row for each outcome."""

import unicodedata
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from checks.numerals import brief
from refimpl.errors import InputError, at
from refimpl.formats import cells
from refimpl.formats.body import Entry, entries
from refimpl.formats.header import HEADER_ROWS, Row, find_columns, header_score
from refimpl.formats.time_unit import steps_per_unit
from refimpl.model.arms import Job
from refimpl.model.chances import ROUNDING, Rescaler
from refimpl.model.instance import Instance, require_few_arms
from refimpl.numbers import Number, earning, nonnegative, positive
from refimpl.text.messages import note, option

_DATE_SERIALS = range(36_526, 73_051)
"""The years 2000 to 2099, as spreadsheets count days."""


class _Line(NamedTuple):
    place: str
    size: Fraction
    prob: Fraction
    reward: Fraction


def read_table(
    rows: Sequence[Row], delimiter: str, *, budget: Number | None, normalize: bool, mark: str | None
) -> Instance:
    """The jobs in order of first mention. A row with no job's name belongs to the job above.

    ``delimiter`` is empty if the cells were never text. ``mark`` is the user's decimal mark.
    """
    header = max(rows[:HEADER_ROWS], key=header_score, default=Row("the table", []))
    columns = find_columns(header)
    below = rows[rows.index(header) + 1 :]
    # Early, to be quick. Three names need not be jobs: none, a repeated header, and totals.
    require_few_arms(len({row.cell(columns["job"]).text.strip() for row in below}) - 3)
    body = entries(below, header, columns, commas=delimiter == ",")
    _require_one_currency(body)
    in_percent = "prob" in columns and "%" in header.cell(columns["prob"]).text
    jobs = _by_job(body, mark or _decimal_mark(body, delimiter), in_percent)
    jobs = _with_spellings_joined(jobs) if "prob" in columns else _certain(jobs)
    with Rescaler(normalize) as rescaled:
        chances = {name: _chances(name, lines, rescaled) for name, lines in jobs.items()}
    if budget is None:
        raise InputError(f"a job table has no budget of its own; give one with {option('budget')}")
    time = positive(budget, "budget")
    steps = steps_per_unit([line[:2] for lines in jobs.values() for line in lines], time, "size")
    arms = []
    for name, lines in jobs.items():
        outcomes = [
            (x.size * steps, p, x.reward) for x, p in zip(lines, chances[name], strict=True)
        ]
        with at(source=_place(name, lines)):
            arms.append(Job(outcomes, name=name))
    return Instance(time * steps, False, arms)


def _decimal_mark(body: list[Entry], delimiter: str) -> str | None:
    """The mark that the cells show; or else a point, with a note, if nothing speaks against it."""
    numbers = [(place, n, cell) for place, row in body for n, cell in row.items() if n != "job"]
    if marks := cells.decimal_marks(cell for _, _, cell in numbers):
        return marks.pop() if len(marks) == 1 else None
    doubtful = [(place, c) for place, name, c in numbers if name != "prob" and cells.is_doubtful(c)]
    if (
        delimiter == ";"
        or any("," in cell.text for _, _, cell in numbers)
        or any(cells.currency(cell) for _, cell in doubtful)
        or any(delimiter != "," and cell.text.strip().endswith("0") for _, cell in doubtful)
    ):
        return None
    for place, cell in doubtful[:1]:
        note(
            f"{place}: the point in {cell.text.strip()} is read as a decimal point; "
            f"if it groups thousands, say so with {option('decimal', 'comma')}"
        )
    return "."


def _require_one_currency(body: list[Entry]) -> None:
    first = ""
    for place, row in body:
        money = cells.currency(row["reward"])
        if money and first not in ("", money):
            with at("reward", source=place):
                raise InputError(
                    f"it is in {money}, and an earlier one in {first}; convert them to one"
                )
        first = first or money


def _by_job(body: list[Entry], mark: str | None, in_percent: bool) -> dict[str, list[_Line]]:
    jobs: dict[str, list[_Line]] = {}
    name = ""
    for place, row in body:
        with at(source=place):
            name = unicodedata.normalize("NFC", row["job"].text.strip()) or name
            if not name:
                raise InputError("job: the cell is empty; give the job a name")
            jobs.setdefault(name, []).append(_line(place, row, mark, in_percent))
    lines = [line for listed in jobs.values() for line in listed]
    for line in lines if any(0 < line.prob <= 1 for line in lines) else ():
        if line.prob.denominator == 1 and line.prob.numerator in _DATE_SERIALS:
            with at("prob", source=line.place):
                raise cells.date_error(str(line.prob))
    return jobs


def _line(place: str, row: dict[str, cells.Cell], mark: str | None, in_percent: bool) -> _Line:
    numbers = {"prob": Fraction(1)}
    for name, allowed in (("size", _size), ("prob", nonnegative), ("reward", earning)):
        if name in row:
            with at(name):
                numbers[name] = allowed(
                    cells.read_number(row[name], mark, probability=name == "prob")
                )
    if in_percent and "%" not in row["prob"].text:
        numbers["prob"] /= 100
    return _Line(place, **numbers)


def _size(number: object) -> Fraction:
    try:
        return positive(number)
    except InputError as error:
        raise InputError(f"{error}; every job takes some time, so give it a small size") from None


def _certain(jobs: dict[str, list[_Line]]) -> dict[str, list[_Line]]:
    for name, lines in jobs.items():
        if len(lines) > 1:
            raise InputError(
                f"{lines[1].place}: this is a second row for job {brief(name)!r}, but the "
                "header has no column 'prob'; add one, or give each row a name of its own"
            )
    return jobs


def _with_spellings_joined(jobs: dict[str, list[_Line]]) -> dict[str, list[_Line]]:
    """Names that differ only in case or spacing are one job, unless each is a job by itself."""

    def is_whole(names: list[str]) -> bool:
        return abs(sum((x.prob for name in names for x in jobs[name]), Fraction(-1))) < ROUNDING

    spellings: dict[str, list[str]] = {}
    for name in jobs:
        spellings.setdefault("".join(name.casefold().split()), []).append(name)
    for first, *others in spellings.values():
        if others and not all(is_whole([name]) for name in [first, *others]):
            alike = (
                f"{jobs[others[0]][0].place}: the names {brief(first)!r} and {brief(others[0])!r} "
                "differ only in case or spacing"
            )
            if not is_whole([first, *others]):
                raise InputError(f"{alike}; spell them alike, or tell the jobs apart")
            note(f"{alike}, and are read as one job")
            jobs[first] += [line for name in others for line in jobs.pop(name)]
    return jobs


def _chances(name: str, lines: list[_Line], rescaled: Rescaler) -> Sequence[Fraction]:
    with at(source=_place(name, lines)):
        return rescaled([line.prob for line in lines], _place(name, lines))


def _place(name: str, lines: list[_Line]) -> str:
    return f"job {brief(name)!r}, from {lines[0].place}"
