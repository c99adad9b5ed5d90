"""The rows of a table whose columns are parted by spaces.

Such a table may be typed, aligned by a program, or printed by R or pandas. A space may also stand
within a name or a heading, and a cell may be empty. So the alignment of the lines decides where
there is one; otherwise every line must have as many cells as the header.
"""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

from refimpl.errors import InputError
from refimpl.formats.cells import Cell, is_missing
from refimpl.formats.header import TableRow, header_score, heading
from refimpl.text.messages import note

_WORD = re.compile(r'"(?:[^"\\]|\\.|"")*+"(?!\S)|\S+(?: [(\[][^()\[\]]{1,20}[)\]](?!\S))?')
"""A text in quotes, or a word. A word keeps a remark in brackets after it, as in ``size (h)``."""

_PHRASE = re.compile(r"\S+(?: \S+)*+")
"""Words with single spaces between them."""

_Grid = list[list[str]]
"""The header's cells and then each row's. The heading of a column of row labels is empty."""


class SpacedLine(NamedTuple):
    """A line of text without its ``trailing`` spaces, and its place for messages."""

    place: str
    text: str
    trailing: int = 0


def by_words(line: SpacedLine) -> TableRow:
    """A line as a row with a cell for each word."""
    return TableRow(line.place, [Cell(_unquoted(word)) for word in _WORD.findall(line.text)])


def spaced_rows(lines: Sequence[SpacedLine]) -> list[TableRow]:
    """The rows of a table whose first line is its header."""
    lines = _with_index_name(lines)
    header, *body = (line.text for line in lines)
    needed = header_score(by_words(lines[0]))
    uncommented = re.sub("^#", " ", header)  # NumPy's savetxt makes the header a comment
    for grid in chain(_as_csv(lines), _grids([header, *body]), _grids([uncommented, *body])):
        if header_score(TableRow("", [Cell(_unquoted(title)) for title in grid[0]])) >= needed:
            return _rows(lines, grid)
    width = len(by_words(lines[0]).cells)
    odd = next(row for row in map(by_words, lines) if len(row.cells) != width)
    raise InputError(
        f"{odd.place}: spaces part it into {len(odd.cells)} cells, but the header into {width}; "
        'give each column one heading, put quotes around a cell with a space, and write "" for '
        "an empty one"
    )


def _with_index_name(lines: Sequence[SpacedLine]) -> Sequence[SpacedLine]:
    """Move the name of an index, which pandas prints on a line of its own, up into the header."""
    if len(lines) < 3 or lines[0].text[: len(lines[1].text) + 1].strip():
        return lines
    header = lines[1].text + lines[0].text[len(lines[1].text) :]
    return [SpacedLine(lines[0].place, header), *lines[2:]]


def _as_csv(lines: Sequence[SpacedLine]) -> Iterator[_Grid]:
    """The cells, if they were saved with a single space as the delimiter and some are empty.

    Only the column of row numbers, which pandas writes first, may have an empty heading.
    """
    grid = [next(csv.reader([line.text + " " * line.trailing], delimiter=" ")) for line in lines]
    header, *body = grid
    if (
        all(len(row) == len(header) for row in body)
        and any("" in row for row in body)
        and all(header[1:])
        and (header[0] or all(row[0].isdigit() for row in body))
    ):
        yield grid


def _grids(texts: Sequence[str]) -> Iterator[_Grid]:
    """Each way to part the lines that suits them all, beginning with the surest."""
    for ends in filter(None, (_gutters(texts), _right_edges(texts))):
        cuts = _end_of_labels(texts[0], texts[1:], ends[0]) + ends
        grid = [[text[a:b].strip() for a, b in pairwise([0, *cuts])] for text in texts]
        if all(grid[0][1:]) and not any(map(_is_run_together, _cells(grid))):
            yield grid
    for pattern in (_PHRASE, _WORD):
        header, *body = (pattern.findall(text) for text in texts)
        if all(len(row) == len(header) for row in body):
            yield [header, *body]
        elif all(len(row) == len(header) + 1 for row in body) and _has_row_names(header, body):
            yield [["", *header], *body]


def _cells(grid: _Grid) -> Iterator[str]:
    return (cell for row in grid for cell in row)


def _is_run_together(cell: str) -> bool:
    """Whether a cell looks like two: it has a wide gap, or nothing but several numbers."""
    return "  " in cell or '" ' in cell or bool(re.fullmatch(r"[\d.,]+(?: [\d.,]+)+", cell))


def _gutters(texts: Sequence[str]) -> list[int]:
    """Where each column ends, if gaps of two or more spaces run down between the columns."""
    ends: list[int] = []
    for start, end in sorted({found.span() for text in texts for found in _PHRASE.finditer(text)}):
        if ends and start < ends[-1] + 2:
            ends[-1] = max(ends[-1], end)
        else:
            ends.append(end)
    return ends


def _right_edges(texts: Sequence[str]) -> list[int]:
    """Where each column ends, if its cells end where its heading does, as R and pandas print them.

    Such columns may be only one space apart. The result is empty if the lines are not so aligned.
    """
    header, *body = texts
    ends = [
        end
        for end in (found.end() for found in _WORD.finditer(header))
        if not any(text[end : end + 1].strip() for text in body)
        and any(text[end - 1 : end].strip() for text in body)
    ]
    if not ends or ends[-1] < max(map(len, texts)):
        return []
    for start, end in pairwise(ends):
        if any(text[start:end].strip() and not text[end - 1 : end].strip() for text in body):
            return []
    return ends


def _end_of_labels(header: str, body: Sequence[str], first_end: int) -> list[int]:
    """Where the row labels end, if there are any to the left of the first heading.

    Labels differ from row to row. They are numbers; or they are names, if the first column is not.
    """
    if not header[:first_end].strip():  # the labels are a column already
        return []
    indent = len(header) - len(header.lstrip())
    gaps = [k for k in range(1, indent) if not any(text[k : k + 1].strip() for text in body)]
    may_be_names = heading(Cell(header[:first_end])) != "job"
    for end in reversed(gaps):
        labels = {text[:end].strip() for text in body}
        are_names = may_be_names and all(label[:1].isalpha() for label in labels)
        if len(labels) == len(body) and (are_names or all(map(str.isdigit, labels))):
            return [end]
    return []


def _has_row_names(header: Sequence[str], body: _Grid) -> bool:
    """Whether the one cell that each row has too many is its label, as R's write.table puts it."""
    labels = [row[0] for row in body]
    counted = any(labels == [str(k) for k in range(n, n + len(body))] for n in (0, 1))
    if counted or all(re.fullmatch(r'"\d+"', label) for label in labels):
        return True
    has_names = any(heading(Cell(title)) == "job" for title in header)
    return not has_names and all(label.lstrip('"')[:1].isalpha() for label in labels)


def _rows(lines: Sequence[SpacedLine], grid: _Grid) -> list[TableRow]:
    """Row labels name the jobs if they are not numbers, and no other column does."""
    titles, *body = grid
    if not titles[0]:
        are_numbers = all(_unquoted(row[0]).isdigit() for row in body)
        if are_numbers or any(heading(Cell(title)) == "job" for title in titles):
            note("the first column has no heading, so it is taken for row labels and left out")
            titles, *body = (row[1:] for row in grid)
        else:
            note("the first column has no heading, and is read as the jobs' names")
            titles = ["job", *titles[1:]]
    return [
        TableRow(line.place, [Cell("" if is_missing(Cell(x)) else _unquoted(x)) for x in row])
        for line, row in zip(lines, [titles, *body], strict=True)
    ]


def _unquoted(word: str) -> str:
    if len(word) > 1 and word[0] == word[-1] == '"':
        return re.sub(r'["\\](["\\])', r"\1", word[1:-1])
    return word
