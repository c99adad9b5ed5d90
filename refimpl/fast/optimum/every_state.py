"""Bellman's equations in floats on every state, to learn which plays may be best."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from refimpl.fast.arrays import UNDERFLOW, Array, Floats
from refimpl.fast.optimum.float_unit import around
from refimpl.fast.optimum.frontier import frontier_of
from refimpl.fast.optimum.joint_states import Plays, Space, States, positions
from refimpl.limits import checkpoint, too_many_states

_DIRECT = 1 << 24
"""With up to this many possible states, one is found by a table and not by bisection."""

_UNCLEAR = -1

_LEVEL = 200
"""Going through the states of one time takes as long as this many, however few they are."""


class Sweep:
    """``keys`` are the states that can be reached, as integers, in order.

    Mostly one play is clearly best, and is kept. Where rounding leaves several in the running, or
    none is worth making, the plays are weighed again on demand.
    """

    def __init__(self, space: Space, limit: int, patient: bool) -> None:
        self.space = space
        self.keys, levels = reachable(space, limit, patient)
        self._values = np.zeros(len(self.keys))
        self._slots = np.zeros(len(self.keys), np.int16)
        self._moves = np.full(len(self.keys), _UNCLEAR, np.int32)
        self._positions = None
        if space.end < min(_DIRECT, 1000 * len(self.keys)):
            self._positions = np.zeros(space.end + 1, np.int32)
            self._positions[self.keys] = np.arange(len(self.keys))
        for level in reversed(levels):
            checkpoint(f"solving the states: {level.stop:,} to go")
            for run, states in space.chunks(self.keys[level]):
                self._values[level][run], plays = self._bellman(states)
                clear = plays.only(np.bincount(plays.state)[plays.state] == 1)
                self._slots[level][run][clear.state] = clear.slot
                self._moves[level][run][clear.state] = clear.move

    @property
    def bounds(self) -> tuple[Fraction, Fraction]:
        """Two exact numbers around the optimum."""
        tables = self.space.tables
        return around(self._values[0], Fraction(tables.rounding), tables.unit)

    def candidates(self, states: States) -> Plays:
        """The plays that may be best."""
        spots = self._find(states.keys)
        plays = Plays(
            np.arange(len(spots)), *(x[spots].astype(np.int64) for x in (self._slots, self._moves))
        )
        if not len(unclear := np.flatnonzero(plays.move == _UNCLEAR)):
            return plays
        _, more = self._bellman(self.space.unpack(states.keys[unclear]))
        more = more._replace(state=unclear[more.state])
        return Plays(*map(np.append, plays.only(plays.move != _UNCLEAR), more))

    def _bellman(self, states: States) -> tuple[Floats, Plays]:
        rounding = self.space.tables.rounding
        return may_be_best(
            self.space, states, lambda keys: self._values[self._find(keys)], rounding
        )

    def _find(self, keys: Array) -> Array:
        return positions(self.keys, keys) if self._positions is None else self._positions[keys]


def may_be_best(
    space: Space, states: States, value: Callable[[Array], Floats], rounding: float
) -> tuple[Floats, Plays]:
    """The states' values, and the plays that are within the ``rounding`` of them."""
    plays, floats = space.plays(states), space.tables.floats
    worth = space.worth(floats, states, plays, value(space.following(states, plays)))
    best = space.picked(states, floats)
    np.maximum.at(best, plays.state, worth)
    least = best * (1 - 2 * rounding) - UNDERFLOW
    return best, plays.only(np.flatnonzero(worth >= least[plays.state]))


def reachable(space: Space, limit: int, patient: bool) -> tuple[Array, list[slice]]:
    """Unless it is ``patient``, it gives up as soon as the states to come look like too many."""
    frontier, found, levels, count = frontier_of(space), [], list[slice](), 0
    for keys in frontier:
        found.append(keys)
        levels.append(slice(count, count := count + len(keys)))
        checkpoint(f"finding the states: {count:,} so far")
        if (
            not patient
            and count + len(keys) * int((space.end - keys[0]) // space.level) // 2 > limit
        ):
            raise too_many_states("the optimum", limit, weighted=True)
        for chunk, (_, states) in enumerate(space.chunks(keys)):
            waiting = len(frontier) if chunk % 16 == 15 else 0
            if max(count + waiting, _LEVEL * (len(levels) - _LEVEL)) > limit:
                raise too_many_states("the optimum", limit, weighted=count + waiting <= limit)
            frontier.add(space.following(states, space.plays(states)))
    return np.concatenate([*found, np.array([space.end], space.dtype)]), levels
