"""Lengths of time as people and programs write them: 1:30, 00:45:00, 1h 30m and PT1H30M.

Only hours, minutes and seconds are converted into each other, since a day may be a working day.
The exceptions are ISO 8601 and the text of a ``timedelta``, in which a day is always 24 hours.
"""

import datetime
import re
from fractions import Fraction
from typing import Any, NamedTuple

from checks.numerals import brief
from refimpl.errors import InputError
from refimpl.formats.cells import Cell, plain, read_number
from refimpl.model.unit import KNOWN_UNITS, full_name
from refimpl.numbers import exact

SECONDS_IN = {"hours": 3600, "minutes": 60, "seconds": 1}
"""The units of the clock, from the largest down."""

SECONDS_IN_A_DAY = 24 * 3600

CLOCK_PATTERN = re.compile(r"\b(?:(?P<hours>h+)\]?:mm?(?::ss?)?|m+\]?:ss?)\b", re.IGNORECASE)
"""How a heading says what the fields of a clock's reading are: h:mm, hh:mm:ss or m:ss."""

_MAX_LENGTH = 100
"""A text of this many characters is no duration, which keeps the patterns below quick."""

_DECIMAL = r"\d+(?:[.,]\d+)?"
_NUMBER_AND_WORD = re.compile(r"([^:]*[\d¼-¾⅐-⅞]) *([^\W\d_]+)\.?")
_THREE_FIELDS = re.compile(
    r"(?:(\d+) days?,? )?(\d+):([0-5]?\d):([0-5]?\d(?:[.,]\d+)?)(?: ?(?:h|hrs?|hours?))?"
)
_TWO_FIELDS = re.compile(r"(\d+):([0-5]\d)([.,]\d+)?(?: ?([a-z]+)\.?)?")
_ISO_8601 = re.compile(
    rf"p(?:(\d+)d)?t(?=\d)(?:({_DECIMAL})h)?(?:({_DECIMAL})m)?(?:({_DECIMAL})s)?"
)
_TERM = re.compile(rf"({_DECIMAL}) ?(?:([a-z]+)\.?(?:,? and |[,:]? ?)|$)")
_TIME_OF_DAY = re.compile(r"\d+:[\d:.]+ ?[ap]\.?m\.?")


class Duration(NamedTuple):
    """A length of time, with the largest ``unit`` that it was written in.

    A reading such as 1:30 is ``ambiguous``: its text does not tell h:mm from m:ss.
    """

    seconds: Fraction
    unit: str
    ambiguous: bool = False


def clock_unit(word: str) -> str | None:
    """``hours``, ``minutes`` or ``seconds``, if a word is a spelling of one of them."""
    name = "minutes" if full_name(word) == "m" else full_name(word)
    return name if name in SECONDS_IN else None


def number_and_unit(cell: Cell) -> tuple[Cell, str]:
    """``2 kg`` as the cell ``2`` and the word ``kg``. Any other cell comes back with no word."""
    is_text = cell.number is None and len(cell.text) < _MAX_LENGTH
    found = _NUMBER_AND_WORD.fullmatch(cell.text.strip()) if is_text else None
    if not found or not (full_name(found[2]) in KNOWN_UNITS or clock_unit(found[2])):
        return cell, ""
    has_other_units = re.search(r"[a-df-z]", found[1], re.IGNORECASE)  # an e starts an exponent
    return (cell, "") if has_other_units else (Cell(found[1]), found[2])


def read_duration(cell: Cell, mark: str | None, first_field: str = "hours") -> Duration | None:
    """The duration that a cell holds, or ``None`` if it holds something else.

    ``mark`` is as in ``read_number``. ``first_field`` is the unit of the 1 in 1:30.
    """
    if cell.number is not None or len(cell.text) >= _MAX_LENGTH:
        return None
    number, word = number_and_unit(cell)
    if word:
        unit = clock_unit(word)
        return Duration(read_number(number, mark) * SECONDS_IN[unit], unit) if unit else None
    text = " ".join(plain(cell.text).casefold().split())
    if _TIME_OF_DAY.fullmatch(text):
        raise InputError(
            f"{cell.text.strip()!r} is a time of day, and not a duration; "
            "in a spreadsheet, give the column the format [h]:mm:ss"
        )
    if found := _THREE_FIELDS.fullmatch(text) or _ISO_8601.fullmatch(text):
        scales = (SECONDS_IN_A_DAY, *SECONDS_IN.values())
        terms = zip(found.groups("0"), scales, strict=True)
        return Duration(sum((_decimal(n) * scale for n, scale in terms), Fraction()), "hours")
    if found := _TWO_FIELDS.fullmatch(text):
        return _two_fields(found, first_field)
    return _sum_of_terms(text)


def amount_in(unit: str, cell: Cell, mark: str | None) -> Fraction:
    """A number, or a duration, as an amount of the ``unit`` of the sizes, which may be unnamed.

    Unless that unit is hours, 1:30 is refused: beside sizes in minutes it may well be 90 of them.
    """
    number, word = number_and_unit(cell)
    if word and full_name(word) == full_name(unit):
        return read_number(number, mark)
    duration, own = read_duration(cell, mark), clock_unit(unit)
    if not (duration or word):
        return read_number(cell, mark)
    text = brief(cell.text.strip())
    if not unit:
        raise InputError(
            f"{text!r} has a unit, but the sizes name none; give a plain number in their unit, "
            "or name their unit in their heading, as in 'size (minutes)'"
        )
    if not (duration and own):
        what = "time" if duration else "amount"
        raise InputError(
            f"give the {what} in {unit}, as the sizes are, and not in {word or text!r}"
        )
    if duration.ambiguous and own != "hours":
        first, _, second = text.partition(":")
        raise InputError(
            f"{text} may be h:mm or m:ss; write {first}h{second}m or {first}m{second}s"
        )
    return duration.seconds / SECONDS_IN[own]


def timedelta_text(value: Any) -> str | None:
    """A ``timedelta`` of Python, pandas or NumPy as h:mm:ss; ``None`` for any other value."""
    if str(getattr(value, "dtype", "")).startswith("timedelta64"):
        nanoseconds = int(value.astype("timedelta64[ns]").astype("int64"))
    elif isinstance(value, datetime.timedelta):
        microseconds = value // datetime.timedelta(microseconds=1)
        nanoseconds = 1000 * microseconds + getattr(value, "nanoseconds", 0)
    else:
        return None
    seconds, part = divmod(abs(nanoseconds), 10**9)
    sign = "-" if nanoseconds < 0 else ""
    decimals = f".{part:09}".rstrip("0") if part else ""
    return f"{sign}{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}{decimals}"


def _two_fields(found: re.Match[str], first_field: str) -> Duration | None:
    """1:30, unless a unit follows or the second field has decimals, as only seconds do."""
    first, second, decimals, word = found.groups("")
    unit = clock_unit(word) if word else "minutes" if decimals else first_field
    if unit not in ("hours", "minutes"):
        return None
    amount = exact(first) + _decimal(second + decimals) / 60
    return Duration(amount * SECONDS_IN[unit], unit, ambiguous=not (word or decimals))


def _sum_of_terms(text: str) -> Duration | None:
    """1h 30m and its like, in falling units. In 1h30, the last number is in the next unit down."""
    terms = list(_TERM.finditer(text))
    if len(terms) < 2 or "".join(term[0] for term in terms) != text:
        return None
    if any(full_name(term[2] or "") in ("days", "weeks", "w") for term in terms):
        raise InputError(
            f"{text!r} counts days or weeks, which may be working ones or have 24 hours a day; "
            "write it in hours"
        )
    smaller, units = list(SECONDS_IN), []
    for term in terms:
        unit = clock_unit(term[2]) if term[2] else next(iter(smaller), None)
        if unit is None or unit not in smaller:
            return None
        units.append(unit)
        smaller = smaller[smaller.index(unit) + 1 :]
    parts = (_decimal(term[1]) * SECONDS_IN[unit] for term, unit in zip(terms, units, strict=True))
    return Duration(sum(parts, Fraction()), units[0])


def _decimal(text: str) -> Fraction:
    return exact(text.replace(",", "."))
