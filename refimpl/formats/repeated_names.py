"""Rows that share a name in a table with no probabilities, where each row is an item of its own."""

import unicodedata
from collections.abc import Sequence
from fractions import Fraction

from checks.numerals import brief
from refimpl.errors import InputError
from refimpl.formats.body import Table
from refimpl.formats.cells import read_number
from refimpl.formats.header import TableRow
from refimpl.text.messages import note, option

_NEARLY = Fraction(1, 50)
"""Rounded probabilities, such as three times 0.33, miss their total by less than this share."""


def allow_repeated_names(table: Table, unused: Sequence[int], mark: str | None) -> None:
    """Note that names repeat, or refuse the table if such rows seem to be outcomes of one job.

    They seem so if a name is left empty, or if one of the ``unused`` columns holds probabilities.
    """
    if "job" not in table.columns:
        return
    observations = option("observations", True)
    whole_rows = {row.place: row for row in table.below}
    by_name: dict[str, list[TableRow]] = {}
    for row in table.body:
        if not row.job:
            raise InputError(
                f"{row.place}: a row with no name continues the job above, but the header has no "
                "column 'prob'; name the row if it is an item of its own. The outcomes of one job "
                f"need that column, and its past runs need {observations}"
            )
        by_name.setdefault(unicodedata.normalize("NFC", row.job), []).append(whole_rows[row.place])
    repeated = next((name for name, rows in by_name.items() if len(rows) > 1), None)
    if repeated is None:
        return
    for k in unused:
        if all(_is_a_distribution(rows, k, mark) for rows in by_name.values()):
            title = table.header.cell(k).text.strip()
            raise InputError(
                f"{table.header.place}: names repeat, and the column {brief(title)!r} adds up as "
                "each job's probabilities would; rename it 'prob' if it holds them, and "
                f"otherwise pass {option('ignore', title)}"
            )
    first, second, *_ = by_name[repeated]
    note(
        f"names repeat, as {brief(repeated)!r} does on {first.place} and {second.place}. With no "
        f"column 'prob', each row is an item of its own, and plans number them: {brief(repeated)} "
        f"#1, #2. {observations} is for another kind of table, whose rows are past runs of a job"
    )


def _is_a_distribution(rows: Sequence[TableRow], k: int, mark: str | None) -> bool:
    """Whether column k adds up to about 1, or to about 100 per cent, over the rows."""
    try:
        total = sum((read_number(row.cell(k), mark, probability=True) for row in rows), Fraction())
    except InputError:
        return False
    return any(abs(total - whole) < _NEARLY * whole for whole in (1, 100))
