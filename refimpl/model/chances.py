"""Probabilities that must add up to 1: what is rescaled, what is refused, and what is said."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import gcd
from typing import Self

from checks.numerals import brief, exact_text
from refimpl.errors import InputError
from refimpl.model.validation import switch
from refimpl.numbers import short
from refimpl.text.messages import note, option

ROUNDING = Fraction(1, 10**12)
"""Floats that are meant to add up to 1 miss it by less than this."""

SINGLE_ROUNDING = Fraction(1, 10**6)
"""The same for float32."""

_FLOAT_DIGITS = 20
_NAMED = 10


class Rescaler:
    """Settles the distributions of one input. It names the first few that it rescales."""

    def __init__(self, normalize: bool) -> None:
        self.normalize, self.count = switch(normalize, "normalize"), 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, *_: object) -> None:
        if kind is None and self.count > _NAMED:
            note(f"{self.count - _NAMED:,} more sets of probabilities were rescaled to 1")

    def __call__(
        self, chances: Sequence[Fraction], place: str, given: Iterable[object] = ()
    ) -> Sequence[Fraction]:
        """The chances over their sum. ``given`` are the same numbers before they were read."""
        total = sum(chances, Fraction())
        if total == 1:
            return chances
        single = any(str(getattr(value, "dtype", "")) == "float32" for value in given)
        near = abs(total - 1) < (SINGLE_ROUNDING if single else ROUNDING)
        rounded = near and all(map(_could_be_a_float, chances))
        if not (rounded or (self.normalize and total)):
            raise InputError(_refusal(total))
        self.count += 1
        if self.count <= _NAMED:
            why = f"missed 1 by rounding, as their sum was {short(total)}"
            why = why if rounded else f"added up to {short(total)}"
            note(f"{place}: the probabilities {why}, and were rescaled to 1")
        return [p / total for p in chances]


def _could_be_a_float(chance: Fraction) -> bool:
    """Whether it is a decimal of few digits. A ratio such as 1/3 is meant exactly."""
    places = chance.denominator.bit_length()
    if gcd(chance.denominator, 10**places) != chance.denominator:
        return False
    return len(exact_text(chance * 10**places).rstrip("0")) <= _FLOAT_DIGITS


def _refusal(total: Fraction) -> str:
    rescale = f"rescale them with {option('normalize', True)}"
    if total == 0:
        advice = "give at least one outcome a chance"
    elif abs(total - 1) <= Fraction(1, 20):
        advice = f"write exact fractions such as 1/3, or {rescale}"
    elif total == 100:
        advice = f"if they are percentages, {rescale}"
    else:
        cause = "missing" if total < 1 else "repeated"
        advice = (
            f"look for an outcome that is {cause} or misplaced, or if they are weights, {rescale}"
        )
    miss = f"{brief(exact_text(abs(1 - total)))} {'short of' if total < 1 else 'more than'} 1"
    return f"the probabilities add up to {brief(exact_text(total))}, which is {miss}; {advice}"
