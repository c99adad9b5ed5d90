"""Column generation in floats. It ends with a basis for the exact master to start from.

Both masters use the same rows. Row t is row t of (11) minus the row before it, so a job that runs
for many steps has few nonzero entries. The first B columns are the idle time at each step. One
more row for each kind of arm limits its plans to its number of copies.
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate

import numpy as np

from refimpl.limits import checkpoint
from refimpl.lp.decomposition.float_pricing import FloatPricer, Floats, Plans
from refimpl.lp.decomposition.graph import START, Graph, Plan
from refimpl.lp.floats import Entries, FloatProgram

_GAIN = 1e-11
"""A plan must gain this much, relative to the largest reward, to be worth adding."""

_SCALE = 1e3
"""The objective is multiplied by this, which makes the solver's fixed tolerance finer."""

_SMOOTHING = (0.8, 0.4, 0.0)
"""Weights of the best prices so far against the master's. Each is tried until one finds a plan."""

_MAX_ROUNDS = 5_000


def master_rows(graphs: Sequence[Graph], budget: int) -> tuple[list[str], list[int]]:
    """The relations and right-hand sides."""
    copies = [len(graph.members) for graph in graphs]
    return ["=="] * budget + ["<="] * len(graphs), [1] + [0] * (budget - 1) + copies


def idle_column(t: int, budget: int) -> list[tuple[int, int]]:
    """The slack of (11) at the step with index ``t``."""
    return [(t, 1), (t + 1, -1)] if t + 1 < budget else [(t, 1)]


class FloatMaster:
    """``plans[k]`` gives the arm and the plan of the k-th column after the idle ones."""

    def __init__(self, graphs: Sequence[Graph], budget: int) -> None:
        self.graphs, self.budget = graphs, budget
        self.pricer = FloatPricer(graphs, budget)
        relations, rhs = master_rows(graphs, budget)
        self.copies = np.array(rhs[budget:], float)
        self.lp = FloatProgram(relations, rhs)
        self.lp.add([list(idle_column(t, budget)) for t in range(budget)], [0.0] * budget)
        self.plans: list[tuple[int, Callable[[], Plan]]] = []
        self.seen: set[tuple[int, float, bytes]] = set()
        self.centre, self.upper = np.zeros(budget), np.inf

    def run(self) -> list[int]:
        """Generate plans until none gains, and return the last optimal basis, if there was one."""
        self._add_every_start()
        basis: list[int] = []
        for round_ in range(_MAX_ROUNDS):
            if not self.lp.solve(dual=False):
                break
            basis = self.lp.basis()
            if all(graph.is_rigid for graph in self.graphs) or not self._generate(round_):
                break
        return basis

    def _generate(self, round_: int) -> bool:
        duals = np.array(self.lp.duals()) / _SCALE
        prices, arm_duals = duals[: self.budget].copy(), duals[self.budget :]
        prices[:-1] -= duals[1 : self.budget]
        for weight in _SMOOTHING if round_ else _SMOOTHING[-1:]:
            trial = np.maximum(weight * self.centre + (1 - weight) * prices, 0.0)
            values, plans = self.pricer.price(trial)
            if (upper := trial.sum() + values @ self.copies) < self.upper:
                self.centre, self.upper = trial, upper
            gap = 1 - self.lp.value() / _SCALE / self.upper if self.upper else 0.0
            checkpoint(f"pricing, round {round_ + 1}: relative gap {gap:.1e}")
            if self._add_gainers(plans, plans.rewards - plans.loads @ prices - arm_duals):
                return True
        return False

    def _add_gainers(self, plans: Plans, gains: Floats) -> bool:
        columns, costs = [], []
        for arm in np.flatnonzero(gains > _GAIN).tolist():
            load, reward = plans.loads[arm], float(plans.rewards[arm])
            if (key := (arm, reward, load.tobytes())) not in self.seen:
                self.seen.add(key)
                columns.append([*_differences(load.tolist()), (self.budget + arm, 1.0)])
                costs.append(reward * _SCALE)
                self.plans.append((arm, partial(self.pricer.plan, plans, arm)))
        self.lp.add(columns, costs)
        return bool(columns)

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
                        self.plans.append((arm, {(t + 1, START): option}.copy))
        self.lp.add(columns, costs)


def _differences(load: list[float]) -> Entries:
    steps = zip(load, [0.0, *load], strict=False)
    return [(t, now - before) for t, (now, before) in enumerate(steps) if abs(now - before) > 1e-15]
