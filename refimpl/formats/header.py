"""A table's header: which cell names which column, and which columns cannot be passed over."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from checks.numerals import brief
from refimpl.errors import InputError
from refimpl.formats.cells import Cell, is_missing
from refimpl.formats.durations import CLOCK_PATTERN
from refimpl.model.left_out import QUANTITIES, left_out, words_of
from refimpl.model.unit import KNOWN_UNITS
from refimpl.model.validation import nearest, one_of
from refimpl.text.messages import note, option

HEADER_ROWS = 100
"""The header must be among this many first rows."""

COLUMNS = ("job", "size", "prob", "reward")
REQUIRED = ("job", "size", "reward")
_OPTIONAL = ("copies", "count", "cancel", "unit")

_OWN = {name: name for name in COLUMNS + _OPTIONAL} | {"jobname": "job", "probability": "prob"}
_SYNONYMS = {
    "job": "jobs name names task tasks taskname item items itemname",
    "size": "sizes weight weights duration durations time times length lengths",
    "prob": "probs probabilities p chance chances likelihood",
    "reward": "rewards profit profits value values payoff payoffs",
    "copies": "available",
    "count": "counts frequency freq occurrences observations runs",
    "cancel": "cancellable cancelable cancancel",
    "unit": "units",
}
_LAST_RESORTS = {
    "job": "activity activities project projects product products",
    "size": "seconds minutes mins hours hrs days weeks months grams kg kilos kilograms",
}
_RANKS = [
    _OWN,
    *({w: n for n, ws in each.items() for w in ws.split()} for each in (_SYNONYMS, _LAST_RESORTS)),
]
"""Where several titles name one column, the first rank wins, and the rest are other columns."""

_FILLERS = {"in", "estimated", "est", "needed", "required"}
_THREE_POINTS = {"optimistic", "pessimistic", "likely", "best", "worst", "min", "max"}

_CAPACITIES = {"capacity", "budget", "limit"}
"""Words that name the budget by themselves."""

_BOUNDS = {"max", "maximum", "available", "allowed", "cap"}
"""Words that name the budget beside a word for sizes, as in ``max weight``."""

_CONTAINERS = {"knapsack", "bag", "total", "of", "the"}
"""Words that may stand in the budget's title, and add nothing to it."""


class TableRow(NamedTuple):
    """A row's cells, and its place for messages. No two rows of a table have the same place."""

    place: str
    cells: Sequence[Cell]
    hidden: bool = False

    def cell(self, k: int) -> Cell:
        """The cell at a position, which is empty past the row's end."""
        return self.cells[k] if k < len(self.cells) else Cell("")


class ColumnRoles(NamedTuple):
    """Positions: of the columns that are ``read`` for each job, of the capacity, and of the rest.

    A column that the user has asked to ignore is in none of them.
    """

    read: dict[str, int]
    capacities: list[int]
    unused: list[int]


class Score(NamedTuple):
    """Of the columns that a row names: how many are required, how many in all, and by own name."""

    required: int = 0
    named: int = 0
    own: int = 0


def heading(cell: Cell) -> str | None:
    """Which of the four columns a cell names, whatever its case, spacing or unit."""
    name = _named(cell)[1]
    return name if name in COLUMNS else None


def header_score(row: TableRow) -> Score:
    """How much a row looks like a header. Scores are compared in the order of their fields."""
    found = {(rank, name) for rank, name in map(_named, row.cells[:1000]) if name in COLUMNS}
    names = {name for _, name in found}
    return Score(len(names & set(REQUIRED)), len(names), sum(not rank for rank, _ in found))


def repeats(cell: Cell, title: Cell) -> bool:
    """Whether a cell below a title is that title again. A unit alone is not."""
    rank, name = _named(cell)
    return name == heading(title) and (rank < 2 or _letters(cell) == _letters(title))


def find_columns(
    header: TableRow, below: Sequence[TableRow], ignore: Collection[str], delimiter: str
) -> ColumnRoles:
    """What each column is for. There is always a ``size`` and a ``reward``.

    A column that is empty throughout has a role only if no other column can fill it.
    """
    titles = {k: cell.text.strip() for k, cell in enumerate(header.cells) if cell.text.strip()}
    spelt = {title.casefold(): title for title in titles.values()}
    ignored = {
        spelt.get(word.strip().casefold()) or one_of(word, spelt.values(), "column", "ignore")
        for word in ignore
    }
    titles = {k: title for k, title in titles.items() if title not in ignored}
    filled = {k: title for k, title in titles.items() if _is_filled(k, title, below)}
    columns: dict[str, int] = {}
    for name in COLUMNS + _OPTIONAL:
        position = _position(header.place, filled, name)
        if position is None and name in COLUMNS:
            position = _position(header.place, titles, name)
        if position is not None:
            columns[name] = position
    others = {k: title for k, title in titles.items() if k not in columns.values()}
    capacities = [k for k, title in others.items() if k in filled and is_capacity(title)]
    others = {k: title for k, title in others.items() if k not in capacities}
    if not columns and (not others or any(title[0].isdigit() for title in others.values())):
        raise _no_header([header, *below], delimiter)
    # Certain jobs need no names, unless the first column may hold them.
    first = next(k for k, cell in enumerate(header.cells) if cell.text.strip())
    needs_names = first in others.keys() & filled or bool({"prob", "count"} & set(columns))
    _require_columns(header, columns, list(others.values()), needs_names)
    if "job" in columns and not needs_names and not _has_text(columns["job"], below):
        empty = columns.pop("job")
        others[empty] = titles[empty]
    for title in (title for k, title in others.items() if k in filled):
        if reason := left_out(title):
            raise InputError(
                f"{header.place}: the column {brief(title)!r} changes the problem, but {reason}; "
                f"for the answer to the problem without it, pass {option('ignore', title)}"
            )
    if taken := [f"{titles[k]!r} as {n}" for n, k in columns.items() if _named(Cell(titles[k]))[0]]:
        note(f"columns are read so: {', '.join(taken)}")
    return ColumnRoles(columns, capacities, list(others))


def note_unused(header: TableRow, unused: Sequence[int], rows_are_certain: bool) -> None:
    """Name the columns that are left out, since one of them may hold the probabilities."""
    if titles := [header.cell(k).text.strip() for k in unused]:
        certain = "; with no column 'prob', each row is certain" if rows_are_certain else ""
        note(f"these columns are not used: {_quoted(titles)}{certain}")


def is_capacity(title: str) -> bool:
    """Whether a title is such as ``Capacity``, ``max weight`` or ``time limit (min)``."""
    words = set(words_of(re.sub(r"[(\[].*", "", title[:100]))) - _FILLERS - _CONTAINERS
    measures = {word for word in words if word in KNOWN_UNITS or _RANKS[1].get(word) == "size"}
    rest = words - measures - {"size"}
    if not rest or not rest <= _CAPACITIES | _BOUNDS:
        return False
    return bool(rest & _CAPACITIES) or rest != words


def _has_text(k: int, below: Sequence[TableRow]) -> bool:
    return any(row.cell(k).text.strip() for row in below)


def _is_filled(k: int, title: str, below: Sequence[TableRow]) -> bool:
    """Whether a column holds anything but repeats of its title and marks for a missing value."""
    return any(not is_missing(row.cell(k)) and row.cell(k).text.strip() != title for row in below)


def _no_header(rows: Sequence[TableRow], delimiter: str) -> InputError:
    """The error that proposes a header with as many columns as the rows have."""
    width = max(sum(bool(cell.text.strip()) for cell in row.cells) for row in rows)
    names = {2: REQUIRED[1:], 3: REQUIRED}.get(width, COLUMNS)
    return InputError(
        "there is no header row; above the jobs, put a line that names the columns in the order "
        f"that they have, such as: {(delimiter or ',').join(names)}"
    )


def _named(cell: Cell) -> tuple[int, str | None]:
    """The rank of a title, and the column that it names."""
    cell = Cell(CLOCK_PATTERN.sub("", cell.text[:100]))
    letters = _letters(cell)
    for rank, names in enumerate(_RANKS):
        if letters in names:
            return rank, names[letters]
    words = [w for w in words_of(re.sub(r"[(\[].*", "", cell.text[:100])) if w not in _FILLERS]
    if len(words) == 2 and words[1] in KNOWN_UNITS:
        words.pop()
    if len(words) == 1 and any(names.get(words[0]) == "size" for names in _RANKS):
        return len(_RANKS) - 1, "size"
    return (1, "copies") if QUANTITIES & set(words) else (len(_RANKS), None)


def _position(place: str, titles: dict[int, str], name: str) -> int | None:
    ranks = {k: r for k, title in titles.items() for r, n in [_named(Cell(title))] if n == name}
    found = [k for k, rank in ranks.items() if rank == min(ranks.values()) or name in _OPTIONAL]
    if len(found) > 1:
        raise InputError(
            f"{place}: two columns are named {name}, or as good as: "
            f"{_quoted([titles[k] for k in found])}; rename one, or name it with {option('ignore')}"
        )
    return found[0] if found else None


def _require_columns(
    header: TableRow, columns: dict[str, int], others: list[str], needs_names: bool
) -> None:
    """Refuse a header that lacks a column which is needed, or that seems to misspell one."""
    needed = REQUIRED if needs_names else REQUIRED[1:]
    guesses = {name: _guess(name, others) for name in COLUMNS if name not in columns}
    if not (missing := {name: near for name, near in guesses.items() if near or name in needed}):
        return
    listed = (repr(n) + f" (is it {brief(t or '')!r}?)" * bool(t) for n, t in missing.items())
    how = (
        "Each row gives a job's name, one size that it may have, its chance, and what it then pays"
    )
    if "size" in missing and sum(bool(_THREE_POINTS & set(words_of(t))) for t in others) > 1:
        how = (
            "Estimates of the least and most time give no chances, so choose those, and write a "
            "row for each size: under job,size,prob,reward, for example a,1,1/6,5 and a,2,4/6,5 "
            "and a,4,1/6,5"
        )
    raise InputError(
        f"{header.place}: the header has no column {' and no column '.join(listed)}; "
        f"add or rename {'it' if len(missing) == 1 else 'them'}"
        + f" (not in use: {_quoted(others)})" * bool(others)
        + f". {how}"
    )


def _guess(name: str, titles: list[str]) -> str | None:
    """A title that may stand for a column: a misspelling, or its name with more to it."""
    words = [w for names in _RANKS[:2] for w, n in names.items() if n == name and len(w) > 3]
    starts = (t for t in titles if re.split(r"[\W_]", t.casefold())[0] in [name, *words])
    own = [word for word in _OWN if _OWN[word] == name]
    return next(filter(None, [*starts, *(nearest(word, titles, 0.75) for word in own)]), None)


def _letters(cell: Cell) -> str:
    return re.sub(r"[(\[].*|[\W_]", "", cell.text[:100], flags=re.DOTALL).casefold()


def _quoted(titles: list[str]) -> str:
    return ", ".join(repr(brief(title)) for title in titles[:8]) + ", ..." * (len(titles) > 8)
