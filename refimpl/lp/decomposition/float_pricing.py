"""The best plan of every arm at given prices, in floats, with all arms in one set of arrays."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from refimpl.lp.decomposition.graph import Graph, Plan

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]


@dataclass(frozen=True)
class Plans:
    """One plan for each arm: its plays at each time, its reward, and the options that it uses."""

    loads: Floats
    rewards: Floats
    times: Ints
    options: Ints


class FloatPricer:
    """Nodes are sorted by depth, so those that can be reached by a time are a prefix."""

    def __init__(self, graphs: Sequence[Graph], budget: int) -> None:
        self.graphs, self.budget = graphs, budget
        self.unit = max(o.reward for graph in graphs for o in graph.options) or Fraction(1)
        nodes = sorted(
            (d, g, u) for g, graph in enumerate(graphs) for u, d in enumerate(graph.depths)
        )
        self.where = where = {(g, u): k for k, (_, g, u) in enumerate(nodes)}
        self.origin = [(g, o) for _, g, u in nodes for o in graphs[g].options_of[u]]
        options = [(g, graphs[g].options[o]) for g, o in self.origin]
        arcs = [(k, where[g, v], p) for k, (g, option) in enumerate(options) for v, p in option.to]
        self.arm = np.array([g for g, _ in options], np.intp)
        self.node = np.array([where[g, option.node] for g, option in options], np.intp)
        self.reward = np.array([_ratio(option.reward, self.unit) for _, option in options])
        self.source = np.array([k for k, _, _ in arcs], np.intp)
        self.target = np.array([v for _, v, _ in arcs], np.intp)
        self.chance = np.array([p.numerator / p.denominator for _, _, p in arcs])
        self.waits = np.array([graphs[g].may_wait[u] for _, g, u in nodes], float)
        self.floor = np.array([-np.inf if graphs[g].is_bridge[u] else 0.0 for _, g, u in nodes])
        self.first = np.searchsorted(self.node, np.arange(len(nodes) + 1))
        in_reach = np.searchsorted([depth for depth, _, _ in nodes], np.arange(1, budget + 1))
        live = self.first[in_reach]
        self.prefixes = list(
            zip(
                in_reach.tolist(),
                live.tolist(),
                np.searchsorted(self.source, live).tolist(),
                strict=True,
            )
        )

    def sweep(self, prices: Floats) -> Iterator[tuple[int, Floats, Floats, Ints | None]]:
        """Backwards in time: what each node is worth if played and if not, and its best option.

        The options are ``None`` where each node has just the one of its own number.
        """
        value = np.zeros(len(self.waits))
        for t in range(self.budget - 1, -1, -1):
            n, m, a = self.prefixes[t]
            ahead = self.chance[:a] * value[self.target[:a]]
            best = worth = np.bincount(self.source[:a], ahead, m) + (self.reward[:m] - prices[t])
            options = None
            if m > n:
                best = np.maximum.reduceat(worth, self.first[:n])
                ties = np.where(worth == best[self.node[:m]], np.arange(m), m)
                options = np.minimum.reduceat(ties, self.first[:n])
            rest = value[:n] * self.waits[:n] + self.floor[:n]
            np.maximum(best, rest, out=value[:n])
            yield t, best, rest, options

    def price(self, prices: Floats) -> tuple[Floats, Plans]:
        """Each arm's value V_i in multiples of ``unit``, and a plan that attains it."""
        chosen = []
        for _, best, rest, options in self.sweep(prices):
            chosen.append((best > rest, options))
        return np.maximum(best, rest), self._follow(chosen[::-1])

    def _follow(self, chosen: list[tuple[NDArray[np.bool_], Ints | None]]) -> Plans:
        size, arms = len(self.waits), len(self.graphs)
        mass = np.zeros(size)
        mass[:arms] = 1.0
        used, flows = [], []
        for (n, m, a), (plays, best) in zip(self.prefixes, chosen, strict=True):
            by_option = mass[:n] * plays
            (nodes,) = by_option.nonzero()
            used.append(nodes if best is None else best[nodes])
            flows.append(by_option[nodes])
            if best is not None:
                by_option = np.bincount(best, by_option, m).astype(float)
            mass[nodes] = 0.0
            mass *= self.waits
            mass += np.bincount(self.target[:a], by_option[self.source[:a]] * self.chance[:a], size)
        times = np.repeat(np.arange(self.budget), [len(active) for active in used])
        options, flow = np.concatenate(used), np.concatenate(flows)
        arm = self.arm[options]
        loads = np.bincount(arm * self.budget + times, flow, arms * self.budget).astype(float)
        rewards = np.bincount(arm, flow * self.reward[options], arms).astype(float)
        return Plans(loads.reshape(arms, self.budget), rewards, times, options)

    def plan(self, plans: Plans, arm: int) -> Plan:
        """One arm's plan, in that arm's own numbers."""
        mine = self.arm[plans.options] == arm
        options = self.graphs[arm].options
        own = [self.origin[k][1] for k in plans.options[mine].tolist()]
        return {
            (t + 1, options[o].node): o
            for t, o in zip(plans.times[mine].tolist(), own, strict=True)
        }

    def profile(self, arm: int, option: int) -> tuple[list[float], list[float]]:
        """For a rigid arm started with ``option``: the plays and the reward at each later step."""
        graph = self.graphs[arm]
        loads: list[float] = []
        rewards = []
        flow = {option: 1.0}
        while flow and len(loads) < self.budget:
            loads.append(sum(flow.values()))
            rewards.append(
                sum(f * _ratio(graph.options[o].reward, self.unit) for o, f in flow.items())
            )
            following: dict[int, float] = {}
            for o, f in flow.items():
                for v, p in graph.options[o].to:
                    (onward,) = graph.options_of[v]
                    following[onward] = following.get(onward, 0.0) + f * float(p)
            flow = following
        return loads, rewards


def _ratio(top: Fraction, bottom: Fraction) -> float:
    """A quotient as a float, even where neither number fits in one."""
    return top.numerator * bottom.denominator / (top.denominator * bottom.numerator)
