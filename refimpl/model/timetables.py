"""Points of PolyLP for jobs of certain sizes, written as timetables."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

from checks import Layered, Node, PolyPoint
from checks.comparison import totals
from checks.lps import poly_lp
from refimpl.model.arms import Job
from refimpl.model.instance import Instance

Timetable: TypeAlias = Sequence[tuple[int, Fraction | int, Sequence[int]]]
"""Rows of an arm, a chance, and the times at which the arm is played with that chance."""


def certain_jobs(budget: int, sizes: Sequence[int]) -> Instance:
    """Jobs that can be paused, each of which pays 1."""
    return Instance(budget, True, [Job([(size, 1, 1)], cancel=True) for size in sizes])


def timetable_point(layered: Layered, timetable: Timetable) -> PolyPoint:
    """The sum of the rows. It is feasible if no time and no arm gets more than 1."""
    x = totals(
        ((Node(arm, ran, f"ran {ran}"), "run", t), Fraction(chance))
        for arm, chance, times in timetable
        for ran, t in enumerate(times)
    )
    return poly_lp.completed(layered, dict(x))
