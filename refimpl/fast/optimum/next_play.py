"""What to play next, by the decisions that were found with a value."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np

from checks.comparison import ZERO
from checks.processes import Place
from refimpl.fast.optimum.arm_tables import UNTOUCHED
from refimpl.fast.optimum.exact_values import NO_PLAY, Decisions
from refimpl.fast.optimum.fallback import Fallback, Way
from refimpl.fast.optimum.joint_states import Space, States


class Detour(NamedTuple):
    """The fallback has taken over, and is playing this ``arm``."""

    way: Way
    arm: int


class Advice(NamedTuple):
    """Make a ``move`` on an ``arm``. With no move, stop; under pick-best, by picking that arm."""

    arm: int
    move: int | None
    detour: Detour | None


Decided: TypeAlias = tuple[Sequence[int], int, Advice]
"""The arms' nodes by number, the steps used, and the advice that was followed there."""


class Guide(ABC):
    """A policy on jumps. It is told each arm's node by number; ``start`` has those at first."""

    def __init__(self, space: Space) -> None:
        self.space, tables = space, space.tables
        self.kind = dict(sorted((i, kind) for kind in tables.kinds for i in kind.members))
        self.start = tuple(int(i == tables.started) for i in self.kind)
        self._digits = {
            kind.first_node: {place: digit for digit, place in enumerate(kind.places) if digit}
            for kind in tables.kinds
        }

    @abstractmethod
    def advice(self, digits: Sequence[int], used: int, detour: Detour | None) -> Advice:
        """The next play, in a state that this policy can lead to with time left to earn more."""

    @property
    def has_memory(self) -> bool:
        """Whether its advice may depend on more than the state."""
        return False

    def ends_with(self, detour: Detour) -> bool:
        """Whether no other arm is played after the one of this detour."""
        return False

    def second_thought(
        self, digits: Sequence[int], used: int, advice: Advice
    ) -> tuple[Advice, Fraction]:
        """Where the advice is to stop although more can be earned: other advice, and its gain."""
        return advice, ZERO

    def digit(self, arm: int, place: Place) -> int | None:
        """The number of a played arm's node, if something can be decided there."""
        return self._digits[self.kind[arm].first_node].get(place)

    def state(self, digits: Sequence[int], used: int) -> States:
        """The state, in which equal arms are sorted."""
        return self.space.unpack(np.array([self.located(digits, used)[0]], self.space.dtype))

    def located(self, digits: Sequence[int], used: int) -> tuple[int, list[int]]:
        """The state's key, and for each place in it, the first arm that stands so."""
        space, arms = self.space, list[int]()
        for kind, group in zip(space.tables.kinds, space.groups, strict=True):
            first = {digits[i]: i for i in reversed(kind.members)}
            arms += [first[d] for d in sorted(digits[i] for i in kind.members)[-len(group) :]]
        places = zip(arms, space.strides.tolist(), strict=True)
        return used * space.step + sum(digits[i] * stride for i, stride in places), arms

    def first_arms(self) -> list[int]:
        """For each place in the first state, the number of the arm that is there."""
        return self.located(self.start, 0)[1]

    def _arm(self, digits: Sequence[int], slot: int, digit: int) -> int:
        members = self.space.tables.kinds[int(self.space.kind[slot])].members
        return next(i for i in members if digits[i] == digit)


class JobList(Guide):
    """Runs some jobs of certain sizes, the ``arms``, one after another."""

    def __init__(self, space: Space, arms: Sequence[int]) -> None:
        super().__init__(space)
        self.arms = arms

    def advice(self, digits: Sequence[int], used: int, detour: Detour | None) -> Advice:
        """Run the first of the jobs that is not done."""
        for arm in self.arms:
            if digits[arm] != self.kind[arm].gone:
                node = self.kind[arm].first_node + digits[arm]
                return Advice(arm, int(self.space.tables.first_move[node]), None)
        return Advice(0, None, None)


class ByDecisions(Guide):
    """Where ``decisions`` has no play, the ``fallback`` takes over for good, if there is one."""

    def __init__(self, space: Space, decisions: Decisions, fallback: Fallback | None) -> None:
        super().__init__(space)
        self.decisions, self.fallback = decisions, fallback

    def advice(self, digits: Sequence[int], used: int, detour: Detour | None) -> Advice:
        """Look the state up, unless the fallback has taken over."""
        if detour and self.fallback:
            return self._along(self.fallback, detour, digits, used)
        key, arms = self.located(digits, used)
        spot = int(self.decisions.keys.searchsorted(key))
        if (move := int(self.decisions.moves[spot])) != NO_PLAY:
            return Advice(arms[self.decisions.slots[spot]], move, None)
        if self.fallback:
            return self._afresh(self.fallback, self.state(digits, used), digits, used)
        return Advice(self._best_arm(digits), None, None)

    @property
    def has_memory(self) -> bool:
        """The fallback remembers which arm it is playing, and which it has passed over."""
        return self.fallback is not None

    def ends_with(self, detour: Detour) -> bool:
        """Whether the detour's arm is played alone, or is the last in the fallback's order."""
        order = self.fallback.order if self.fallback else ()
        return detour.way.position in (None, len(order) - 1)

    def second_thought(
        self, digits: Sequence[int], used: int, advice: Advice
    ) -> tuple[Advice, Fraction]:
        """The fallback never goes back to an arm that it passed over. But it can begin again."""
        if advice.move is not None or not self.fallback:
            return advice, ZERO
        state = self.state(digits, used)
        again = self.fallback.numbers.at_least(self.fallback.of_states(state)[0])
        if (gain := again - self._picked(advice.arm, digits)) <= 0:
            return advice, ZERO
        return self._afresh(self.fallback, state, digits, used), gain

    def _afresh(
        self, fallback: Fallback, state: States, digits: Sequence[int], used: int
    ) -> Advice:
        way = fallback.best_way(state)
        detour = Detour(way, self._arm(digits, way.slot, state.digits[way.slot, 0]))
        return self._along(fallback, detour, digits, used)

    def _along(self, fallback: Fallback, on: Detour, digits: Sequence[int], used: int) -> Advice:
        while isinstance(step := fallback.next_move(on.way, digits[on.arm], used), Way):
            on = Detour(step, self._arm(digits, step.slot, UNTOUCHED))
        recalls = step is None and fallback.recalls and on.way.position is not None
        return Advice(self._best_arm(digits) if recalls else on.arm, step, on)

    def _best_arm(self, digits: Sequence[int]) -> int:
        return max(self.kind, key=lambda i: self._picked(i, digits))

    def _picked(self, arm: int, digits: Sequence[int]) -> Fraction:
        return self.space.tables.worth[self.kind[arm].first_node + digits[arm]]
