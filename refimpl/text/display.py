"""Results that print as a small table, in a terminal and in a notebook."""

import html
from collections.abc import Sequence


class Tabular:
    """A result whose ``repr`` and notebook view are its ``rows``."""

    def rows(self) -> Sequence[Sequence[str]]:
        """The table's cells."""
        raise NotImplementedError

    def __repr__(self) -> str:
        return table(self.rows())

    def _repr_html_(self) -> str:
        cell = '<td style="text-align:left">{}</td>'.format
        lines = ("".join(cell(html.escape(printable(text))) for text in row) for row in self.rows())
        return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"


def table(rows: Sequence[Sequence[str]]) -> str:
    """Align cells in columns. A row's last cell may run on, and does not widen its column."""
    cells = [[printable(text) for text in row] for row in rows]
    columns = max(map(len, cells), default=0)
    widths = [
        max((len(row[k]) for row in cells if k < len(row) - 1), default=0) for k in range(columns)
    ]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def printable(text: str) -> str:
    """Spell out line breaks and control characters, so that users' text cannot act as markup."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def dot_label(*lines: str) -> str:
    """Lines as one quoted label. Graphviz reads backslashes and entities even within quotes."""
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
    return '"' + "\\n".join(printable(line).translate(escapes) for line in lines) + '"'
