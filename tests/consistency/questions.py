"""The five ways to ask about an instance, and what their answers must have in common.

The checker is turned off, since the aim is to test the fast code at sizes that it does not reach.
"""

from fractions import Fraction
from typing import NamedTuple

import refimpl

DIGITS = 9


class Interval(NamedTuple):
    low: Fraction
    high: Fraction


def by_optimum(instance):
    value = refimpl.optimum(instance, check=False).value
    return Interval(value, value)


def by_digits(instance):
    found = refimpl.optimum(instance, check=False, digits=DIGITS)
    assert (found.high - found.low) * 10**DIGITS <= found.high
    return Interval(found.low, found.high)


def by_solve(instance):
    """The look-ahead stands in for the paper's policy, which takes long and has its own tests."""
    for known in refimpl.solving(instance, policy="look-ahead", check=False):
        if known.paper:
            break
    return Interval(*known.optimum_between)


def by_plan(instance):
    found = refimpl.plan(instance, check=False)
    assert all(each.value <= found.at_most for each in found.alternatives)
    return Interval(found.value, found.at_most)


def by_bound(instance):
    value = refimpl.bound(instance).value
    return Interval(value, value)


QUESTIONS = {
    "optimum": by_optimum,
    "digits": by_digits,
    "solve": by_solve,
    "plan": by_plan,
    "bound": by_bound,
}


def answers(instance, questions):
    """Each question's interval. Those for the optimum share a point, not above the LP bound."""
    found = {question: QUESTIONS[question](instance) for question in questions}
    for first, interval in found.items():
        for second, other in found.items():
            assert first == "bound" or interval.low <= other.high, f"{first} is above {second}"
    return found


def assert_related(original, variant, questions):
    """The answers on a ``variant`` agree with the ``original`` answers, as its relations say."""
    for question, (low, high) in answers(variant.instance, questions).items():
        for earlier, interval in original.items():
            if (question == "bound") == (earlier == "bound"):
                about = f"{question} on the variant, against {earlier} on the original"
                assert high >= variant.factor * interval.low, f"too low: {about}"
                assert low <= variant.factor * interval.high or variant.may_gain, (
                    f"too high: {about}"
                )
