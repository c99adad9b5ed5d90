"""Points, written out by hand, on which one job is often late. Their numbers are known exactly."""

from fractions import Fraction

from refimpl import Instance, Job
from refimpl.audits.examples import timetabled
from refimpl.model.timetables import certain_jobs

_RARE = Fraction(1, 100)

NEARLY_LATE = timetabled(
    certain_jobs(2, [1, 1, 2]),
    ((0, 1 - _RARE, (1,)), (1, 1 - _RARE, (2,)), (2, _RARE, (1, 2))),
)
"""Either short job makes the long one late, which leaves it a chance just above 4/9."""


def overrun(length, rare=_RARE):
    """Three arms can each make the last play of a fourth late: two before it, and one with bridges.

    Only that play is rewarded. As ``length`` grows and ``rare`` falls, its chance of being on time
    under the paper's rule falls to (1 − 1/C)³.
    """
    slots = 2 * length - 1
    windows = [sorted((first + k) % slots + 1 for k in range(length)) for first in range(slots)]
    shared = [(i, (1 - rare) / (2 * length), times) for i in (0, 1) for times in windows]
    jobs = [Job([(length, 1, 0)], cancel=i < 2) for i in range(3)]
    instance = Instance(2 * length, True, [*jobs, Job([(length + 1, 1, 1)], cancel=True)])
    last = (3, rare, range(length, 2 * length + 1))
    return timetabled(instance, (*shared, (2, 1 - rare, (2 * length,)), last))
