"""Jobs as a table with the columns job, size, prob and reward: a row for each outcome."""

import re
import unicodedata
import warnings
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from checks.numerals import brief
from refimpl.errors import InputError, InputWarning, at
from refimpl.formats.cells import Cell, date_error, decimal_mark, read_number
from refimpl.formats.document import rescaled
from refimpl.model.arms import Job, Outcome
from refimpl.model.instance import require_few_arms
from refimpl.model.validation import require_distribution, suggestion

MAX_ROWS = 100_000
HEADER_ROWS = 100
"""The header must be among this many first rows."""

COLUMNS = ("job", "size", "prob", "reward")
_HEADINGS = {name: name for name in COLUMNS} | {"probability": "prob", "jobname": "job"}
_TOTALS = ("total", "totals", "grand total", "sum", "summe", "gesamt")
_DATE_SERIALS = range(36_526, 73_051)
"""The years 2000 to 2099, as spreadsheets count days."""


class Row(NamedTuple):
    """A row's cells, and its place for messages."""

    place: str
    cells: Sequence[Cell]


_Body = list[tuple[str, dict[str, Cell]]]


def heading(cell: Cell) -> str | None:
    """The column that a header cell names, whatever its case, spacing or unit in brackets."""
    letters = re.sub(r"[(\[].*|[\W_]", "", cell.text[:100], flags=re.DOTALL)
    return _HEADINGS.get(letters.casefold())


def header_score(row: Row) -> int:
    """How many of the four columns a row names."""
    return len({heading(cell) for cell in row.cells[:1000]} - {None})


def read_jobs(
    rows: Sequence[Row], *, cancel: bool, normalize: bool, decimal: str | None, usual: str | None
) -> list[Job]:
    """The jobs in order of first mention. A row with no job's name belongs to the job above.

    The decimal mark is ``decimal`` if given, else the one that the cells show, else ``usual``
    if no number has a comma.
    """
    header = max(rows[:HEADER_ROWS], key=header_score, default=Row("the table", []))
    columns = _columns(header)
    below = rows[rows.index(header) + 1 :]
    # Early, to be quick. Three names need not be jobs: none, a repeated header, and totals.
    require_few_arms(len({_cell(row, columns["job"]).text.strip() for row in below}) - 3)
    body = _without_units_and_totals(_body(below, header, columns))
    if not body:
        raise InputError(f"{header.place}: there is no row below the header")
    marks = decimal_mark(cells[name] for _, cells in body for name in COLUMNS[1:])
    mark = decimal or (marks.pop() if len(marks) == 1 else None)
    if not (mark or marks or any("," in c[name].text for _, c in body for name in COLUMNS[1:])):
        mark = usual
    in_percent = "%" in header.cells[columns["prob"]].text
    jobs: dict[str, list[tuple[str, Outcome]]] = {}
    name = ""
    for place, cells in body:
        with at(source=place):
            name = unicodedata.normalize("NFC", cells["job"].text.strip()) or name
            if not name:
                raise InputError("job: the cell is empty")
            jobs.setdefault(name, []).append((place, _outcome(cells, mark, in_percent)))
    _refuse_date_serials([entry for listed in jobs.values() for entry in listed])
    return [_job(name, listed, cancel, normalize) for name, listed in jobs.items()]


def _columns(header: Row) -> dict[str, int]:
    columns: dict[str, int] = {}
    others = []
    for k, cell in enumerate(header.cells):
        if (name := heading(cell)) in columns:
            raise InputError(f"{header.place}: two columns are named {name}")
        if name:
            columns[name] = k
        elif cell.text.strip():
            others.append(cell.text.strip())
    if not columns:
        raise InputError("there is no header row with the columns job, size, prob and reward")
    for name in COLUMNS:
        if name not in columns:
            hint = (
                suggestion(name, others)
                .replace("did you mean", "is it")
                .replace("expected", "found")
            )
            raise InputError(f"{header.place}: the header has no column {name!r}{hint}")
    if others:
        listed = ", ".join(repr(brief(other)) for other in others[:8])
        warnings.warn(f"these columns are not used: {listed}", InputWarning, stacklevel=2)
    return columns


def _without_units_and_totals(body: _Body) -> _Body:
    """Leave out a first row of units, and a last row of totals, and say so."""
    skipped = []
    if len(body) > 1 and _has_only_units(body[0][1]):
        skipped.append((0, "units"))
    names = [cells["job"].text.strip(" :").casefold() for _, cells in body]
    if len(body) > 1 and names[-1] in _TOTALS and names.count(names[-1]) == 1 and _adds_up(body):
        skipped.append((len(body) - 1, "totals"))
    for k, what in skipped:
        warnings.warn(f"{body[k][0]} is taken for {what}, and left out", InputWarning, stacklevel=2)
    return [row for k, row in enumerate(body) if k not in dict(skipped)]


def _has_only_units(cells: dict[str, Cell]) -> bool:
    return not cells["job"].text.strip() and not any(
        c.isnumeric() for cell in cells.values() for c in cell.text
    )


def _adds_up(body: _Body) -> bool:
    """Whether the last size is missing or is the sum of the others, unlike a job named Total."""
    *above, last = (re.match(r"\d{0,18}", cells["size"].text.strip()) for _, cells in body)
    return not (last and last[0]) or int(last[0]) == sum(int(m[0] or 0) for m in above if m)


def _body(rows: Sequence[Row], header: Row, columns: dict[str, int]) -> _Body:
    """Each row's four cells, without empty rows and repeats of the header."""
    named = max(k for k, cell in enumerate(header.cells) if cell.text.strip()) + 1
    body = []
    for row in rows:
        cells = {name: _cell(row, k) for name, k in columns.items()}
        if any(cell.text.strip() for cell in cells.values()) and heading(cells["size"]) != "size":
            body.append((row.place, cells))
            # A number beyond the header is the sign of a decimal comma that split a cell in two.
            if strays := [c.text for c in row.cells[named:] if c.text.strip()[:1].isdigit()]:
                raise InputError(
                    f"{row.place}: the cell {brief(strays[0])!r} is under no heading; "
                    "a comma within a number or a name needs quotes around it"
                )
    return body


def _cell(row: Row, k: int) -> Cell:
    return row.cells[k] if k < len(row.cells) else Cell("")


def _outcome(cells: dict[str, Cell], mark: str | None, in_percent: bool) -> Outcome:
    numbers: dict[str, Fraction] = {}
    for name in COLUMNS[1:]:
        with at(name):
            numbers[name] = read_number(cells[name], mark, probability=name == "prob")
    if in_percent and "%" not in cells["prob"].text:
        numbers["prob"] /= 100
    return Outcome(**numbers)


def _refuse_date_serials(entries: list[tuple[str, Outcome]]) -> None:
    if any(0 < outcome.prob <= 1 for _, outcome in entries):
        for place, outcome in entries:
            if outcome.prob.denominator == 1 and outcome.prob.numerator in _DATE_SERIALS:
                with at("prob", source=place):
                    raise date_error(str(outcome.prob))


def _job(name: str, listed: list[tuple[str, Outcome]], cancel: bool, normalize: bool) -> Job:
    place = f"job {brief(name)!r}, from {listed[0][0]}"
    chances = [outcome.prob for _, outcome in listed]
    with at(source=place):
        require_distribution(chances := rescaled(chances, place) if normalize else chances)
    outcomes = [(o.size, p, o.reward) for (_, o), p in zip(listed, chances, strict=True)]
    return Job(outcomes, cancel=cancel, name=name)
