"""Feasible points of any layered instance, shaped so that the paper's inequalities are tight.

An LP's optimal point seldom makes arms want the same steps, and a plain random point seldom does so
in the way that hurts. Each shape here strains one part of the analysis. It comes closest on the
family of ``generate.py`` that its docstring names, but it applies to every instance.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TypeAlias

from checks import Layered, Node, PolyPoint
from checks.comparison import ONE, ZERO, totals
from checks.model import Status
from refimpl.model.bookings import Booking, Calendar, booked_point, can_pause, most_plays
from refimpl.model.generate import Departures, Dice

Shape: TypeAlias = Callable[[Layered, Dice], list[Booking]]
"""A way for the arms of any instance to book their times."""

LIGHT_SHARE = Fraction(1, 1000)
"""The probability with which a light arm is played. The bounds of §4 are approached as it falls."""

_SHARES_OF_A_TURN = (Fraction(99, 100), Fraction(99, 100), Fraction(1, 2))
"""How much of the room an arm takes when arms book in turn. Mostly it leaves very little."""

_DEPTHS_WITH_THEIR_OWN_ACTION = 3
"""A booking chooses an action for this many depths, and then repeats its choices."""

_MOST_ARMS_IN_TURN = 5
"""Of more arms than this, some are chosen. A policy's exact law doubles with each one."""

_LONGEST_WINDOW = 16
"""In time steps. A longer window has more runs and longer fractions, and contends no better."""


def arbitrary_point(layered: Layered, dice: Dice) -> PolyPoint:
    """A feasible point of PolyLP or PolyLP′, the greedy one or one of any shape below."""
    if layered.preemption:
        shapes: Sequence[Shape | None] = (behind_rivals, None, in_turn, behind_rivals, None)
    else:
        shapes = (None, crowded, in_turn, None, behind_rivals)
    shape = shapes[dice(0, len(shapes) - 1)]
    return shaped_point(layered, shape, dice) if shape else greedy(layered, dice)


def shaped_point(layered: Layered, shape: Shape, dice: Dice) -> PolyPoint:
    """The point that the bookings of one shape make."""
    return booked_point(layered, shape(layered, dice))


def greedy(layered: Layered, dice: Dice) -> PolyPoint:
    """A point that often leaves (11) tight, and plays each node and action apart from the others.

    Each time step first plays its bridges, which always fit, since they were all played one step
    earlier. It then hands out the remaining capacity to other nodes in a random order.
    """
    x: dict[Status, Fraction] = {}
    s: dict[tuple[Node, int], Fraction] = {}
    present = dict.fromkeys(layered.roots, ONE)
    for t in layered.times:
        s.update(((u, t), chance) for u, chance in present.items())
        others = [(u, a) for u in present if u not in layered.bridges for a in layered.moves[u]]
        order = [(u, a) for u in present if u in layered.bridges for a in layered.moves[u]]
        order += [others.pop(dice(0, len(others) - 1)) for _ in range(len(others))]
        room, arrived = ONE, []
        for u, a in order:
            share = ONE if u in layered.bridges else Fraction(min(4 - dice(0, 4), 3), 3)
            if chance := share * min(present[u], room):
                x[u, a, t], present[u], room = chance, present[u] - chance, room - chance
                arrived += [(v, chance * p) for v, p in layered.moves[u][a].to.items()]
        waiting = [(u, p) for u, p in present.items() if layered.preemption or u.depth == 0]
        present = {u: p for u, p in totals(waiting + arrived).items() if p != ZERO}
    return PolyPoint(x, s)


def behind_rivals(layered: Layered, dice: Dice) -> list[Booking]:
    """One *light* arm is played rarely and as late as it can be, and its *rivals* take the rest.

    A priority policy ignores rewards, and so it is worst on a play that it often misses. The light
    arm's last play is at a deadline, mostly the end of the budget. The rivals are spread thinly
    over the times before the deadline, so that many fit. When those are full, a rival takes the
    deadline itself, and then the times after it. The light arm is mostly the last, which loses a
    tie by default. On the family ``contending``, such points approach every bound of §4.
    """
    departures, lengths = Departures(dice), most_plays(layered)
    deadline = max(layered.budget - (dice(0, 3) == 3), 1)
    first = max(deadline - _LONGEST_WINDOW, 0) + 1
    light = departures.any_instead_of(len(lengths) - 1, 0, len(lengths) - 1)
    light_length = min(lengths[light], deadline - first + 1)
    light_length = departures.any_instead_of(light_length, min(light_length, 1), light_length)
    light_share = Fraction(1, dice(2, 100)) if departures.departs() else LIGHT_SHARE
    light_times = range(deadline - light_length + 1, deadline + 1)

    calendar = Calendar(layered)
    calendar.book(Booking(light, light_times, light_length, light_share, _actions(dice)))
    cut = departures.any_instead_of(deadline, first, deadline)
    windows = range(first, cut), range(cut, deadline + 1), range(deadline + 1, layered.budget + 1)
    for rival, length in enumerate(lengths):
        if rival != light and length:
            length = departures.any_instead_of(length, 1, length)
            actions = _actions(dice)
            for window in filter(None, windows):
                if calendar.book(Booking(rival, window, length, actions=actions)):
                    break
    return calendar.bookings


def in_turn(layered: Layered, dice: Dice) -> list[Booking]:
    """Each arm takes nearly all the room at times of its own choice, and leaves little to the next.

    Runs then pause and overtake one another, which tells the rule of §4.1 from rules that are like
    it. An arm that cannot pause books times in a row, from the last that it chose. The family
    ``certain`` has jobs that are long enough for all that.
    """
    bookings, arms = [], list(enumerate(most_plays(layered)))
    while len(arms) > _MOST_ARMS_IN_TURN:
        del arms[dice(0, len(arms) - 1)]
    for arm, most in arms:
        free = list(layered.times)
        length = min(most, len(free), _LONGEST_WINDOW)
        times = sorted(free.pop(dice(0, len(free) - 1)) for _ in range(length))
        if times and not can_pause(layered, arm):
            times = list(range(times[-1], times[-1] + length))
        share = _SHARES_OF_A_TURN[dice(0, len(_SHARES_OF_A_TURN) - 1)]
        bookings.append(Booking(arm, times, length, share, _actions(dice)))
    return bookings


def crowded(layered: Layered, dice: Dice) -> list[Booking]:
    """Each arm mostly starts at a time of its own, and what is left of all shares the last time.

    By then every arm has probably been started, and yet the LP starts one for certain. On the
    family ``crowded``, that leaves the half policy of §3.2 the least room.
    """
    count, budget = len(layered.roots), layered.budget
    own_share = 1 - Fraction(1, count)
    early = [Booking(arm, [arm % budget + 1], 1, own_share, _actions(dice)) for arm in range(count)]
    late = [Booking(arm, [budget], 1, ONE, _actions(dice)) for arm in range(count)]
    return early + late


def _actions(dice: Dice) -> list[int]:
    """Positions of actions. Taken cyclically they reach any node's first few and its last few."""
    return [dice(-3, 2) for _ in range(_DEPTHS_WITH_THEIR_OWN_ACTION)]


SHAPE_OF_FAMILY: dict[str, Shape] = {
    "contending": behind_rivals,
    "certain": in_turn,
    "crowded": crowded,
    "branching": in_turn,
}
"""The families of instances that are made for bookings, each with the shape that strains it."""
