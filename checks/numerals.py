"""Exact numbers to and from text, at any length.

``int`` and ``str`` refuse more than 4,300 digits. ``Decimal`` converts exactly and has no such
limit, so the interpreter's setting is left alone.
"""

import re
from decimal import Decimal
from fractions import Fraction

from checks.errors import MalformedError, TooLargeError

MAX_DIGITS = 100_000
MAX_EXPONENT = 10_000

_RATIO = re.compile(r"([+-]?[0-9]+) */ *([0-9]+)")
_DECIMAL = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?([0-9]+))?")


def parse(text: str) -> Fraction:
    """Read an integer, a decimal or a ratio of integers exactly as written."""
    text = text.strip()
    if max(map(len, text.split("/"))) > MAX_DIGITS:
        raise TooLargeError(f"a number has more than {MAX_DIGITS:,} digits")
    if ratio := _RATIO.fullmatch(text):
        top, bottom = (int(Decimal(part)) for part in ratio.groups())
        if bottom == 0:
            raise MalformedError(f"{brief(text)!r} divides by zero")
        return Fraction(top, bottom)
    if decimal := _DECIMAL.fullmatch(text):
        if decimal[1] and Decimal(decimal[1]) > MAX_EXPONENT:
            raise TooLargeError(f"the exponent of {brief(text)} is beyond {MAX_EXPONENT:,}")
        return Fraction(Decimal(text))
    raise MalformedError(f"{brief(text)!r} is not a number such as 3, 0.25 or 1/3")


def exact_text(number: Fraction | int) -> str:
    """Write every digit, as ``"23/2"`` or ``"11"``."""
    top, bottom = Decimal(number.numerator), Decimal(number.denominator)
    return str(top) if bottom == 1 else f"{top}/{bottom}"


def brief(text: str) -> str:
    """Shorten text for a message, marking the cut."""
    return text if len(text) <= 80 else f"{text[:40]}...{text[-20:]}"
