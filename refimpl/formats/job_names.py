"""Which rows of a table belong to one job, where names are repeated or left empty."""

import unicodedata
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from checks.numerals import brief
from refimpl.errors import InputError, at
from refimpl.formats.body import Table
from refimpl.formats.cells import read_number
from refimpl.formats.header import TableRow, heading
from refimpl.text.messages import note, option

_NEARLY = Fraction(1, 50)
"""Rounded probabilities, such as three times 0.33, miss their total by less than this share."""


def require_first_name(table: Table, unused: Sequence[int]) -> None:
    """Refuse a table whose first row has no name, since it has no job above to continue."""
    first = table.body[0]
    if "job" in table.columns and not first.job:
        with at("job", source=first.place):
            raise InputError(f"the cell is empty; give the job a name{_other_names(table, unused)}")


def note_nameless_runs(table: Table, unused: Sequence[int]) -> None:
    """Say whose past run a row with no name is, since no sum of probabilities confirms that."""
    for above, row in pairwise(table.body):
        if not row.job:
            note(
                f"{row.place} has no name, and is counted as a run of {brief(above.job)!r}, the "
                f"job above; if it is not one, give it a name{_other_names(table, unused)}"
            )
            return


def _other_names(table: Table, unused: Sequence[int]) -> str:
    """Words for a column that is not used but could name the jobs, if there is such a column."""
    for k in unused:
        title = table.header.cell(k)
        if heading(title) == "job" and any(row.cell(k).text.strip() for row in table.below):
            own = table.header.cell(table.columns["job"]).text.strip()
            return (
                f". If {brief(title.text.strip())!r} names the jobs, pass {option('ignore', own)}"
            )
    return ""


def allow_repeated_names(table: Table, unused: Sequence[int], mark: str | None) -> None:
    """In a table with no probabilities each row is an item, so note any name that repeats.

    The table is refused if such rows seem to be outcomes of one job. They seem so if a name is left
    empty, or if one of the ``unused`` columns holds probabilities.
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
                "column 'prob'; name the row if it is an item of its own, and delete it if it "
                "holds totals. The outcomes of one job need that column, "
                f"and its past runs need {observations}"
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
