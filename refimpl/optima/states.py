"""Joint states as integers, a whole time step in one array.

A state's digits are the arms' nodes. Equal arms keep their digits sorted, so states that differ
only in which of them stands where are one state.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from refimpl.limits import allow_states, checkpoint, current
from refimpl.model.instance import Instance
from refimpl.optima.tables import UNTOUCHED, ArmTable, Bigs, Ints

ARRAY_STATES = 10_000_000
"""The default limit; a tenth of it where a state does not fit in 64 bits."""

_CHUNK = 1 << 21
"""The most digits that are unpacked at once."""


class Fan(NamedTuple):
    """The plays of one arm: states fan out to moves, and moves to arcs and successor ``keys``."""

    kind: int
    states: Ints
    first_move: Ints
    moves: Ints
    first_arc: Ints
    arcs: Ints
    keys: Bigs


class Space:
    """The joint states of an instance."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.tables = [ArmTable(arm, instance) for arm, _ in instance.kinds]
        self.slots: list[tuple[int, range]] = []
        for kind, (_, members) in enumerate(instance.kinds):
            # At most one arm is touched a step, so further copies can make no difference.
            group = range(len(self.slots), len(self.slots) + min(len(members), instance.budget + 1))
            self.slots += [(kind, group)] * len(group)
        self.radices = [self.tables[kind].gone + 1 for kind, _ in self.slots]
        strides = [1]
        for radix in self.radices:
            strides.append(strides[-1] * radix)
        self.dtype = np.dtype(np.int64 if strides[-1] < 2**62 else object)
        self.strides = np.array(strides[:-1], self.dtype)
        self.limit = ARRAY_STATES // (10 if self.dtype.hasobject else 1)
        self.last = instance.budget if instance.picks_best else instance.budget - 1

    def chunks(self, keys: Bigs) -> Iterator[Ints]:
        """The digits of consecutive runs of states: a row for each arm."""
        size = max(_CHUNK // len(self.slots), 1)
        for begin in range(0, len(keys), size):
            rest, rows = keys[begin : begin + size], []
            for radix in self.radices:
                rows.append((rest % radix).astype(np.int64))
                rest = rest // radix
            yield np.array(rows)

    def fans(self, digits: Ints) -> Iterator[Fan]:
        """Every play from these states, arm by arm."""
        idle = digits
        if not self.instance.preemption:
            idle = np.where(digits == UNTOUCHED, UNTOUCHED, np.array(self.radices)[:, None] - 1)
        base = self.strides @ idle
        for slot, (kind, group) in enumerate(self.slots):
            checkpoint()
            table, node = self.tables[kind], digits[slot]
            playable = table.first_move[node + 1] > table.first_move[node]
            if slot > group.start:
                playable &= node != digits[slot - 1]
            if not len(states := np.flatnonzero(playable)):
                continue
            owner, moves, first_move = _spread(table.first_move, node[states])
            mover, arcs, first_arc = _spread(table.first_arc, moves)
            origin = states[owner[mover]]
            before = idle[group.start : group.stop, origin]
            moved = before.copy()
            moved[slot - group.start] = table.target[arcs]
            _sort_after_change(moved, slot - group.start)
            keys = base[origin] + self.strides[group.start : group.stop] @ (moved - before)
            yield Fan(kind, states, first_move, moves, first_arc, arcs, keys)

    def reachable(self) -> list[Bigs]:
        """The sorted states, by the number of steps used so far."""
        levels: list[list[Bigs]] = [
            [np.zeros(int(t == 0), self.dtype)] for t in range(self.last + 1)
        ]
        done = held = 0
        for used in range(self.last + 1):
            held -= sum(map(len, levels[used])) if used else 0
            done += self._merge(levels[used])
            allow_states(done, "the optimum", self.limit)
            checkpoint(
                f"finding the states: step {used} of {self.instance.budget}, {done:,} so far"
            )
            for digits in self.chunks(levels[used][0]) if used < self.last else ():
                for fan in self.fans(digits):
                    held += self._file(fan, levels, used)
                    if held > 3 * (current().states or self.limit):
                        held = sum(map(self._merge, levels[used + 1 :]))
                        allow_states(done + held, "the optimum", self.limit)
        return [level[0] for level in levels]

    def _file(self, fan: Fan, levels: list[list[Bigs]], used: int) -> int:
        table = self.tables[fan.kind]
        times, filed = table.time[fan.arcs], 0
        for time in table.times:
            if used + time <= self.last:
                levels[used + time].append(fan.keys[times == time])
                filed += len(levels[used + time][-1])
        return filed

    def _merge(self, parts: list[Bigs]) -> int:
        """Replace the parts by one sorted array without repeats, and return its length."""
        keys = np.concatenate(parts)
        if self.dtype.hasobject:
            keys = np.array(sorted(set(keys.tolist())), object)
        elif len(keys):
            keys.sort()
            keys = keys[np.append(True, keys[1:] != keys[:-1])]
        parts[:] = [keys]
        return len(keys)


def _spread(first: Ints, parents: Ints) -> tuple[Ints, Ints, Ints]:
    """All children of ``parents``: the parent's position, the child, and where each run begins."""
    counts = first[parents + 1] - first[parents]
    begins = np.cumsum(counts) - counts
    owner = np.repeat(np.arange(len(parents)), counts)
    return owner, np.arange(len(owner)) + (first[parents] - begins)[owner], begins


def _sort_after_change(rows: Ints, changed: int) -> None:
    """Sort each column again after one row changed: bubble up from there, then down."""
    for k in [*range(changed, len(rows) - 1), *range(changed - 1, -1, -1)]:
        low = np.minimum(rows[k], rows[k + 1])
        np.maximum(rows[k], rows[k + 1], out=rows[k + 1])
        rows[k] = low
