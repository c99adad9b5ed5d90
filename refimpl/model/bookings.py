"""Feasible points of PolyLP and PolyLP′, built by letting arms book windows of time.

A *run* plays one arm, alone, at a given set of times. It obeys every constraint of the LP except
(11), which the arms share. So a mixture of runs is feasible if no arm is run with a probability
above 1, and no time step is loaded above 1. A *booking* spreads such runs evenly over a window.
"""

from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from checks import Layered, PolyPoint
from checks.comparison import ONE, ZERO, totals
from checks.lps import poly_lp
from checks.model import Status

Plays = dict[Status, Fraction]


class Booking(NamedTuple):
    """Runs of ``arm``, each of which uses ``length`` of the times in ``window``.

    Together they take ``share`` of the most probability that the earlier bookings leave for them.
    A node at depth d plays the action whose position is ``actions[d]``, both counted cyclically.
    """

    arm: int
    window: Sequence[int]
    length: int
    share: Fraction = ONE
    actions: Sequence[int] = (0,)


class Calendar:
    """The point that some ``bookings`` make. ``room`` has what (11) still allows at each time."""

    def __init__(self, layered: Layered) -> None:
        self.layered = layered
        self.bookings: list[Booking] = []
        self.room = dict.fromkeys(layered.times, ONE)
        self._unbooked = [ONE] * len(layered.roots)
        self._x: Plays = {}

    def book(self, booking: Booking) -> bool:
        """Add a booking, and return whether there was any room for it."""
        runs = self._runs(booking)
        plays = totals(
            (status, probability / len(runs))
            for times in runs
            for status, probability in _plays_of_a_run(self.layered, booking, times).items()
        )
        load = totals((t, x) for (_, _, t), x in plays.items())
        most = min([self._unbooked[booking.arm], *(self.room[t] / x for t, x in load.items())])
        mass = booking.share * most
        if not (plays and mass):
            return False
        self.bookings.append(booking)
        self._unbooked[booking.arm] -= mass
        for t, x in load.items():
            self.room[t] -= mass * x
        for status, x in plays.items():
            self._x[status] = self._x.get(status, ZERO) + mass * x
        return True

    def point(self) -> PolyPoint:
        """The feasible point of the bookings so far."""
        in_order_of_time = sorted(self._x.items(), key=lambda item: item[0][2])
        return poly_lp.completed(self.layered, dict(in_order_of_time))

    def _runs(self, booking: Booking) -> list[set[int]]:
        """The times of each run. They use every time of the window equally often.

        An arm that can be paused anywhere starts a run at each time of the window, and wraps round
        to its beginning. For any other arm the runs follow one another.
        """
        window, length = booking.window, booking.length
        if length >= len(window):
            return [set(window)]
        if not can_pause(self.layered, booking.arm):
            return [set(window[start : start + length]) for start in range(0, len(window), length)]
        return [
            {window[(start + k) % len(window)] for k in range(length)}
            for start in range(len(window))
        ]


def booked_point(layered: Layered, bookings: Iterable[Booking]) -> PolyPoint:
    """The feasible point that these bookings make, in this order."""
    calendar = Calendar(layered)
    for booking in bookings:
        calendar.book(booking)
    return calendar.point()


def can_pause(layered: Layered, arm: int) -> bool:
    """Whether an arm can be left at any node and resumed later."""
    return layered.preemption and all(u.arm != arm for u in layered.bridges)


def most_plays(layered: Layered) -> list[int]:
    """For each arm, how often it can be played at the most."""
    most = [0] * len(layered.roots)
    for u, moves in layered.moves.items():
        if moves:
            most[u.arm] = max(most[u.arm], u.depth + 1)
    return most


def _plays_of_a_run(layered: Layered, booking: Booking, times: Collection[int]) -> Plays:
    """The arm is played at each of ``times`` until it finishes, and on a bridge at any time."""
    plays: Plays = {}
    present = {layered.roots[booking.arm]: ONE}
    last_time = max(times, default=0)
    for t in range(min(times, default=1), layered.budget + 1):
        if t > last_time and layered.bridges.isdisjoint(present):
            break
        arriving = []
        for u, probability in present.items():
            if layered.moves[u] and (t in times or u in layered.bridges):
                names = list(layered.moves[u])
                a = names[booking.actions[u.depth % len(booking.actions)] % len(names)]
                plays[u, a, t] = probability
                arriving += [(v, probability * p) for v, p in layered.moves[u][a].to.items()]
            elif poly_lp.may_wait(layered, u):
                arriving.append((u, probability))
        present = dict(totals(arriving))
    return plays
