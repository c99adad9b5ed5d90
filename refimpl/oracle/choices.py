"""The parts of a request that are ours to choose: a point of the LP, a policy, and the paper's C.

They are drawn by dice that the instance seeds, so one instance always gets the same request. The
generators may change between releases. So a saved failure is replayed with the choices that it has.
"""

import json
import random
from collections.abc import Mapping
from fractions import Fraction

from checks import Joint, PolyPoint
from checks.certificates.fields import Field
from checks.comparison import ZERO, totals, violations
from checks.lps import poly_lp
from refimpl.formats.document import to_document
from refimpl.model.bookings import Booking, booked_point
from refimpl.model.instance import Instance
from refimpl.model.points import arbitrary_point
from refimpl.oracle.wire import STATUS_KEYS, Wire, read_entries
from refimpl.paper.priority_policy import own_analysis
from refimpl.paper.rules_of_play import Play
from refimpl.policies.arbitrary import ArbitraryPolicy

_POINTS_COMPARED = 4
"""How many arbitrary points are drawn, to choose the one at which the arms contend most."""

_SHORT_BUDGET = 16
"""In time steps. Over a longer budget, an arbitrary point leaves most of the times empty."""


class Choices:
    """The choices for one request. Those in ``saved``, an earlier request, are kept."""

    def __init__(self, instance: Instance, wire: Wire, saved: Field | None = None) -> None:
        self.wire, self.layered = wire, wire.layered
        self.dice = random.Random(json.dumps(to_document(instance))).randint
        self.saved = saved.members() if saved else {}

    def point(self) -> PolyPoint:
        """A feasible point of the LP."""
        if (solution := self.saved.get("solution")) is None:
            point = arbitrary_point(self.layered, self.dice)
            is_spread = self.layered.budget > _SHORT_BUDGET and self.dice(0, 3)
            return self._with_an_arm_at_every_time(point) if is_spread else point
        x = read_entries(solution, STATUS_KEYS, self.wire.read_status)
        point = poly_lp.completed(self.layered, x)
        if false := violations(poly_lp.feasible(self.layered, point)):
            raise solution.error(f"must be a feasible point, but this is false: {false[0]}")
        return point

    def contended_point(self) -> PolyPoint:
        """Of a few feasible points, the one at which different arms most want the same steps."""
        return max((self.point() for _ in range(_POINTS_COMPARED)), key=_contention)

    def scale(self) -> int:
        """The C of §4.1. One below the paper's makes arms meet more, and shows up a wrong rule."""
        if "scale" in self.saved:
            return self.saved["scale"].whole(1)
        return (own_analysis(self.layered).scale, 2, 1)[self.dice(0, 2)]

    def policy(self) -> ArbitraryPolicy:
        """A policy that may randomise and idle."""
        policy = ArbitraryPolicy(self.layered, self.dice)
        for row in self.saved["policy"].items() if "policy" in self.saved else ():
            keys = row.record("nodes", "time", "plays")
            policy.table[self._joint(keys["nodes"]), keys["time"].whole(1)] = _mix(keys["plays"])
        return policy

    def _with_an_arm_at_every_time(self, point: PolyPoint) -> PolyPoint:
        """The mean of a point and of one in which the first arm is spread over the budget."""
        spread = booked_point(self.layered, [Booking(0, self.layered.times, 2)])
        halves = ((status, x / 2) for each in (point, spread) for status, x in each.x.items())
        return poly_lp.completed(self.layered, dict(totals(halves)))

    def _joint(self, numbers: Field) -> Joint:
        nodes = self.wire.nodes
        return tuple(
            None if number.value is None else nodes[number.index(len(nodes))]
            for number in numbers.items(len(self.layered.roots))
        )


def _mix(plays: Field) -> dict[Play | None, Fraction]:
    rows = (play.record("arm", "action", "prob") for play in plays.items())
    return {Play(row["arm"].whole(0), row["action"].text()): row["prob"].number(0) for row in rows}


def _contention(point: PolyPoint) -> Fraction:
    """The sum, over times and ordered pairs of different arms, of the product of their loads."""
    by_arm = totals(((t, u.arm), x) for (u, t), x in point.plays.items())
    by_time: Mapping[int, Fraction] = totals((t, load) for (t, _), load in by_arm.items())
    return sum((load * (by_time[t] - load) for (t, _), load in by_arm.items()), ZERO)
