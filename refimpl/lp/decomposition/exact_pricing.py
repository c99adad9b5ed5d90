"""One arm in exact arithmetic: its best plan at given prices, and what a plan does."""

from bisect import bisect_left
from collections.abc import Sequence
from math import lcm
from typing import NamedTuple

from flint import fmpq, fmpz

from refimpl.limits import checkpoint
from refimpl.lp.decomposition.graph import START, Graph, Plan
from refimpl.lp.rationals import fast


class Course(NamedTuple):
    """A plan, followed: its reward, its plays at each time, and x by (depth, option, time)."""

    reward: fmpq
    loads: dict[int, fmpq]
    x: dict[tuple[int, int, int], fmpq]


def follow(graph: Graph, plan: Plan, budget: int) -> Course:
    """Push the arm's probability through the plan, keeping depths apart as the LP does."""
    reward = fmpq()
    loads: dict[int, fmpq] = {}
    x: dict[tuple[int, int, int], fmpq] = {}
    mass: dict[int, dict[int, fmpq]] = {START: {0: fmpq(1)}}
    for t in range(min((t for t, _ in plan), default=budget), budget + 1):
        playing = []
        for node in list(mass):
            option = graph.options_of[node][0] if graph.is_bridge[node] else plan.get((t, node))
            if option is not None:
                playing.append((option, mass.pop(node)))
            elif not graph.may_wait[node]:
                del mass[node]
        for option, by_depth in playing:
            _, _, paid, to = graph.options[option]
            total = sum(by_depth.values(), fmpq())
            loads[t] = loads.get(t, 0) + total
            if paid:
                reward += total * fast(paid)
            x.update(((depth, option, t), chance) for depth, chance in by_depth.items())
            for v, p in to:
                there, share = mass.setdefault(v, {}), fast(p)
                for depth, chance in by_depth.items():
                    there[depth + 1] = there.get(depth + 1, 0) + chance * share
        if not mass:
            break
    return Course(reward, loads, x)


def best_plan(graph: Graph, prices: Sequence[fmpq]) -> tuple[fmpq, Plan]:
    """V_i and a plan that attains it. Values are integers over one denominator for each time."""
    growth = lcm(*(p.denominator for option in graph.options for _, p in option.to))
    unit = fmpz(lcm(*(option.reward.denominator for option in graph.options)))
    rewards = [o.reward.numerator * int(unit) // o.reward.denominator for o in graph.options]
    weights = [[(v, p.numerator * growth // p.denominator) for v, p in o.to] for o in graph.options]
    scale = fmpz(1)
    for price in prices:
        scale = scale.lcm(price.q)
    value = [fmpz()] * len(graph.places)
    plan = {}
    for t in range(len(prices), 0, -1):
        checkpoint()
        scale *= growth
        charge = (prices[t - 1] * scale * unit).p
        earlier = []
        for node in range(bisect_left(graph.depths, t)):
            best = value[node] * growth if graph.may_wait[node] else fmpz()
            for option in graph.options_of[node]:
                worth = rewards[option] * scale - charge
                for v, weight in weights[option]:
                    worth += weight * value[v]
                if graph.is_bridge[node] or worth > best:
                    best, plan[t, node] = worth, option
            earlier.append(best)
        value = earlier
    return fmpq(value[START], scale * unit), plan
