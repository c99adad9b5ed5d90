"""A table's header: which cell names which column."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from checks.numerals import brief
from refimpl.errors import InputError
from refimpl.formats.cells import Cell
from refimpl.model.validation import nearest
from refimpl.text.messages import note

HEADER_ROWS = 100
"""The header must be among this many first rows."""

COLUMNS = ("job", "size", "prob", "reward")
REQUIRED = ("job", "size", "reward")

_OWN = {name: name for name in COLUMNS} | {"jobname": "job", "probability": "prob"}
_SYNONYMS = {
    "job": "jobs name names task tasks taskname item items itemname",
    "size": "sizes weight weights duration durations time times length lengths",
    "prob": "probs probabilities p chance chances likelihood",
    "reward": "rewards profit profits value values payoff payoffs",
}
_HEADINGS = _OWN | {word: name for name, words in _SYNONYMS.items() for word in words.split()}
"""A column's own name wins over its synonyms, which are then other columns."""


class Row(NamedTuple):
    """A row's cells, and its place for messages."""

    place: str
    cells: Sequence[Cell]
    hidden: bool = False

    def cell(self, k: int) -> Cell:
        """The cell at a position, which is empty past the row's end."""
        return self.cells[k] if k < len(self.cells) else Cell("")


class Score(NamedTuple):
    """Of the columns that a row names: how many are required, how many in all, and by own name."""

    required: int = 0
    named: int = 0
    own: int = 0


def heading(cell: Cell) -> str | None:
    """The column that a header cell names, whatever its case, spacing or unit in brackets."""
    return _HEADINGS.get(_letters(cell))


def header_score(row: Row) -> Score:
    """How much a row looks like a header. Scores are compared in the order of their fields."""
    words = {_letters(cell) for cell in row.cells[:1000]} & set(_HEADINGS)
    names, own = {_HEADINGS[word] for word in words}, {_OWN[w] for w in words if w in _OWN}
    return Score(len(names & set(REQUIRED)), len(names), len(own))


def find_columns(header: Row) -> dict[str, int]:
    """The position of each column. There may be none for ``prob``."""
    columns = {name: k for name in COLUMNS if (k := _position(header, name)) is not None}
    if not columns:
        raise InputError("there is no header row; put the line job,size,prob,reward above the jobs")
    titles = [cell.text.strip() for cell in header.cells]
    others = [title for k, title in enumerate(titles) if title and k not in columns.values()]
    guesses = {name: _guess(name, others) for name in COLUMNS if name not in columns}
    if missing := {name: near for name, near in guesses.items() if near or name in REQUIRED}:
        listed = (
            repr(name) + (f" (is it {brief(near)!r}?)" if near else "")
            for name, near in missing.items()
        )
        raise InputError(
            f"{header.place}: the header has no column {' and no column '.join(listed)}; "
            f"add or rename {'it' if len(missing) == 1 else 'them'}"
            + f" (not in use: {_quoted(others)})"
            * bool(others)
        )
    if taken := [f"{titles[k]!r} as {n}" for n, k in columns.items() if not _is_own(header, k)]:
        note(f"columns are read so: {', '.join(taken)}")
    if others:
        certain = "; with no column 'prob', each row is certain" * ("prob" not in columns)
        note(f"these columns are not used: {_quoted(others)}{certain}")
    return columns


def _position(header: Row, name: str) -> int | None:
    found = [k for k, cell in enumerate(header.cells) if heading(cell) == name]
    found = [k for k in found if _is_own(header, k)] or found
    if len(found) > 1:
        raise InputError(
            f"{header.place}: two columns are named {name}, or as good as: "
            f"{_quoted([header.cells[k].text.strip() for k in found])}; rename one"
        )
    return found[0] if found else None


def _guess(name: str, titles: list[str]) -> str | None:
    """A title that may stand for a column: a misspelling, or its name with more to it."""
    words = [word for word, column in _HEADINGS.items() if column == name and len(word) > 3]
    starts = (t for t in titles if re.split(r"[\W_]", t.casefold())[0] in [name, *words])
    own = [word for word in _OWN if _OWN[word] == name]
    return next(filter(None, [*starts, *(nearest(word, titles, 0.75) for word in own)]), None)


def _is_own(header: Row, k: int) -> bool:
    return _letters(header.cells[k]) in _OWN


def _letters(cell: Cell) -> str:
    return re.sub(r"[(\[].*|[\W_]", "", cell.text[:100], flags=re.DOTALL).casefold()


def _quoted(titles: list[str]) -> str:
    return ", ".join(repr(brief(title)) for title in titles[:8]) + ", ..." * (len(titles) > 8)
