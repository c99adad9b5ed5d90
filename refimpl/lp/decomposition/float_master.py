"""Column generation in floats. It ends with a basis for the exact master to start from."""

from collections.abc import Sequence
from functools import partial
from itertools import accumulate

import numpy as np

from refimpl.limits import checkpoint
from refimpl.lp.decomposition.float_pricing import FloatPricer, Floats, Plans
from refimpl.lp.decomposition.graph import START, Graph
from refimpl.lp.decomposition.master import Box, Column, master_rows, trade_columns
from refimpl.lp.floats import Entries, FloatProgram

_GAIN = 1e-11
"""A plan must gain this much, relative to the largest reward, to be worth adding."""

_SCALE = 1e3
"""The objective is multiplied by this, which makes the solver's fixed tolerance finer."""

_SMOOTHING = (0.8, 0.4, 0.0)
"""Weights of the best prices so far against the master's. Each is tried until one finds a plan."""

_MAX_ROUNDS = 5_000
_LONG = 16
_BOX_GAP, _BOX_RADIUS = 1e-6, 1e-5
"""From this budget on, the prices are smoothed; and once the gap is this small, boxed in."""


class FloatMaster:
    """``columns`` are the plans. ``centre`` is the best prices yet, and ``upper`` their bound."""

    def __init__(self, graphs: Sequence[Graph], budget: int) -> None:
        self.graphs, self.budget = graphs, budget
        self.pricer = FloatPricer(graphs, budget)
        relations, rhs = master_rows(graphs, budget)
        self.copies = np.array(rhs[budget:], float)
        self.lp, self.box = FloatProgram(relations, rhs), Box.open(budget)
        self.lp.add(trade_columns(budget), [cost * _SCALE for cost in self.box.costs])
        self.columns: list[Column] = []
        self.centre, self.upper = np.zeros(budget), np.inf

    def run(self) -> list[int | Column]:
        """Generate plans until none gains, and return the last optimal basis, if there was one.

        A slack or a trade column is given by its index.
        """
        self._add_every_start()
        listed, complete = len(self.columns), all(graph.is_rigid for graph in self.graphs)
        may_box = self.budget >= _LONG and not complete
        if may_box:
            self._try_flat_prices()
        first = 3 * self.budget + len(self.graphs)
        basis: list[int | Column] = []
        for round_ in range(_MAX_ROUNDS):
            if not self.lp.solve(dual=False):
                break
            basis = [j if j < first else self.columns[j - first] for j in self.lp.basis()]
            if complete:
                break
            duals, gap = np.array(self.lp.duals()) / _SCALE, self.upper - self.lp.value() / _SCALE
            checkpoint(f"pricing, round {round_ + 1}: gap {gap:.1e}")
            binding = self._box_binds()
            self._drop_stale(listed)
            if not self._generate(duals):
                wider = self.box.wider(self.centre.tolist())
                if not binding or wider == self.box:
                    break
                self._set_box(wider)
            elif may_box and gap < _BOX_GAP:
                may_box = False
                self._set_box(Box.around(self.centre.tolist(), _BOX_RADIUS))
        return basis

    def _set_box(self, box: Box) -> None:
        self.box = box
        self.lp.set_costs([cost * _SCALE for cost in box.costs])

    def _box_binds(self) -> bool:
        return any(
            cost and x > 1e-9 for cost, x in zip(self.box.costs, self.lp.point(), strict=False)
        )

    def _drop_stale(self, listed: int) -> None:
        """Dense columns slow every pivot."""
        rows, first = self.budget + len(self.graphs), 2 * self.budget
        if len(self.columns) > listed + 100 + 4 * rows:
            dropped = self.lp.drop_worst(first + listed, keep=rows)
            self.columns = [c for j, c in enumerate(self.columns, first) if j not in dropped]

    def _generate(self, duals: Floats) -> bool:
        prices, arm_duals = duals[: self.budget].copy(), duals[self.budget :]
        prices[:-1] -= duals[1 : self.budget]
        for weight in _SMOOTHING if self.budget >= _LONG else (0.0,):
            plans = self._price(np.maximum(weight * self.centre + (1 - weight) * prices, 0.0))
            if self._add_gainers(plans, plans.rewards - plans.loads @ prices - arm_duals):
                return True
        return False

    def _try_flat_prices(self) -> None:
        """Over a long budget the best prices are nearly level, so begin with the best one price."""
        low, high = 0.0, 1.0
        for _ in range(8):
            level = (low + high) / 2
            plans = self._price(np.full(self.budget, level))
            self._add_gainers(plans, plans.rewards)
            crowded = self.copies @ plans.loads.sum(axis=1) > self.budget
            low, high = (level, high) if crowded else (low, level)

    def _price(self, prices: Floats) -> Plans:
        values, plans = self.pricer.price(prices)
        if 0 < (upper := prices.sum() + values @ self.copies) < self.upper:
            self.centre, self.upper = prices, upper
        return plans

    def _add_gainers(self, plans: Plans, gains: Floats) -> bool:
        present = {column.key for column in self.columns}
        entries, costs = [], []
        for arm in np.flatnonzero(gains > _GAIN).tolist():
            load, reward = plans.loads[arm], float(plans.rewards[arm])
            if (key := (arm, reward, load.tobytes())) not in present:
                entries.append([*_differences(load.tolist()), (self.budget + arm, 1.0)])
                costs.append(reward * _SCALE)
                self.columns.append(Column(arm, key, partial(self.pricer.plan, plans, arm)))
        self.lp.add(entries, costs)
        return bool(entries)

    def _add_every_start(self) -> None:
        """A rigid arm has so few plans that all can be listed at once."""
        columns, costs = [], []
        for arm, graph in enumerate(self.graphs):
            for option in graph.options_of[START] if graph.is_rigid else ():
                loads, rewards = self.pricer.profile(arm, option)
                steps, earned = _differences([*loads, 0.0]), list(accumulate(rewards))
                for t in range(self.budget):
                    if reward := earned[min(self.budget - t, len(earned)) - 1]:
                        shifted = [(t + k, step) for k, step in steps if t + k < self.budget]
                        columns.append([*shifted, (self.budget + arm, 1.0)])
                        costs.append(reward * _SCALE)
                        self.columns.append(Column(arm, None, {(t + 1, START): option}.copy))
        self.lp.add(columns, costs)


def _differences(load: list[float]) -> Entries:
    steps = zip(load, [0.0, *load], strict=False)
    return [(t, now - before) for t, (now, before) in enumerate(steps) if abs(now - before) > 1e-15]
