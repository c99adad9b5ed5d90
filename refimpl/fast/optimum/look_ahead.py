"""Look ahead only where it can matter, with the price bound above and the fallback below.

It keeps two numbers for each state that it has met: no policy earns more than ``upper``
from there, and one that it knows earns ``lower``. A play whose upper number is below its state's
lower one cannot be best, and is dropped for good.

A *round* goes forwards through the plays that are still in the running. It tries the waiting plays
of the states that it knew already. In a state that it opens, it tries only the play with the best
bound. Then it goes backwards, and brings both numbers up to date. What is too unlikely to matter
yet is put off. Once nothing is left to try, every best play is among those in the running.
"""

from bisect import insort
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from refimpl.errors import require_ordered
from refimpl.fast.arrays import Array, Floats, Ints
from refimpl.fast.optimum.fallback import Fallback
from refimpl.fast.optimum.joint_states import Plays, Space, States, distinct
from refimpl.fast.optimum.price_bound import PriceBound
from refimpl.limits import checkpoint

_START = 0
_PLAY = np.dtype(
    [("state", "i4"), ("slot", "i4"), ("move", "i4"), ("upper", "f8"), ("lower", "f8")], align=True
)
_VISIT, _MANY_ARMS = 12_000, 64
"""One time's states, however few, take as long as so many arcs; and again for so many arms."""

_FAINT = 1e-300
"""The least chance of a state that can be reached, so that zero means that it cannot."""


@dataclass
class _Level:
    """The states of one range of times with their ``numbers``, and the plays of those ``opened``.

    Each tried play has a ``reward``, and arcs with their ``play``, ``weight`` and state ``to``.
    """

    keys: Array
    numbers: Ints
    opened: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    waiting: Array = field(default_factory=lambda: np.zeros(0, _PLAY))
    tried: Array = field(default_factory=lambda: np.zeros(0, _PLAY))
    reward: Floats = field(default_factory=lambda: np.zeros(0))
    play: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    weight: Floats = field(default_factory=lambda: np.zeros(0))
    to: Ints = field(default_factory=lambda: np.zeros(0, np.int64))


class LookAhead:
    """States are numbered as they are met. ``work`` counts what has been done, in arcs followed.

    A state's ``roof`` is the least of the price bounds in ``ceilings``, and its ``floor`` the
    fallback's value. Plays are bounded by the first of those bounds. With ``every_first``, no first
    play is dropped, so that each gets its own two numbers.
    """

    def __init__(
        self, space: Space, ceilings: list[PriceBound], fallback: Fallback, every_first: bool
    ) -> None:
        self.space, self.ceilings, self.fallback = space, ceilings, fallback
        self.error = max(each.error for each in self.ceilings)
        self.slack = 2 * self.error
        self.levels, self.order = dict[int, _Level](), list[int]()
        self.count, self.work, self.rounds, self.complete = 0, 0, 0, False
        self.visits, self.keys = 0, np.zeros(1, space.dtype)
        self.upper, self.lower, self.roof, self.floor, self.chance = (np.zeros(1) for _ in range(5))
        self.closed = np.zeros(1, bool)
        self._number(space.start)
        self.every_first = every_first
        self.lower[_START] *= not every_first

    @property
    def ends(self) -> tuple[float, float]:
        """The lower and the upper number at the start."""
        low = self.levels[0].tried["lower"].max(initial=self.floor[_START])
        return float(low), float(self.upper[_START])

    @property
    def bounds(self) -> tuple[Fraction, Fraction]:
        """Two exact numbers around the optimum: the ``ends``, moved apart by their error."""
        low, high = map(Fraction, self.ends)
        slack, unit = Fraction(self.slack), self.space.tables.unit
        return (low - slack) * unit, (high + slack) * unit

    def first_uppers(self) -> dict[tuple[int, int], float]:
        """The upper number of each first play that was tried, by its arm's place and its move."""
        return {(slot, move): upper for _, slot, move, upper, _ in self.levels[0].tried.tolist()}

    @property
    def _spent(self) -> bool:
        work, states = self._limits
        return self.count > states if states else max(self.work, self.visits * _VISIT) > work

    def run(self, work: int, rounds: int | None, states: int | None) -> None:
        """Go on until ``complete``, or out of ``rounds``, or past ``states`` or else ``work``."""
        self._limits, share = (work, states), 1e-3
        while not (self.complete or self._spent or self.rounds == rounds):
            before, (low, high) = self.count, self.ends
            settled = (high - low <= 2 * self.slack and not self.every_first) or rounds is not None
            threshold = (
                0.0
                if settled or share < 1e-14
                else share * (high / 50 if self.every_first else high - low)
            )
            self.complete = self._forwards(threshold)
            for level in reversed(self.order):
                self._update(self.levels[level])
            self.rounds += 1
            share /= 1.5 if self.count > 2 * before else 4 if self.count > 1.3 * before else 30

    def candidates(self, states: States) -> Plays:
        """The tried plays that are in the running."""
        return self._tried(states, "upper", self.slack)

    def best_known(self, states: States) -> Plays:
        """One play for each state that was opened: the one with the best lower number."""
        plays = self._tried(states, "lower", 0.0)
        if self.every_first and not states.used.any():
            return plays
        return plays.only(np.unique(plays.state, return_index=True)[1])

    def _tried(self, states: States, end: str, slack: float) -> Plays:
        level = self.levels[int(states.keys[0] // self.space.level)]
        numbers = level.numbers[np.searchsorted(level.keys, states.keys)]
        position = np.full(self.count, -1, np.int32)
        position[numbers] = np.arange(len(numbers))
        tried = level.tried[position[level.tried["state"]] >= 0]
        tried = tried[tried[end] >= self.lower[tried["state"]] - slack]
        return Plays(position[tried["state"]].astype(np.int64), tried["slot"], tried["move"])

    def _forwards(self, threshold: float) -> bool:
        """One round's way forwards. It tells whether there was nothing left to try."""
        self.chance[:], self.chance[_START], nothing_left = 0.0, 1.0, True
        for number in self.order:  # which grows meanwhile, but only further on
            level = self.levels[number]
            checkpoint(f"looking ahead, round {self.rounds + 1}: {self.count:,} states")
            closed = level.numbers[self.closed[level.numbers] & (self.chance[level.numbers] > 0)]
            stakes = self._stakes(level.waiting["state"], level.waiting["upper"])
            nothing_left &= not len(closed) and not stakes.any()
            if not self._spent:
                self.visits += 1 + len(self.space.kind) // _MANY_ARMS
                due = stakes > threshold
                plays, level.waiting = level.waiting[due], level.waiting[~due]
                opening = closed[self._stakes(closed, self.upper[closed]) > threshold]
                self._try(level, np.concatenate([plays, *self._open(level, opening)]))
            self._pass_on(level)
        return nothing_left

    def _stakes(self, states: Ints, upper: Floats) -> Floats:
        """What could be gained at the start. It is zero only for what is out of the running."""
        chance, margin = self.chance[states], upper - self.lower[states] + self.slack
        return np.where((chance > 0) & (margin >= 0), chance * margin + _FAINT, 0.0)

    def _pass_on(self, level: _Level) -> None:
        """Each play in the running passes on its state's chance, or less if it is far behind."""
        state = level.tried["state"]
        gap = np.maximum(self.upper[state] - self.lower[state], 0.0) + self.slack
        stakes = self._stakes(state, level.tried["upper"])
        arcs = np.flatnonzero(stakes[level.play])
        flow = np.minimum(stakes / gap, 1.0)[level.play[arcs]] * level.weight[arcs]
        np.add.at(self.chance, level.to[arcs], flow + _FAINT)

    def _open(self, level: _Level, opening: Ints) -> Iterator[Array]:
        """Bound every play. The best of each state is to be tried, and the others wait."""
        waiting = [level.waiting]
        for run, states in self.space.chunks(self.keys[opening]):
            if self._spent:
                break
            plays, numbers = self.space.plays(states), opening[run]
            upper = self.ceilings[0].of_plays(states, plays)
            found = np.zeros(len(upper), _PLAY)
            found["state"], found["slot"], found["move"] = numbers[plays.state], *plays[1:]
            found["upper"] = np.minimum(upper, self.roof[found["state"]])
            top = np.full(len(numbers), -np.inf)
            np.maximum.at(top, plays.state, upper)
            leaders = np.flatnonzero(upper == top[plays.state])
            leaders = leaders[np.unique(plays.state[leaders], return_index=True)[1]]
            if self.every_first and not states.used.any():
                leaders = np.arange(len(upper))
            others = upper >= self.lower[found["state"]] - self.slack
            others[leaders] = False
            waiting.append(found[others])
            self.closed[numbers] = False
            self.upper[numbers] = np.clip(top, self.lower[numbers], self.roof[numbers])
            level.opened = np.append(level.opened, numbers)
            self.work += (
                len(upper) * self.space.tables.widest + len(numbers) * self.ceilings[0].cost
            )
            yield found[leaders]
        level.waiting = np.concatenate(waiting)

    def _try(self, level: _Level, plays: Array) -> None:
        """Follow plays to the states that they reach."""
        if not len(plays):
            return
        tables, used = self.space.tables, self.keys[plays["state"]] // self.space.step
        slots, moves, keys = plays["slot"].astype(np.int64), plays["move"].astype(np.int64), []
        for run, states in self.space.chunks(self.keys[plays["state"]], every_play=False):
            own = Plays(np.arange(len(states.keys)), slots[run], moves[run])
            keys.append(self.space.following(states, own))
        following = np.concatenate(keys, axis=1)
        arc, play = np.nonzero(following != self.space.end)
        level.play = np.append(level.play, play + len(level.tried))
        level.weight = np.append(level.weight, tables.floats.weight[arc, moves[play]])
        level.to = np.append(level.to, self._number(following[arc, play]))
        level.tried = np.append(level.tried, plays)
        rewards = tables.rewards(tables.floats, moves, used.astype(np.int64))
        level.reward = np.append(level.reward, rewards)
        self.work += len(plays) * self.space.key_cost + 4 * len(play)

    def _number(self, keys: Array) -> Ints:
        """The numbers of these states. Those that are new get their first two numbers."""
        known = distinct(keys)
        numbers, first = np.zeros(len(known), np.int64), self.count
        for number, run in self.space.by_level(known):
            if number not in self.levels:
                self.levels[number] = _Level(known[:0], numbers[:0])
                insort(self.order, number)
            level, mine = self.levels[number], known[run]
            spots = np.searchsorted(level.keys, mine)
            new = np.searchsorted(level.keys, mine, "right") == spots
            numbers[run][~new] = level.numbers[spots[~new]]
            if added := int(new.sum()):
                numbers[run][new] = fresh = np.arange(self.count, self.count + added)
                level.keys = np.insert(level.keys, spots[new], mine[new])
                level.numbers = np.insert(level.numbers, spots[new], fresh)
                self.count += added
            self.work += 300 + len(level.keys) // 16
        self._meet(known[numbers >= first], first)
        found: Ints = numbers[np.searchsorted(known, keys)]
        return found

    def _meet(self, keys: Array, first: int) -> None:
        if self.count > len(self.keys):
            for name in ("keys", "upper", "lower", "roof", "floor", "chance", "closed"):
                old = getattr(self, name)
                setattr(self, name, np.append(old, np.zeros(self.count, old.dtype)))
        new = slice(first, self.count)
        self.keys[new], self.closed[new] = keys, True
        for run, states in self.space.chunks(keys, every_play=False):
            self.roof[new][run] = self.upper[new][run] = np.min(
                [each.of_states(states) for each in self.ceilings], axis=0
            )
            self.floor[new][run] = self.lower[new][run] = self.fallback.of_states(states)
        self.work += len(keys) * (self.space.key_cost + 4 * len(self.ceilings))
        if len(keys):
            self._require_ordered(first + int((self.floor[new] - self.roof[new]).argmax()))

    def _require_ordered(self, state: int) -> None:
        """Bounds that cross would drop the best plays, and the rest would pass for optimal."""
        unit = self.space.tables.unit
        lower, upper = Fraction(self.floor[state]), Fraction(self.roof[state] + self.slack)
        require_ordered(lower * unit, upper * unit, "a state of the look-ahead")

    def _update(self, level: _Level) -> None:
        """Bellman's equations for both numbers, over the plays that have been tried."""
        tried, waiting = level.tried, level.waiting
        for end, values in (("lower", self.lower), ("upper", self.upper)):
            ahead = np.bincount(level.play, level.weight * values[level.to], len(tried))
            tried[end] = worth = np.minimum(level.reward + ahead, self.roof[tried["state"]])
            values[level.opened] = self.floor[level.opened]
            np.maximum.at(values, tried["state"], worth)
        self.lower[_START] *= not self.every_first
        level.waiting = waiting = waiting[
            waiting["upper"] >= self.lower[waiting["state"]] - self.slack
        ]
        np.maximum.at(self.upper, waiting["state"], waiting["upper"])
        self.work += 3000 + (len(level.to) + len(waiting) + len(level.keys)) // 2
