"""Every state of some jobs, from the grid.

That has states which cannot be reached, but is many times quicker than a list of the others.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import islice

import numpy as np

from checks.comparison import ZERO
from checks.processes import Place
from refimpl.errors import CheckFailedError
from refimpl.fast.arrays import UNDERFLOW, Floats
from refimpl.fast.optimum.every_state import may_be_best
from refimpl.fast.optimum.float_unit import around
from refimpl.fast.optimum.found import Found
from refimpl.fast.optimum.joint_states import Plays, Space, States
from refimpl.fast.optimum.next_play import Advice, Detour, Guide
from refimpl.fast.optimum.whole_grid import Grid
from refimpl.numbers import rounded_up


class JobsOnAGrid(Guide):
    """It advises the play that floats take for the best."""

    def __init__(self, space: Space, grid: Grid) -> None:
        super().__init__(space)
        if grid.unit != space.tables.unit:
            raise CheckFailedError("the grid and the tables of arms count in different units")
        self.states, self._rounding = grid.states, 2 * grid.rounding
        tables, axes = space.tables, iter(grid.listed)
        values, first, offsets = grid.values(), 0, []
        stride = values.shape[1]
        for kind, group in zip(tables.kinds, space.groups, strict=True):
            for copy, axis in enumerate(islice(axes, len(kind.members))):
                stride //= axis.nodes
                nodes = np.array([axis.number[u] for u in (*kind.places, Place("done"))]) * stride
                if copy < len(group):
                    offsets.append(nodes)
                else:  # the states leave out copies that there is no time to play
                    first += nodes[0]
        cells = np.array([first])
        for offset in reversed(offsets):
            cells = np.add.outer(cells, offset).reshape(-1)
        by_steps_used = values[::-1][: tables.last + 1].take(cells, axis=1)
        self._values = np.append(by_steps_used, 0.0)

    @property
    def bounds(self) -> tuple[Fraction, Fraction]:
        """Two exact numbers around the optimum."""
        return around(self._values[0], self._rounding, self.space.tables.unit)

    def candidates(self, states: States) -> Plays:
        """The plays that may be best."""
        return may_be_best(self.space, states, self._values.take, float(self._rounding))[1]

    def advice(self, digits: Sequence[int], used: int, detour: Detour | None) -> Advice:
        """It stops only where no job can end in time."""
        plays, worth = self._weighed(state := self.state(digits, used))
        if not len(worth):
            return Advice(0, None, None)
        slot, move = int(plays.slot[worth.argmax()]), int(plays.move[worth.argmax()])
        return Advice(self._arm(digits, slot, state.digits[slot, 0]), move, None)

    def found(self) -> Found:
        """Each play that is advised falls short of the best by at most twice the rounding."""
        tables = self.space.tables
        plays = sum(len(self.kind[arm].places) for arm in self.first_arms())

        def ends(worth: float) -> tuple[Fraction, Fraction]:
            error = (Fraction(worth) * self._rounding + Fraction(UNDERFLOW)) * (2 * plays + 1)
            low, high = max(Fraction(worth) - error, ZERO), Fraction(worth) + error
            return -rounded_up(-low * tables.floats.unit), rounded_up(high * tables.floats.unit)

        first, worth = self._weighed(self.space.unpack(self.space.start))
        each = zip(first.slot.tolist(), first.move.tolist(), worth.tolist(), strict=True)
        firsts = [(slot, move, *ends(value)) for slot, move, value in each]
        low, high = ends(worth.max(initial=0.0))
        return Found(low, high, self.states, self, firsts, is_exact=False, is_checkable=False)

    def _weighed(self, state: States) -> tuple[Plays, Floats]:
        space, plays = self.space, self.space.plays(state)
        ahead = self._values.take(space.following(state, plays))
        return plays, space.worth(space.tables.floats, state, plays, ahead)
