"""The optimum in floats, with an axis for each arm, and with no list of states.

There is a *block* of values for each way to share pulls among the Beta arms. Its axes are the steps
left, each Beta arm's successes, and each other arm's node. If all arms are Beta arms, the pulls fix
the time, and the first axis has one entry.

All numbers are built from ones that are not negative, by maxima, products and sums. So each
rounding changes a value by a small share of it, in whatever order the sums are taken.
"""

from fractions import Fraction
from functools import cached_property, lru_cache
from math import prod

import numpy as np

from checks.comparison import ONE, ZERO
from refimpl.fast.arrays import Floats
from refimpl.fast.jumps import is_knapsack
from refimpl.fast.optimum.float_unit import around
from refimpl.fast.optimum.grid_arms import Listed, Pull
from refimpl.fast.optimum.job_sets import values_by_sets
from refimpl.limits import checkpoint, current
from refimpl.model.arms import BetaBernoulli, Job
from refimpl.model.instance import Instance
from refimpl.numbers import ratio

_CALL = 10_000
"""Playing one arm on one block takes as long as this many arcs, however small the block is."""

_MOST_WORK, _MOST_CELLS = 60_000_000_000, 100_000_000
"""About a minute, and within 2 GB."""

_QUICK_WORK, _FEW_ARMS = 1_000_000_000, 12
"""Past both of these, a look-ahead mostly rules out enough states to be quicker."""

_KEPT = 2048
"""So many of the Beta arms' lists of chances are kept."""

_TAME = Fraction(10**100)

Pulls = tuple[int, ...]


class Grid:
    """``work`` counts arcs, and is zero if it is too much or the grid does not apply.

    Without preemption, it is only for jobs that cannot be cancelled, and it is not for a knapsack.
    Of equal Beta arms, an earlier one has at least the pulls of a later one.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance, self.levels = instance, list[list[Pulls]]()
        self.learners, self.listed = list[BetaBernoulli](), list[Listed]()
        self.states, self._across = 0, 1
        self._by_sets = all(isinstance(arm, Job) and not arm.cancel for arm, _ in instance.kinds)
        self._pull = lru_cache(_KEPT)(lambda i, pulls: Pull(self.learners[i], pulls, self.unit))
        self.work = self._list_blocks() if self._applies() and self._list_arms() else 0

    @cached_property
    def unit(self) -> Fraction:
        """The largest amount that can be collected. Values count in multiples of it."""
        amounts = [arm.largest for arm in self.listed]
        if any(self.instance.picks_best or self.instance.budget >= a.time for a in self.learners):
            amounts.append(ONE)
        return max(amounts, default=ZERO) or ONE

    def values(self) -> Floats:
        """The block of no pulls, by the steps left and the other arms' nodes."""
        if self._by_sets:
            return values_by_sets(self.listed, self.instance.budget, self.unit)
        later = dict[Pulls, Floats]()
        for done, level in enumerate(reversed(self.levels)):
            checkpoint(f"solving the grid: {len(self.levels) - done:,} rounds to go")
            later = {pulls: self._block(pulls, later) for pulls in level}
        return later.popitem()[1]

    def ends(self) -> tuple[Fraction, Fraction]:
        """Two numbers around the optimum."""
        start = 0
        for arm in self.listed:
            start = start * arm.nodes + arm.root
        return around(self.values()[-1, start], self.rounding, self.unit)

    @property
    def is_quickest(self) -> bool:
        """Whether no exact method is likely to be quicker."""
        return self.work <= _QUICK_WORK or len(self.instance.each_arm) <= _FEW_ARMS

    @property
    def digits(self) -> int:
        """How many digits the ends agree in, unless the optimum is too small for a float."""
        return len(str(int(1 / (3 * self.rounding)))) - 1

    @property
    def rounding(self) -> Fraction:
        """A bound on the relative error, with a factor of two to spare."""
        times = [arm.time for arm in self.learners] + [arm.shortest for arm in self.listed]
        each = max([12, *(arm.roundings for arm in self.listed)])
        plays = len(self.listed) if self._by_sets else self.instance.budget // min(times)
        return Fraction((plays + 2) * each, 2**52)

    def _applies(self) -> bool:
        if is_knapsack(self.instance) or not (self.instance.preemption or self._by_sets):
            return False
        arms = [arm for arm, _ in self.instance.kinds if isinstance(arm, BetaBernoulli)]
        return all(1 / _TAME < count < _TAME for arm in arms for count in (arm.alpha, arm.beta))

    def _list_arms(self) -> bool:
        """Give each arm its axis, and tell whether the memory allows that."""
        for arm, members in self.instance.kinds:
            checkpoint()
            if isinstance(arm, BetaBernoulli):
                self.learners += [arm] * min(len(members), self.instance.budget // arm.time + 1)
            else:
                self.listed += [own := Listed(arm, self.instance)] * len(members)
                self._across *= own.nodes ** len(members)
                if max(self._across, own.moves * len(own.arrivals)) > _MOST_CELLS:
                    return False
        return True

    def _list_blocks(self) -> int:
        """Their work; or zero, as soon as that or their memory is too much."""
        arcs, asked = sum(arm.arcs_of_a_cell for arm in self.listed), current().states
        level, work, held = [(0,) * len(self.learners)], 0, 0
        while level:
            checkpoint()
            self.levels.append(level)
            before, held, following = held, 0, set[Pulls]()
            for pulls in level:
                left = self._left(pulls)
                rows = left + 1 if self.listed else 1
                cells = rows * self._across * prod(n + 1 for n in pulls)
                calls = len(pulls) + (0 if self._by_sets else rows * len(self.listed))
                held, work = held + cells, work + cells * (arcs + 2 * len(pulls)) + calls * _CALL
                size = max(self.states + held, work // _CALL)
                if (size > asked if asked else work > _MOST_WORK) or before + held > _MOST_CELLS:
                    return 0
                following.update(more for _, _, more in self._pulled(pulls, left))
            self.states, level = self.states + held, list(following)
        return work

    def _left(self, pulls: Pulls) -> int:
        return self.instance.budget - sum(
            n * arm.time for n, arm in zip(pulls, self.learners, strict=True)
        )

    def _pulled(self, pulls: Pulls, left: int) -> list[tuple[int, int, Pulls]]:
        """Each run of equal arms with equal pulls that can be pulled, and the pulls after that."""
        runs, arms = list[tuple[int, int, Pulls]](), self.learners
        for i, (n, arm) in enumerate(zip(pulls, arms, strict=True)):
            if arm.time <= left and i and arm is arms[i - 1] and n == pulls[i - 1]:
                runs[-1] = runs[-1][0], i, runs[-1][2]
            elif arm.time <= left:
                runs.append((i, i, (*pulls[:i], n + 1, *pulls[i + 1 :])))
        return runs

    def _block(self, pulls: Pulls, later: dict[Pulls, Floats]) -> Floats:
        left, sizes = self._left(pulls), [n + 1 for n in pulls] + [arm.nodes for arm in self.listed]
        block = np.zeros((left + 1 if self.listed else 1, prod(sizes)))
        if block.size > _CALL:
            checkpoint()

        def along(values: Floats, i: int, size: int) -> Floats:
            return values.reshape(len(values), prod(sizes[:i]), size, -1)

        if picks := self.instance.picks_best:
            worths = [self._pull(i, n).mean for i, n in enumerate(pulls)]
            worths += [np.array([[ratio(x, self.unit)] for x in arm.values]) for arm in self.listed]
            for i, worth in enumerate(worths):
                np.maximum(own := along(block, i, sizes[i]), worth, out=own)
        for first, last, more in self._pulled(pulls, left):
            pull, size = self._pull(first, pulls[first]), sizes[first]
            worth = pull.expected(along(later[more], first, size + 1))
            if not picks:
                worth += pull.mean
            best = block[-len(worth) :].reshape(worth.shape)
            np.maximum(best, worth, out=best)
            for other in range(first + 1, last + 1):
                shape = -1, size, size ** (other - first - 1), size, prod(sizes[other + 1 :])
                np.maximum(own := best.reshape(shape), worth.reshape(shape).swapaxes(1, 3), out=own)
        if self.listed:
            axes = enumerate(self.listed, len(pulls))
            self._play_listed([along(block, i, arm.nodes) for i, arm in axes], left)
        return block

    def _play_listed(self, views: list[Floats], most_left: int) -> None:
        arms = [
            (a, view, np.zeros((a.moves, 1)))
            for a, view in zip(self.listed, views, strict=True)
            if a.moves
        ]
        for left in range(1, most_left + 1) if arms else ():
            if left % 16 == 0 or views[0][0].size > _CALL:
                checkpoint(f"solving the grid: {left:,} of {most_left:,} steps")
            for arm, view, rewards in arms:
                for move, amount in arm.payments.get(left, ()):
                    rewards[move] += ratio(amount, self.unit)
                arm.play(view, left, rewards)
