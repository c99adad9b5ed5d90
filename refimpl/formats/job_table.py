"""Jobs as a table with the columns job, size, prob and reward: a row for each outcome."""

import unicodedata
from collections.abc import Collection, Iterable, Sequence
from datetime import timedelta
from fractions import Fraction
from typing import NamedTuple

from checks.comparison import ZERO, totals
from checks.numerals import brief
from refimpl.errors import InputError, at
from refimpl.formats import cells
from refimpl.formats.body import JobRow, Table, entries
from refimpl.formats.capacity import budget_from, capacity_column, given_budget
from refimpl.formats.cells import Cell
from refimpl.formats.durations import number_and_unit
from refimpl.formats.header import HEADER_ROWS, TableRow, find_columns, header_score, note_unused
from refimpl.formats.job_names import allow_repeated_names, note_nameless_runs, require_first_name
from refimpl.formats.job_settings import copies, may_cancel
from refimpl.formats.sizes import NamedUnit, declared_units, to_one_unit
from refimpl.formats.stored_days import with_durations
from refimpl.formats.time_unit import in_whole_steps
from refimpl.model.arms import Job
from refimpl.model.chances import ROUNDING, Rescaler
from refimpl.model.instance import Instance, require_few_arms
from refimpl.model.left_out import words_of
from refimpl.numbers import Number, earning, nonnegative
from refimpl.text.messages import note, option

_DATE_SERIALS = range(36_526, 73_051)
"""The years 2000 to 2099, as spreadsheets count days."""

_WORDS = ("job", "cancel")


class _Line(NamedTuple):
    entry: JobRow
    size: Fraction
    prob: Fraction
    reward: Fraction
    listed: bool = True

    @property
    def place(self) -> str:
        return self.entry.place


class Reading(NamedTuple):
    """What the user has said of a table, as in ``loads``. ``mark`` starts decimals."""

    budget: Number | timedelta | None
    normalize: bool
    mark: str | None
    observations: bool
    ignore: Collection[str]


def read_table(rows: Sequence[TableRow], delimiter: str, reading: Reading) -> Instance:
    """The jobs in order of first mention. A row with no job's name belongs to the job above.

    ``delimiter`` is empty if the cells were never text.
    """
    header = max(rows[:HEADER_ROWS], key=header_score, default=TableRow("the table", []))
    below = rows[rows.index(header) + 1 :] if rows else []
    roles = find_columns(header, below, reading.ignore, delimiter)
    note_unused(header, roles.unused, "prob" not in roles.read and not reading.observations)
    columns = _with_meanings(header, below, dict(roles.read), reading)
    # Early, to be quick. Three names need not be jobs: none, a repeated header, and totals.
    names = {row.cell(columns["job"]).text.strip() for row in below} if "job" in columns else below
    require_few_arms(len(names) - 3)
    below = with_durations(header, below, roles)
    body, units = entries(below, header, columns, commas=delimiter == ",")
    table = Table(header, below, columns, body, units)
    capacities = [capacity_column(table, k) for k in roles.capacities]
    declared = declared_units(table, columns["size"])
    in_a_column = [(place, row.pop("unit").text.strip()) for place, row in body if "unit" in row]
    declared += [NamedUnit(place, word) for place, word in in_a_column if word]
    _require_one_currency(body)
    mark = reading.mark or _decimal_mark(body, delimiter)
    money = cells.currency(body[0].cells["size"])
    unit_name = to_one_unit(body, declared, mark)
    require_first_name(table, roles.unused)
    by_name = _by_job(body, mark, "prob" in columns and "%" in header.cell(columns["prob"]).text)
    if reading.observations:
        note_nameless_runs(table, roles.unused)
        jobs = list(_observed(by_name).items())
    elif "prob" in columns:
        jobs = list(_with_chances(_with_spellings_joined(by_name), reading.normalize).items())
    else:
        allow_repeated_names(table, roles.unused, mark)
        items = {x.place: (name, [x]) for name, lines in by_name.items() for x in lines}
        jobs = [items[row.place] for row in body]
    if reading.budget is None:
        budget = budget_from(capacities, unit_name, money or cells.currency(Cell(unit_name)), mark)
    else:
        budget = given_budget(reading.budget, unit_name)
        for column in capacities:
            note(f"{option('budget')} is given, so the column {brief(column.title)!r} is not used")
    return _instance(jobs, budget, unit_name, mark)


def _with_meanings(
    header: TableRow, below: Sequence[TableRow], columns: dict[str, int], reading: Reading
) -> dict[str, int]:
    """A count is of observations if the rows are. Otherwise it is of copies, as are units."""
    observations = option("observations", True)
    if reading.observations and ("prob" in columns or "job" not in columns):
        raise InputError(f"{observations} is for a table with a column 'job', and none for 'prob'")
    numbered = ["count"] * ("count" in columns and not reading.observations)
    if "unit" in columns and any(row.cell(columns["unit"]).text[:1].isdigit() for row in below):
        numbered.append("unit")
    for name in numbered:
        title = header.cell(columns[name]).text.strip()
        if "copies" in columns or not {"count", "counts", "units"} & set(words_of(title)):
            raise InputError(
                f"{header.place}: the column {brief(title)!r} is of no use as the table stands; if "
                f"it counts how often each row was seen, pass {observations}"
            )
        note(f"the column {title!r} is read as the number of copies")
        columns["copies"] = columns.pop(name)
    return columns


def _instance(
    jobs: list[tuple[str, list[_Line]]], time: Fraction, name: str, mark: str | None
) -> Instance:
    counted = [(job, lines, copies([x.entry for x in lines], mark)) for job, lines in jobs]
    if not (counted := [(job, lines, count) for job, lines, count in counted if count]):
        raise InputError("every job has 0 copies, so there is nothing to plan")
    require_few_arms(len(counted))
    sizes = [(x.place, x.size) for _, lines, _ in counted for x in lines]
    instants = sum(count for _, lines, count in counted if any(not x.size for x in lines))
    unit, arms = in_whole_steps(sizes, time, "size", instants, name), []
    for job, lines, count in counted:
        outcomes = [(unit.size_in_steps(x.size), x.prob, x.reward) for x in lines if x.listed]
        cancel = may_cancel([x.entry for x in lines])
        with at(source=_place(job, lines)):
            arms.append(Job(outcomes, cancel=cancel, name=job, copies=count))
    return Instance(unit.budget_in_steps(time), False, arms, unit=unit)


def _decimal_mark(body: list[JobRow], delimiter: str) -> str | None:
    """The mark that the cells show; or else a point, with a note, if nothing speaks against it."""
    numbers = [
        (place, name, number_and_unit(cell)[0] if name == "size" else cell)
        for place, row in body
        for name, cell in row.items()
        if name not in _WORDS
    ]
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


def _require_one_currency(body: list[JobRow]) -> None:
    first = ""
    for place, row in body:
        money = cells.currency(row["reward"])
        if money and first not in ("", money):
            with at("reward", source=place):
                raise InputError(
                    f"it is in {money}, and an earlier one in {first}; convert them to one"
                )
        first = first or money


def _by_job(body: list[JobRow], mark: str | None, in_percent: bool) -> dict[str, list[_Line]]:
    jobs: dict[str, list[_Line]] = {}
    name = ""
    for k, entry in enumerate(body, 1):
        with at(source=entry.place):
            name = unicodedata.normalize("NFC", entry.job) or name
            name = name if "job" in entry.cells else f"item {k}"
            jobs.setdefault(name, []).append(_line(entry, mark, in_percent))
    lines = [line for listed in jobs.values() for line in listed]
    for line in lines if any(0 < line.prob <= 1 for line in lines) else ():
        if line.prob.denominator == 1 and line.prob.numerator in _DATE_SERIALS:
            with at("prob", source=line.place):
                raise cells.date_error(str(line.prob))
    return jobs


def _line(entry: JobRow, mark: str | None, in_percent: bool) -> _Line:
    """A count of observations stands in for the probability."""
    row, numbers = entry.cells, {"prob": Fraction(1)}
    for name in ("size", "prob", "count", "reward"):
        if name in row:
            with at(name):
                number = cells.read_number(row[name], mark, probability=name == "prob")
                numbers[name] = (earning if name == "reward" else nonnegative)(number)
    if in_percent and "%" not in row["prob"].text:
        numbers["prob"] /= 100
    return _Line(entry, numbers["size"], numbers.get("count", numbers["prob"]), numbers["reward"])


def _observed(jobs: dict[str, list[_Line]]) -> dict[str, list[_Line]]:
    """An outcome's chance is its share of the job's runs. It is listed once, by its first row."""
    for first, second, *_ in (names for names in _spellings(jobs) if len(names) > 1):
        raise InputError(f"{_alike(jobs, first, second)}; spell them alike, or tell the jobs apart")
    for name, lines in jobs.items():
        seen = totals(((x.size, x.reward), x.prob) for x in lines)
        if not (runs := sum(seen.values())):
            raise InputError(f"{_place(name, lines)}: its counts add up to 0; it needs a past run")
        shares = [seen.pop((x.size, x.reward), ZERO) / runs for x in lines]
        jobs[name] = [x._replace(prob=p, listed=p > 0) for x, p in zip(lines, shares, strict=True)]
    return jobs


def _with_spellings_joined(jobs: dict[str, list[_Line]]) -> dict[str, list[_Line]]:
    """Names that differ only in case or spacing are one job, unless each is a job by itself."""

    def is_whole(names: list[str]) -> bool:
        return abs(sum((x.prob for name in names for x in jobs[name]), Fraction(-1))) < ROUNDING

    for first, *others in _spellings(jobs):
        if others and not all(is_whole([name]) for name in [first, *others]):
            alike = _alike(jobs, first, others[0])
            if not is_whole([first, *others]):
                raise InputError(f"{alike}; spell them alike, or tell the jobs apart")
            note(f"{alike}, and are read as one job")
            jobs[first] += [line for name in others for line in jobs.pop(name)]
    return jobs


def _spellings(names: Iterable[str]) -> list[list[str]]:
    groups: dict[str, list[str]] = {}
    for name in names:
        groups.setdefault("".join(name.casefold().split()), []).append(name)
    return list(groups.values())


def _alike(jobs: dict[str, list[_Line]], first: str, second: str) -> str:
    names = f"{brief(first)!r} and {brief(second)!r}"
    return f"{jobs[second][0].place}: the names {names} differ only in case or spacing"


def _with_chances(jobs: dict[str, list[_Line]], normalize: bool) -> dict[str, list[_Line]]:
    with Rescaler(normalize) as rescaled:
        for name, lines in jobs.items():
            with at(source=_place(name, lines)):
                chances = rescaled([line.prob for line in lines], _place(name, lines))
            jobs[name] = [x._replace(prob=p) for x, p in zip(lines, chances, strict=True)]
    return jobs


def _place(name: str, lines: list[_Line]) -> str:
    return f"job {brief(name)!r}, from {lines[0].place}"
