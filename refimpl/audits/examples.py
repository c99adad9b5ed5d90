"""The instances that are audited when none is given. Between them they meet every claim.

An LP's optimal point seldom makes arms contend. So some come with a feasible point of their own.
It is either the extremal member of one of the generators' families, on which a bound is nearly
attained, or a timetable that puts one part of §4's rule under strain.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from checks import Layered, PolyPoint
from refimpl import paper
from refimpl.model.arms import BetaBernoulli
from refimpl.model.generate import Maker, Scope, lowest
from refimpl.model.instance import Instance
from refimpl.model.points import behind_rivals, crowded, shaped_point
from refimpl.model.timetables import Timetable, certain_jobs, timetable_point

_HALF = Fraction(1, 2)


class Example(NamedTuple):
    """An instance, and perhaps a function that gives the one point to try it on."""

    instance: Instance
    point: Callable[[Layered], PolyPoint] | None = None


def timetabled(instance: Instance, timetable: Timetable) -> Example:
    """Jobs with the point that a timetable stands for."""
    return Example(instance, partial(timetable_point, timetable=timetable))


def contending(rival_size: int, *, bridges: bool) -> Example:
    """One light job behind rivals of this size. It has all the reward, and is often late."""
    budget, jobs = Maker(lowest, Scope(multi_period=bridges)).contending(rival_size)
    return Example(
        Instance(budget, True, jobs), partial(shaped_point, shape=behind_rivals, dice=lowest)
    )


def crowd(count: int) -> Example:
    """Jobs that have probably all been started when the LP starts one of them for certain."""
    budget, jobs = Maker(lowest, Scope()).crowded(count)
    return Example(Instance(budget, False, jobs), partial(shaped_point, shape=crowded, dice=lowest))


PUT_DOWN = timetabled(
    certain_jobs(16, [5, 5, 5, 1]),
    (*((i, 1, (i + 1, *range(5 + i, 17, 3))) for i in range(3)), (3, 1, (4,))),
)
"""Three long jobs start, and must be put down for a short one, or else it is mostly late."""

AT_THE_THRESHOLD = timetabled(
    certain_jobs(3, [3, 1, 1]),
    ((0, _HALF, (1, 2, 3)), (1, _HALF, (1,)), (2, _HALF, (2,))),
)
"""The long job must yield at t = 2·depth, and must be played on one step later."""


def built_in() -> dict[str, Example]:
    """The examples, by name."""
    return {
        "Appendix A": Example(paper.appendix_a()),
        "Appendix A without preemption": Example(paper.appendix_a(preemption=False)),
        "§3.1 with N = 3": Example(paper.tight_family(3)),
        "the jobs of §2.4": Example(Instance(7, True, paper.section_2_4_jobs())),
        "two Beta arms": Example(Instance(4, True, [BetaBernoulli(1, 1), BetaBernoulli(2, 1)])),
        "jobs that must be put down": PUT_DOWN,
        "a job at t = 2·depth": AT_THE_THRESHOLD,
        "a light job behind short rivals": contending(1, bridges=False),
        "a light job behind long rivals": contending(6, bridges=True),
        "a crowd of short jobs": crowd(5),
    }
