"""Sizes such as 1.5 hours, in whole time steps."""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm

from checks.certificates.reading import MAX_BUDGET
from refimpl.errors import InputError
from refimpl.numbers import decimal_text, short
from refimpl.text.messages import note


def steps_per_unit(sizes: Sequence[tuple[str, Fraction]], budget: Fraction, what: str) -> int:
    """The least number of steps into which the file's unit must be cut. Sizes come with places."""
    numbers = [(f"{place}: {what}", size) for place, size in sizes] + [("the budget", budget)]
    steps = 1
    for place, number in numbers:
        steps = lcm(steps, number.denominator)
        if steps > 1 and budget * steps > MAX_BUDGET:
            raise InputError(
                f"{place}: {decimal_text(number, 20)} is fractional. Time is counted in whole "
                "steps, and steps that fine would take the budget past the limit of "
                f"{MAX_BUDGET:,}; round the {what}s to fewer decimals"
            )
    if steps > 1:
        note(
            f"one time step is 1/{steps} of the unit of the {what}s, so that all are whole; "
            f"the budget of {decimal_text(budget, 20)} is {short(budget * steps)} steps"
        )
    return steps
