"""Between Python's fractions and FLINT's faster ones."""

import numbers
from fractions import Fraction

from flint import fmpq


def fast(number: Fraction) -> fmpq:
    """A fraction as FLINT holds it."""
    return fmpq(number.numerator, number.denominator)


@numbers.Rational.register
class _Reduced:
    """``Fraction`` takes a ``Rational`` to be in lowest terms, and skips a costly gcd."""

    def __init__(self, number: fmpq) -> None:
        self.numerator, self.denominator = int(number.p), int(number.q)


def fraction(number: fmpq) -> Fraction:
    """A FLINT rational as a ``Fraction``."""
    return Fraction(_Reduced(number))  # type: ignore[call-overload, no-any-return]
