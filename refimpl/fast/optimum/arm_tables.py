"""All kinds of arm in one set of arrays: nodes have moves, and moves have arcs.

Only the nodes where something can be decided are kept, as in ``refimpl.fast.jumps``. A table of
arcs has a column for each move, and is filled up with arcs that have no chance and never arrive. A
reward that is paid before its transition ends gets such an arc of its own.
"""

from collections.abc import Callable, Iterator, Set
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm
from typing import Any, NamedTuple

import numpy as np

from checks.comparison import ONE, ZERO
from checks.processes import Arc, Place, Process, Reach
from refimpl.fast.arrays import UNDERFLOW, Array, Ints
from refimpl.fast.jumps import allowed_reach, job_stages
from refimpl.fast.optimum.float_unit import largest_collectable
from refimpl.fast.optimum.likely_nodes import cut_down
from refimpl.limits import allow_nodes, allow_pairs, checkpoint
from refimpl.model.arms import BetaBernoulli, Job
from refimpl.model.instance import Instance
from refimpl.numbers import ratio, rounded_up
from refimpl.paper.jobs_and_bandits import explored

UNTOUCHED = 0


class Kind(NamedTuple):
    """Equal arms. Their nodes are numbered by position in ``places``, and then comes ``gone``.

    Node 0 is the root before any play; an arm that comes back to its root has another number there.
    Only an arm that was cut down has nodes that are ``settled``.
    """

    members: tuple[int, ...]
    places: list[Place]
    first_node: int
    process: Process
    settled: Set[Place] = frozenset()

    @property
    def gone(self) -> int:
        """The number of the node of an arm that is finished or abandoned."""
        return len(self.places)

    @property
    def nodes(self) -> range:
        """The numbers of its nodes in the tables."""
        return range(self.first_node, self.first_node + self.gone + 1)


class Arithmetic(NamedTuple):
    """The chances and rewards in one arithmetic. A value v stands for v·``unit``.

    ``weight`` and ``paid`` are by arc, ``reward`` by move, and ``worth`` by node. In integers, the
    weights are multiplied by their move's ``denominator``, and the unit is so small that dividing
    by it never leaves a remainder. In floats, a value may be off by the share ``rounding``.
    """

    weight: Array
    paid: Array
    reward: Array
    worth: Array
    denominator: Array | None
    unit: Fraction
    rounding: float = 0.0

    def at_least(self, value: Any) -> Fraction:
        """What a value stands for; or in floats, a short decimal that is surely not above that."""
        if self.denominator is not None:
            return int(value) * self.unit
        least = Fraction(value) * (1 - 4 * Fraction(self.rounding)) - Fraction(UNDERFLOW)
        return -rounded_up(-max(least, ZERO) * self.unit)

    def expected(self, moves: Ints, ahead: Array) -> Array:
        """The mean of what lies ``ahead`` of each move, which has a row for each arc."""
        sums: Array = (ahead * self.weight.take(moves, axis=1)).sum(axis=-2)
        return sums if self.denominator is None else sums // self.denominator[moves]


class _Row(NamedTuple):
    prob: Fraction
    paid: Fraction
    time: int
    target: int


class Tables:
    """``budget`` is cut to the steps that the arms can use. If they need no more, they ``all_fit``.

    Nothing more can happen once more than ``last`` steps are used. ``worth`` is what picking a node
    earns, which is zero unless the objective is pick-best. An arm that is ``started`` stands on its
    root as if it had come back there, which is its node 1.

    With ``cut_to``, each kind of Beta arm has only about so many nodes. The true optimum is then
    less than ``loss`` above that of these arms, and they have no ``integers``.

    No reward and no worth in the tables is above ``unit``, which ``float_unit`` describes.
    """

    def __init__(self, instance: Instance, started: int | None, cut_to: int | None = None) -> None:
        self.is_cut, self.loss, self.longest = cut_to is not None, ZERO, 0
        self.instance, self.started, self.kinds = instance, started, list[Kind]()
        self.actions, self.worth = list[str](), list[Fraction]()
        self.arcs: list[list[_Row]] = []
        self._denominators: list[int] = []
        first_move, earliest, needed, largest = [0], [], 0, ZERO
        for arm, members in instance.kinds:
            checkpoint("reducing the arms")
            settled: Set[Place] = frozenset()
            if cut_to and isinstance(arm, BetaBernoulli):
                process, values, first, settled, loss = cut_down(arm, instance, cut_to)
                found, self.loss = Reach(first, instance.budget, 0), self.loss + loss * len(members)
            else:
                process, values = (
                    (job_stages(arm), {}) if isinstance(arm, Job) else explored(arm, instance)
                )
                found = allowed_reach(process, instance.budget + instance.picks_best)
            largest = max(largest, largest_collectable(process, values, instance))
            if started in members:
                later = {u: first for u, first in found.earliest.items() if u != process.root}
                found = found._replace(earliest={process.root: 0} | later)
            places = [process.root, *found.earliest]
            if instance.picks_best:
                places += [u for u, actions in process.arcs.items() if not actions]
            self.kinds.append(Kind(members, places, len(self.worth), process, settled))
            self.worth += [values[u] if instance.picks_best else ZERO for u in places] + [ZERO]
            for u, count in self._add_moves(process, places):
                first_move.append(len(self.arcs))
                earliest += [found.earliest.get(u, 0) if u else 0] * count
            first_move.append(len(self.arcs))
            self._denominators.append(found.denominator)
            needed += len(members) * (found.longest + (found.longest >= instance.budget))
            self.longest = max(self.longest, found.longest)
            allow_nodes(len(self.worth), 1)
        self.all_fit = needed <= instance.budget and not instance.picks_best
        self.budget = min(instance.budget, needed)
        self.first_move = np.array(first_move, np.int64)
        self.node = np.repeat(np.arange(len(self.worth)), np.diff(first_move))
        self.root = np.array([kind.first_node for kind in self.kinds for _ in kind.nodes])
        self.earliest = np.array(earliest, np.int64)
        self._fill_arrays()
        self._drop_amounts_above(largest)
        self.unit = largest or ONE

    def _drop_amounts_above(self, largest: Fraction) -> None:
        """No policy can collect these amounts. Their arcs stay, as they do for the checker."""
        self.worth = [worth if worth <= largest else ZERO for worth in self.worth]
        for rows in self.arcs:
            for position, row in enumerate(rows):
                if row.paid and row.paid > largest:
                    rows[position] = row._replace(paid=ZERO)

    def _add_moves(self, arm: Process, places: list[Place]) -> Iterator[tuple[Place | None, int]]:
        digits = {u: digit for digit, u in enumerate(places) if digit}

        def rows(arc: Arc) -> Iterator[_Row]:
            paid = {} if self.instance.picks_best else arc.rewards
            paid = {step: arc.prob * reward for step, reward in paid.items() if reward}
            yield _Row(
                arc.prob, paid.get(arc.time, ZERO), arc.time, digits.get(arc.to, len(places))
            )
            yield from (_Row(ZERO, r, k, len(places)) for k, r in paid.items() if k < arc.time)

        for digit, u in enumerate(places):
            for action, out in arm.arcs[u].items():
                self.actions.append(action)
                self.arcs.append([row for arc in out if arc.prob for row in rows(arc)])
            yield u if digit else None, len(arm.arcs[u])

    def _fill_arrays(self) -> None:
        never = self.budget + 1
        self.widest = max(map(len, self.arcs), default=1)
        allow_pairs(len(self.arcs), "actions", self.widest, "outcomes")
        self.target = self._by_arc(lambda row: row.target, 0, np.int64)
        self.due = self._by_arc(lambda row: min(row.time, never) if row.paid else 0, 0, np.int64)
        self.time = self._by_arc(lambda r: min(r.time, never) if r.prob else never, never, np.int64)
        self.slowest = self.due.max(axis=0)
        self.soonest = np.minimum(self.time, np.where(self.due, self.due, never)).min(axis=0)
        self.shortest = int(self.time.min(initial=never))
        self.most_plays = self.budget // self.shortest + 2
        unpaid = 0 if self.instance.picks_best else int(self.soonest.min(initial=self.budget))
        self.last = self.budget - unpaid

    def _by_arc(self, entry: Callable[[_Row], object], filler: object, dtype: type) -> Array:
        table: Array = np.full((len(self.arcs), self.widest), filler, dtype)
        listed = np.arange(self.widest) < np.array(list(map(len, self.arcs)))[:, None]
        table[listed] = [entry(row) for move in self.arcs for row in move]
        return np.ascontiguousarray(table.T)

    @cached_property
    def heights(self) -> Ints:
        """Each node is higher than those that it leads to, with two exceptions.

        One that leads only to itself, or to nodes with no move, may have 0. Any other that can
        reach a cycle has the number of nodes.
        """
        count, playable = len(self.worth), np.diff(self.first_move) > 0
        targets = self.target + self.root[self.node]
        arc, move = np.nonzero((self.time <= self.last) & playable[targets])
        edges = np.unique(self.node[move] * count + targets[arc, move])
        onward, sources = [0] * count, [list[int]() for _ in range(count)]
        for u, v in zip((edges // count).tolist(), (edges % count).tolist(), strict=True):
            onward[u] += 1
            sources[v].append(u)
        loops = {u for u in range(count) if onward[u] == 1 and u in sources[u]}
        heights = [0 if u in loops else count if onward[u] else 1 for u in range(count)]
        for v in (
            known := sorted(
                (u for u in range(count) if heights[u] < count), key=heights.__getitem__
            )
        ):
            for u in sources[v]:
                onward[u] -= 1
                if not onward[u] and u != v:
                    heights[u] = heights[v] + 1
                    known.append(u)
        return np.array(heights)

    def cells(self, nodes: range | None = None) -> int:
        """The arcs of some nodes or of all, each counted at every time that it can be followed."""
        moves = slice(*self.first_move[[nodes.start, nodes.stop]]) if nodes else slice(None)
        return int(np.maximum(self.last + 1 - self.earliest[moves], 0).sum()) * self.widest

    def rewards(self, numbers: Arithmetic, moves: Ints, used: Ints) -> Array:
        """What moves pay within the budget, if so many steps are ``used`` before them."""
        rewards: Array = numbers.reward[moves]
        if len(late := np.flatnonzero(used + self.slowest[moves] > self.budget)):
            pays = used[late] + self.due.take(moves[late], axis=1) <= self.budget
            rewards[late] = (numbers.paid.take(moves[late], axis=1) * pays).sum(axis=0)
        return rewards

    @cached_property
    def floats(self) -> Arithmetic:
        """In multiples of ``unit``. Each is the float nearest to the true number."""
        unit = self.unit
        weight = self._by_arc(lambda row: row.prob.numerator / row.prob.denominator, 0.0, float)
        paid = self._by_arc(lambda row: ratio(row.paid, unit), 0.0, float)
        worth = np.array([ratio(worth, unit) for worth in self.worth])
        return Arithmetic(weight, paid, paid.sum(axis=0), worth, None, unit, self.rounding)

    @cached_property
    def integers(self) -> Arithmetic:
        """A run's chance is a product over the arms, and over its plays: each gives a scale."""
        denominators = [lcm(*(row.prob.denominator for row in move)) for move in self.arcs]
        plays, scale = self.budget // self.shortest + 1, 1
        for kind, denominator in zip(self.kinds, self._denominators, strict=True):
            scale *= denominator ** min(len(kind.members), plays)
        scale = gcd(scale, pow(lcm(*denominators), plays, scale))
        amounts = [*self.worth, *(row.paid for move in self.arcs for row in move)]
        scale *= lcm(*{amount.denominator for amount in amounts})
        common = np.array(denominators, object)
        weight = self._by_arc(lambda row: row.prob.numerator, 0, object) * common
        weight //= self._by_arc(lambda row: row.prob.denominator, 1, object)
        paid = self._by_arc(lambda row: _whole(row.paid, scale), 0, object)
        worth = np.array([_whole(worth, scale) for worth in self.worth], object)
        return Arithmetic(weight, paid, paid.sum(axis=0), worth, common, Fraction(1, scale))

    @property
    def rounding(self) -> float:
        """A bound on the relative error of a value in floats, with a factor of two to spare.

        A value is built from numbers that are not negative, by maxima, products and sums. Each play
        adds one rounding for each of its arcs, and three more; and only so many plays fit.
        """
        return self.most_plays * (self.widest + 4) * 2.0**-52


def _whole(number: Fraction, scale: int) -> int:
    return number.numerator * scale // number.denominator
