"""What to play next, by the decisions that were found with a value."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from checks.processes import Place
from refimpl.optima.exact import NO_PLAY, Decisions
from refimpl.optima.fallback import Fallback, Way
from refimpl.optima.states import Space, States
from refimpl.optima.tables import UNTOUCHED


class Detour(NamedTuple):
    """The fallback has taken over, and is playing this ``arm``."""

    way: Way
    arm: int


class Advice(NamedTuple):
    """Make a ``move`` on an ``arm``. With no move, stop; under pick-best, by picking that arm."""

    arm: int
    move: int | None
    detour: Detour | None


class Guide:
    """Where ``decisions`` has no play, the ``fallback`` takes over for good, if there is one.

    Arms go by their numbers in the instance, and each stands on a digit of its kind.
    """

    def __init__(self, space: Space, decisions: Decisions, fallback: Fallback | None) -> None:
        self.space, self.decisions, self.fallback = space, decisions, fallback
        self.kind = {i: kind for kind in space.tables.kinds for i in kind.members}
        self._digits = {
            kind.first_node: {place: digit for digit, place in enumerate(kind.places) if digit}
            for kind in space.tables.kinds
        }

    def digit(self, arm: int, place: Place) -> int | None:
        """The digit of an arm that has been played, if it is where something can be decided."""
        return self._digits[self.kind[arm].first_node].get(place)

    def advice(self, digits: Sequence[int], used: int, detour: Detour | None) -> Advice:
        """The next play, in a state that following this guide can lead to."""
        if used > self.space.tables.last:
            return Advice(0, None, detour)
        if detour is None:
            state = self.state(digits, used)
            spot = int(self.decisions.keys.searchsorted(state.keys[0]))
            if (move := int(self.decisions.moves[spot])) != NO_PLAY:
                slot = int(self.decisions.slots[spot])
                return Advice(self._arm(digits, slot, state.digits[slot, 0]), move, None)
            if self.fallback is None:
                worth = self.space.tables.worth
                arm = max(
                    range(len(digits)), key=lambda i: worth[self.kind[i].first_node + digits[i]]
                )
                return Advice(arm, None, None)
            way = self.fallback.best_way(state)
            detour = Detour(way, self._arm(digits, way.slot, state.digits[way.slot, 0]))
        while isinstance(step := self._next(detour, digits, used), Way):
            detour = Detour(step, self._arm(digits, step.slot, UNTOUCHED))
        return Advice(detour.arm, step, detour)

    def state(self, digits: Sequence[int], used: int) -> States:
        """The arms in their slots."""
        space, slots = self.space, list[int]()
        for kind, group in zip(space.tables.kinds, space.groups, strict=True):
            slots += sorted(digits[i] for i in kind.members)[-len(group) :]
        key = sum(map(int.__mul__, slots, space.strides.tolist()), used * space.step)
        return space.unpack(np.array([key], space.dtype))

    def first_arm(self, digits: Sequence[int], slot: int) -> int:
        """The arm that is in a slot at the start."""
        return self._arm(digits, slot, self.state(digits, 0).digits[slot, 0])

    def _next(self, detour: Detour, digits: Sequence[int], used: int) -> int | Way | None:
        way, arm = detour
        return self.fallback.next_move(way, digits[arm], used) if self.fallback else None

    def _arm(self, digits: Sequence[int], slot: int, digit: int) -> int:
        members = self.space.tables.kinds[int(self.space.kind[slot])].members
        return next(i for i in members if digits[i] == digit)
