"""What a workbook's number format says of a number: its currency, per cent, or a fraction."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from refimpl.formats.cells import Cell, currency
from refimpl.numbers import exact

_DIGITS = 15
"""Spreadsheets show this many digits. Those after them are only the noise of arithmetic."""

_LONGEST = 255
_PART = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|\[\$(?P<money>[^]-]*)[^]]*\]'
    r"|\[[^]]*\]|[_*].|General"  # colours, conditions, padding and the plain number
    r"|(?P<code>[Ee][+-]|[\d#?.,/%;@])|(?P<bare>.)"
)
_DENOMINATOR = re.compile(r"[\d#?]/([\d#?]+)")


class _Format(NamedTuple):
    """``denominator`` is the largest that a fraction may have, or 0 if none is shown."""

    money: str
    percent: bool
    denominator: int


def formatted(value: float, number_format: str) -> Cell:
    """The cell for a stored number. A format that only rounds it does not change its value."""
    shown = _parsed(number_format[:_LONGEST])
    number = exact(f"{value:.{_DIGITS}g}" if isinstance(value, float) else value)
    if shown.denominator:  # a fraction is stored as the float nearest to it
        simple = number.limit_denominator(shown.denominator)
        number = simple if math.isclose(simple, value, rel_tol=1e-14) else number
    return Cell(f"{value}{'%' * shown.percent}", number, shown.money, number_format == "0")


@lru_cache(maxsize=256)
def _parsed(number_format: str) -> _Format:
    """A sign in quotes or after a backslash is only text: such a % does not scale the number."""
    parts = list(_PART.finditer(number_format))
    code = "".join(part["code"] or "" for part in parts)
    text = "".join(
        "\n" if part["code"] else part["quoted"] or part["escaped"] or part["bare"] or ""
        for part in parts
    )
    named = [currency(Cell(sign)) or sign for part in parts if (sign := part["money"])]
    named += [currency(Cell(words.strip(" ()+-"))) for words in text.splitlines()]
    below = _DENOMINATOR.search(code)
    denominator = max(10 ** len(below[1]) - 1, 999) if below else 0
    return _Format(next(filter(None, named), "").strip(), "%" in code, denominator)
