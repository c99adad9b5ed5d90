"""How many whole time steps the unit of a file's sizes, such as hours, is cut into."""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm

from checks.certificates.written import MAX_BUDGET
from refimpl.errors import InputError
from refimpl.model.unit import Unit
from refimpl.numbers import decimal_text, short
from refimpl.text.messages import note


def in_whole_steps(
    sizes: Sequence[tuple[str, Fraction]],
    budget: Fraction,
    what: str,
    instants: int,
    name: str = "",
) -> Unit:
    """The unit with the fewest steps. Sizes come with places, and ``instants`` jobs may have 0."""
    numbers = [(f"{place}: {what}", size) for place, size in sizes] + [("the budget", budget)]
    steps = 1
    for place, number in numbers:
        steps = lcm(steps, number.denominator)
        if steps > 1 and budget * steps * (instants + 1) > MAX_BUDGET:
            raise InputError(
                f"{place}: {decimal_text(number, 20)} is fractional. Time is counted in whole "
                "steps, and steps that fine would take the budget past the limit of "
                f"{MAX_BUDGET:,}. If it stands for a fraction such as 1/3, write that; "
                "to round it may change the answer"
            )
    unit = Unit(name, steps * (instants + 1), instants)
    if unit.steps > 1:
        why = f"a {what} of 0 can count as one step" if instants else "all are whole"
        total = short(Fraction(unit.budget_in_steps(budget)))
        note(
            f"one time step is 1/{unit.steps} of the unit of the {what}s, so that {why}; "
            f"the budget of {decimal_text(budget, 20)} is {total} steps"
            + ". The same jobs fit together, so the optimum is as it was"
            * bool(instants)
        )
    return unit
