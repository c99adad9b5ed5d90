"""The two kinds of axis of ``whole_grid``, and a play along each."""

from bisect import bisect_right
from fractions import Fraction
from functools import cached_property

import numpy as np

from checks.comparison import ONE, ZERO
from refimpl.fast.arrays import Floats, Ints
from refimpl.fast.jumps import job_stages
from refimpl.fast.optimum.float_unit import largest_collectable
from refimpl.model.arms import BetaBernoulli, Job, Mdp
from refimpl.model.instance import Instance
from refimpl.numbers import ratio
from refimpl.paper.jobs_and_bandits import explored

_FEW_PULLS = 32
"""Up to so many pulls, a product of matrices is quickest."""


class Listed:
    """An arm with listed nodes, those with moves first. A move ends in some of the ``arrivals``.

    No policy can collect an amount above ``largest`` from it, so such amounts are left out.
    """

    def __init__(self, arm: Job | Mdp, instance: Instance) -> None:
        process, values = (job_stages(arm), {}) if isinstance(arm, Job) else explored(arm, instance)
        places = sorted(process.arcs, key=lambda u: not process.arcs[u])
        self.number = number = {u: k for k, u in enumerate(places)}
        self.nodes, self.root = len(places), number[process.root]
        self.largest = largest = largest_collectable(process, values, instance)
        worths = (values[u] if instance.picks_best else ZERO for u in places)
        self.values = [worth if worth <= largest else ZERO for worth in worths]
        moves = [(number[u], out) for u in places for out in process.arcs[u].values()]
        self.firsts = np.flatnonzero(np.diff([u for u, _ in moves], prepend=-1))
        arcs = [(m, arc) for m, (_, out) in enumerate(moves) for arc in out if arc.prob]
        self.ways = [
            (m, (a.time, number[a.to]), a.prob) for m, a in arcs if a.time <= instance.budget
        ]
        self.arrivals, self.moves = sorted({way for _, way, _ in self.ways}), len(moves)
        self.payments: dict[int, list[tuple[int, Fraction]]] = {}
        for m, arc in () if instance.picks_best else arcs:
            for step, reward in arc.rewards.items():
                if (amount := arc.prob * reward) <= largest:
                    self.payments.setdefault(step, []).append((m, amount))
        sums = (sum(len(a.rewards) + 2 for a in out) for _, out in moves)
        self.roundings = max(sums, default=0) + 4
        self.shortest = min((arc.time for _, arc in arcs), default=instance.budget + 1)

    @property
    def arcs_of_a_cell(self) -> int:
        """What its plays cost for each value in the grid. Sums cost a quarter of fetching."""
        return -(-(len(self.arrivals) * (4 + self.moves) // 4 + 2 * self.moves) // self.nodes)

    @cached_property
    def matrix(self) -> tuple[Floats, list[int], Ints, Ints]:
        """The chance of each arrival by move; and the arrivals' times, twice, and their nodes."""
        column = {arrival: k for k, arrival in enumerate(self.arrivals)}
        chances = np.zeros((self.moves, len(column)))
        for m, arrival, p in self.ways:
            chances[m, column[arrival]] += p.numerator / p.denominator
        times, nodes = np.array(self.arrivals, np.int64).reshape(-1, 2).T
        return chances, times.tolist(), times, nodes

    def play(self, block: Floats, left: int, rewards: Floats) -> None:
        """Raise the values with so many steps ``left``. This arm's axis is the third of four."""
        chances, ordered, times, nodes = self.matrix
        fit, (_, before, _, after) = bisect_right(ordered, left), block.shape
        ahead = block[left - times[:fit], :, nodes[:fit]].reshape(fit, before * after)
        worth = chances[:, :fit] @ ahead
        worth += rewards
        if self.moves > len(self.firsts):
            worth = np.maximum.reduceat(worth, self.firsts)
        best = block[left, :, : len(worth)]
        np.maximum(best, worth.reshape(-1, before, after).swapaxes(0, 1), out=best)


class Pull:
    """A Beta arm after so many pulls: its chances, and its ``mean`` in units, by successes."""

    def __init__(self, arm: BetaBernoulli, pulls: int, unit: Fraction) -> None:
        wins, total = np.arange(pulls + 1.0)[:, None], float(arm.alpha + arm.beta + pulls)
        self.win = (float(arm.alpha) + wins) / total
        self.lose = (float(arm.beta) + wins[::-1]) / total
        self.mean, self.matrix = self.win * ratio(ONE, unit), None
        if pulls < _FEW_PULLS:
            shape = pulls + 1, pulls + 2
            self.matrix = np.eye(*shape, 1) * self.win + np.eye(*shape) * self.lose

    def expected(self, ahead: Floats) -> Floats:
        """The mean of the values after one more pull. This arm's axis is the third of four."""
        if self.matrix is None:
            worth = ahead[:, :, 1:] * self.win
            worth += ahead[:, :, :-1] * self.lose
            return worth
        return (
            self.matrix @ ahead
            if ahead.shape[3] > 1
            else (ahead[..., 0] @ self.matrix.T)[..., None]
        )
