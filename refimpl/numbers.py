"""Exact numbers from whatever users hold, and back to text."""

import numbers
from contextvars import ContextVar
from decimal import ROUND_CEILING, ROUND_DOWN, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from typing import SupportsFloat, TypeAlias

from checks.numerals import brief, exact_text, parse
from refimpl.errors import InputError, LimitError, at

__all__ = ["Number", "decimal_text", "exact", "exact_text"]

Number: TypeAlias = int | float | str | Fraction | Decimal | SupportsFloat
"""Anything that ``exact`` reads, NumPy and SymPy numbers included."""

whole_fractions: ContextVar[bool] = ContextVar("whole_fractions", default=False)
"""Whether text shows every fraction, however long."""

_SHORT = 9
"""The length of a fraction that is always shown."""


def exact(value: object) -> Fraction:
    """Read a number exactly. A float is read by its shortest decimal spelling: 0.1 is 1/10."""
    if type(value) is Fraction:
        return value
    if type(value).__name__ == "timedelta64":  # NumPy registers it as an integer
        raise InputError("must be a number, not a duration; divide it by the length of one step")
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if getattr(value, "is_Float", False) and isinstance(value, SupportsFloat):
        # SymPy prints only 15 digits of a Float that holds a double.
        holds_double = getattr(value, "_prec", 0) == 53 and 1e-300 < abs(float(value)) < 1e300
        value = float(value) if holds_double else str(value)
    if isinstance(value, bool) or not isinstance(value, str | Decimal | numbers.Real):
        raise InputError(f"must be a rational number, not {described(value)}")
    with at():
        return parse(str(value))


def nonnegative(value: object, *path: str | int) -> Fraction:
    """An exact number that is zero or more."""
    with at(*path):
        number = exact(value)
        if number < 0:
            raise InputError(f"must not be negative, but is {short(number)}")
        return number


def earning(value: object, *path: str | int) -> Fraction:
    """A reward."""
    with at(*path):
        if (number := exact(value)) < 0:
            raise InputError(
                f"must not be negative, but is {short(number)}; costs are outside the paper's model"
            )
        return number


def positive(value: object, *path: str | int) -> Fraction:
    """An exact number above zero."""
    with at(*path):
        number = exact(value)
        if number <= 0:
            raise InputError(f"must be positive, but is {short(number)}")
        return number


def duration(value: object, *path: str | int) -> float:
    """A positive number of seconds, for the clock."""
    return float(min(positive(value, *path), Fraction(10**9)))


def whole(value: object, *path: str | int, least: int = 1, most: int = 10**18) -> int:
    """An integer from ``least`` up to the stated limit ``most``."""
    with at(*path):
        number = exact(value)
        if number.denominator != 1:
            written = brief(value) if isinstance(value, str) else short(number)
            raise InputError(f"must be a whole number, but {written} is fractional")
        if number < least:
            raise InputError(f"must be at least {least}, but is {short(number)}")
        if number > most:
            raise LimitError(f"{short(number)} is above the limit of {most:,}")
        return number.numerator


def ratio(top: Fraction, bottom: Fraction) -> float:
    """The float nearest to a quotient, even where neither number fits in one."""
    return top.numerator * bottom.denominator / (top.denominator * bottom.numerator)


def rounded_up(number: Fraction, digits: int = 10) -> Fraction:
    """The least decimal of so many significant digits that is not below a number."""
    return Fraction(_rounded(number, ROUND_CEILING, digits))


def decimal_text(number: Fraction, digits: int = 10) -> str:
    """The first significant digits, followed by ``...`` unless they are the whole number."""
    context = Context(prec=digits, rounding=ROUND_DOWN, Emax=10**9, Emin=-(10**9))
    leading = context.divide(Decimal(number.numerator), Decimal(number.denominator))
    cut = "" if Fraction(leading) == number else "..."
    if -7 < leading.adjusted() < digits:
        return f"{leading:f}{cut}"
    mantissa, _, exponent = f"{leading if cut else leading.normalize(context):e}".partition("e")
    return f"{mantissa}{cut}e{exponent}"


def exact_decimal(number: Fraction) -> str:
    """Every digit: as a decimal if that ends, and otherwise as a fraction."""
    text = decimal_text(number, 40)
    return exact_text(number) if "..." in text or "e" in text else text


def grouped(number: Fraction) -> str:
    """The same, but a whole number has commas between its thousands."""
    return f"{number.numerator:,}" if number.denominator == 1 else exact_decimal(number)


def short(number: Fraction) -> str:
    """A number for a message: exact unless it is very long."""
    text = exact_text(number)
    return text if len(text) <= 200 else decimal_text(number)


def compact(number: Fraction) -> str:
    """A number for a narrow column: exact if it fits, and otherwise its first digits."""
    text = exact_text(number)
    return text if len(text) <= 11 else decimal_text(number, 4)


def readable(number: Fraction) -> str:
    """A decimal, as ``11.5``. One that is rounded is followed by its fraction, or else says so."""
    decimal, fraction = _rounded(number, ROUND_HALF_EVEN), exact_text(number)
    if Fraction(decimal) == number:
        return _spelt(decimal)
    shown = len(fraction) <= _SHORT or whole_fractions.get()
    return f"{_spelt(decimal)} ({fraction if shown else 'rounded'})"


def earned(value: Fraction, is_exact: bool) -> str:
    """A policy's value, or a number that it is not below. That is rounded down."""
    return readable(value) if is_exact else f"at least {_spelt(_rounded(value, ROUND_FLOOR))}"


def fraction_first(number: Fraction) -> str:
    """For working that is followed by hand: a fraction, unless it is long."""
    fraction = exact_text(number)
    return fraction if len(fraction) <= 2 * _SHORT or whole_fractions.get() else readable(number)


def between(low: Fraction, high: Fraction) -> str:
    """One number, or two that enclose one. These are rounded outwards, so that they still do."""
    if low == high:
        return readable(low)
    if whole_fractions.get():
        return f"between {readable(low)} and {readable(high)}"
    return (
        f"between {_spelt(_rounded(low, ROUND_FLOOR))} and {_spelt(_rounded(high, ROUND_CEILING))}"
    )


def _rounded(number: Fraction, rounding: str, digits: int | None = None) -> Decimal:
    """By default to six digits; but a whole part is kept whole, and with a decimal, up to 15."""
    size = Decimal(int(number)).adjusted() + 2
    digits = digits or (size if 6 < size <= 16 else 6)
    context = Context(prec=digits, rounding=rounding, Emax=10**9, Emin=-(10**9))
    return context.divide(Decimal(number.numerator), Decimal(number.denominator))


def _spelt(decimal: Decimal) -> str:
    if -7 < decimal.adjusted() < 15:
        return f"{decimal:f}"
    return f"{decimal.normalize(Context(Emax=10**9, Emin=-(10**9))):e}"


def described(value: object) -> str:
    """A value as an error message names it."""
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, str):
        return brief(repr(value) if type(value) is str else value)
    if isinstance(value, int | Fraction):
        return short(Fraction(value))
    kinds: dict[type, str] = {dict: "an object", list: "a list"}
    return kinds.get(type(value), f"a value of type {type(value).__name__}")
