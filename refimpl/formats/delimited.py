"""The rows of a table in text, whatever its delimiter."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import TypeVar

from checks.certificates.strict_json import MAX_ITEMS, check_expansion
from refimpl.errors import InputError, LimitError
from refimpl.formats.cells import Cell
from refimpl.formats.header import HEADER_ROWS, Score, TableRow, header_score
from refimpl.formats.spaced import SpacedLine, by_words, spaced_rows

DELIMITERS = ",;\t|"
MAX_ROWS = 100_000

MAX_SPACED_LINE = 1000
"""The most characters in a line that is parted by spaces. A cut is tried at each of them."""

_SAMPLE = 100_000
"""The delimiter is told from this many first characters."""

_Row = TypeVar("_Row", TableRow, SpacedLine)

_MARKDOWN = re.compile(r"```|(?=.*[|+])(?=.*-)[-|:+= ]+")
"""From a pasted table: the end of a fence, or the rule below the header."""


def delimited_rows(text: str) -> tuple[list[TableRow], str]:
    """The rows that are not empty, and the delimiter: the one under which a header appears.

    It is a space only if no other delimiter gives a header with sizes and rewards.
    """
    trimmed = text.rstrip(DELIMITERS + " \r\n")  # a sheet may be saved with all its empty rows
    # Where spaces part the cells, those that end the last row stand for empty cells.
    end = text[len(trimmed) :]
    spaced, text = text.removesuffix(end.lstrip(" ")), trimmed
    check_expansion(text)
    _require_few_cells(max(map(text.count, DELIMITERS + "\r\n")))
    start = text[:_SAMPLE]
    scores = {candidate: _score(start, candidate) for candidate in DELIMITERS}
    delimiter = max(DELIMITERS, key=lambda candidate: (scores[candidate], start.count(candidate)))
    if scores[delimiter].required < 2:
        first = list(islice(_lines(start), HEADER_ROWS))
        by_spaces = [header_score(by_words(line)) for line in first]
        if (best := max(by_spaces, default=Score())).named > max(scores[delimiter].named, 1):
            return spaced_rows(_spaced_lines(spaced)[by_spaces.index(best) :]), " "
        if delimiter not in start:
            return list(map(by_words, _spaced_lines(text))), " "
    rows = _within_limit(_rows(text, delimiter))
    if _has_only_its_header_delimited(rows):
        titles = " ".join(f'"{cell.text.strip()}"' for cell in rows[0].cells)
        return spaced_rows([SpacedLine(rows[0].place, titles), *_spaced_lines(text)[1:]]), " "
    return rows, delimiter


def _has_only_its_header_delimited(rows: Sequence[TableRow]) -> bool:
    """Whether a header with commas, say, was put above lines that are parted by spaces."""
    if len(rows) < 2 or header_score(rows[0]).required < 2:
        return False
    return all(len(row.cells) == 1 and len(row.cells[0].text.split()) > 1 for row in rows[1:])


def _require_few_cells(count: int) -> None:
    if count > MAX_ITEMS:
        raise LimitError(f"the table has more than the limit of {MAX_ITEMS:,} cells")


def _within_limit(rows: Iterable[_Row]) -> list[_Row]:
    listed = list(islice(rows, MAX_ROWS + 1))
    if len(listed) > MAX_ROWS:
        raise LimitError(f"the table has more than the limit of {MAX_ROWS:,} rows")
    return listed


def _spaced_lines(text: str) -> list[SpacedLine]:
    lines = _within_limit(_lines(text))
    _require_few_cells(sum(len(line.text.split()) for line in lines))
    if long := next((x for x in lines if len(x.text) + x.trailing > MAX_SPACED_LINE), None):
        raise LimitError(
            f"{long.place}: it is longer than the limit of {MAX_SPACED_LINE:,} characters "
            "for a table that is parted by spaces; part the cells by commas"
        )
    return lines


def _lines(text: str) -> Iterator[SpacedLine]:
    """The lines that are neither empty, nor a fence, nor a rule below the header."""
    for number, line in enumerate(io.StringIO(text, newline=None), 1):
        if line.strip().strip("-=+ ") and not line.startswith("```"):
            whole = line.removesuffix("\n").replace("\u00a0", " ").expandtabs()
            yield SpacedLine(f"line {number}", whole.rstrip(), len(whole) - len(whole.rstrip()))


def _score(text: str, delimiter: str) -> Score:
    best = Score()
    with suppress(InputError, LimitError):
        for row in islice(_rows(text, delimiter), HEADER_ROWS):
            best = max(best, header_score(row))
    return best


def _rows(text: str, delimiter: str) -> Iterator[TableRow]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if any(cells) and not _MARKDOWN.fullmatch(delimiter.join(cells)):
                yield TableRow(f"line {line}", list(map(Cell, cells)))
            line = reader.line_num + 1
    except csv.Error as error:
        kind = LimitError if "limit" in str(error) else InputError
        raise kind(
            f"line {line}: not a valid table: {error}; look for a quote that is not closed"
        ) from None
