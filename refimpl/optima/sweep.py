"""The fast dynamic program: Bellman's equations on arrays of integers.

With k steps left, a value is multiplied by ``unit``·``base``^k, which makes it an integer.
A time step's values are dropped as soon as no transition can reach it.
"""

from fractions import Fraction
from math import lcm

import numpy as np

from refimpl.limits import checkpoint
from refimpl.model.instance import Instance
from refimpl.optima.states import Fan, Space
from refimpl.optima.tables import ArmTable, Bigs, Ints


def sweep(instance: Instance) -> tuple[Fraction, int]:
    """The optimum, and the number of states that it took."""
    return _Sweep(instance).run()


class _Sweep:
    def __init__(self, instance: Instance) -> None:
        self.budget, self.picks = instance.budget, instance.picks_best
        self.space = Space(instance)
        self.levels = self.space.reachable()
        tables = self.space.tables
        arcs = [arc for table in tables for arc in table.arcs]
        amounts = [r for arc in arcs for r in arc.rewards.values()]
        amounts += [worth for table in tables for worth in table.worth]
        self.base = lcm(*{arc.prob.denominator for arc in arcs})
        self.unit = lcm(*{amount.denominator for amount in amounts})
        self.weights = [self._weights(table) for table in tables]
        self.rewards = [
            _scaled([t.reward(m, self.budget) for m in range(len(t.moves))], self.unit * self.base)
            for t in tables
        ]
        self.worth = [_scaled(table.worth, self.unit) for table in tables]
        self.values: dict[int, Bigs] = {}

    def run(self) -> tuple[Fraction, int]:
        reach = max(
            (t for table in self.space.tables for t in table.times if t <= self.budget), default=1
        )
        for used in range(self.space.last, -1, -1):
            checkpoint(f"solving the states: {self.budget - used} of {self.budget} steps")
            parts = [self._best(digits, used) for digits in self.space.chunks(self.levels[used])]
            self.values[used] = np.concatenate([np.zeros(0, object), *parts])
            self.values.pop(used + reach, None)
        optimum = Fraction(self.values[0][0], self.unit * self.base**self.budget)
        return optimum, sum(map(len, self.levels))

    def _best(self, digits: Ints, used: int) -> Bigs:
        """Bellman's equation for a run of states."""
        left = self.budget - used
        best = np.zeros(digits.shape[1], object)
        if self.picks:
            for (kind, _), nodes in zip(self.space.slots, digits, strict=True):
                np.maximum(best, self.worth[kind][nodes], out=best)
            best *= self.base**left
        for fan in self.space.fans(digits) if left else ():
            worth = self._ahead(fan, used) + self._rewards(fan, left)
            if len(worth) > len(fan.states):
                worth = np.maximum.reduceat(worth, fan.first_move)
            best[fan.states] = np.maximum(best[fan.states], worth)
        return best

    def _ahead(self, fan: Fan, used: int) -> Bigs:
        """Σ p·V over each move's successors."""
        table = self.space.tables[fan.kind]
        times = table.time[fan.arcs]
        ahead = np.zeros(len(fan.arcs), object)
        for time in table.times:
            if used + time in self.values:
                mine = np.flatnonzero(times == time) if len(table.times) > 1 else slice(None)
                found = np.searchsorted(self.levels[used + time], fan.keys[mine])
                ahead[mine] = (
                    self.values[used + time][found] * self.weights[fan.kind][fan.arcs[mine]]
                )
        return np.add.reduceat(ahead, fan.first_arc)

    def _rewards(self, fan: Fan, left: int) -> Bigs:
        table = self.space.tables[fan.kind]
        rewards = self.rewards[fan.kind].copy()
        made = np.flatnonzero(np.bincount(fan.moves))
        cut = made[table.longest[made] > left]
        rewards[cut] = _scaled([table.reward(m, left) for m in cut.tolist()], self.unit * self.base)
        rewards[made] *= self.base ** (left - 1)
        return rewards[fan.moves]

    def _weights(self, table: ArmTable) -> Bigs:
        powers = {time: self.base**time for time in table.times}
        pairs = zip(table.arcs, table.time.tolist(), strict=True)
        return np.array(
            [a.prob.numerator * powers[t] // a.prob.denominator for a, t in pairs], object
        )


def _scaled(numbers: list[Fraction], scale: int) -> Bigs:
    return np.array([x.numerator * scale // x.denominator for x in numbers], object)
