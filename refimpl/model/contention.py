"""Jobs that contend for time, with points of the LP on which the paper's policies do worst.

A priority policy ignores rewards. It is worst where they all lie on one play that it often misses.
So one *light* job has all the reward and hardly any of the LP's mass, and its last play is at a
deadline, mostly the end of the budget. Its *rivals* take the rest of the room. Each is just long
enough to make the light job late, and is spread thinly over a window of times, so that many fit.

That is the shape of the instances that attain the bounds of §4. In one draw in three, some of its
numbers are moved, so that its neighbours are tried too.
"""

from fractions import Fraction

from checks.comparison import ONE
from refimpl.model.arms import Job
from refimpl.model.generate import Dice
from refimpl.model.instance import Instance
from refimpl.model.timetables import Timetable

_RIVAL_SIZES = (1, 1, 2, 3, 6, 6)
"""The size 1 attains 4/27. The other bounds are approached as rivals grow, and 6 is within 10%."""

_MOST_RIVALS_OF_A_WINDOW = 2
"""More would find no room, and would make the exact law of a policy slow to find."""

_MOST_JOBS_IN_A_CROWD = 5
"""With n jobs the probabilities of starting add up to n/(n+1), but there are 2^n joint nodes."""


def contending_jobs(dice: Dice, *, bridges: bool) -> tuple[Instance, Timetable]:
    """An instance with preemption, and the timetable of a feasible point.

    With ``bridges``, the rivals that start last cannot be interrupted, and so run on past the
    budget. The light job is the last arm, which loses a tie by default.
    """
    is_moved = dice(0, 2) == 2

    def departs() -> bool:
        return is_moved and dice(0, 2) == 2

    def nearly(number: int) -> int:
        return max(number + dice(-1, 1), 1) if departs() else number

    length = _RIVAL_SIZES[dice(0, len(_RIVAL_SIZES) - 1)]
    deadline = max(nearly(2 * length), 2)
    budget = deadline + (length == 1) * dice(0, 1)  # §4.3 counts plays after the deadline too
    light_size = min(nearly(length + 1), deadline)
    light_mass = Fraction(1, dice(2, 100) if departs() else 1000)
    light_times = range(deadline - light_size + 1, deadline + 1)
    room = {t: ONE - light_mass * (t in light_times) for t in range(1, budget + 1)}

    cut = dice(1, deadline - 1) if departs() else deadline - 1
    windows = range(1, cut + 1), range(cut + 1, deadline + 1), range(deadline + 1, budget + 1)
    jobs: list[Job] = []
    timetable: list[tuple[int, Fraction, list[int]]] = []
    for window in filter(None, windows):
        for _ in range(_MOST_RIVALS_OF_A_WINDOW):
            size = nearly(length)
            may_overrun = window[-1] == budget
            can_pause = not bridges or departs() == may_overrun
            runs = _paused_runs(size, window) if can_pause else _whole_runs(size, window, budget)
            if mass := _largest_mass(runs, room):
                timetable += [(len(jobs), mass, times) for times in runs]
                jobs.append(Job([(size, 1, 0)], cancel=can_pause))
                for t in (t for times in runs for t in times):
                    room[t] -= mass

    timetable.append((len(jobs), light_mass, list(light_times)))
    jobs.append(Job([(light_size, 1, 1)], cancel=True))
    return Instance(budget, True, jobs), timetable


def _paused_runs(size: int, window: range) -> list[list[int]]:
    """Runs that use each time of the window equally often: ``size`` times in a row, cyclically."""
    if size >= len(window):
        return [list(window)]
    starts = range(len(window))
    return [sorted(window[(start + k) % len(window)] for k in range(size)) for start in starts]


def _whole_runs(size: int, window: range, budget: int) -> list[list[int]]:
    """Runs that follow one another from the window's start. The last may go past the budget."""
    return [list(range(start, min(start + size, budget + 1))) for start in window[::size]]


def _largest_mass(runs: list[list[int]], room: dict[int, Fraction]) -> Fraction:
    """The probability that each run can have, if the job is run at most once in all."""
    uses = [t for times in runs for t in times]
    return min(Fraction(1, len(runs)), *(room[t] / uses.count(t) for t in uses))


def crowding_jobs(dice: Dice) -> tuple[Instance, Timetable]:
    """An instance without preemption, and the timetable of a point that leaves §3.2 little room.

    Each job takes one step, and has a time to itself. What is left of each shares the last time.
    By then every job has probably been started, and yet the LP starts one for certain.
    """
    count = dice(2, _MOST_JOBS_IN_A_CROWD)
    share = Fraction(1, count)
    own_times = [(arm, 1 - share, [arm + 1]) for arm in range(count)]
    last_time = [(arm, share, [count + 1]) for arm in range(count)]
    return Instance(count + 1, False, [Job([(1, 1, 1)], copies=count)]), own_times + last_time
