"""The unit in which floats count rewards: the largest amount that some policy can collect.

Rewards may be far outside the range of a float, so every method divides them by one unit first.
No amount that can be collected is then above 1, and all that underflows is worth less than
``UNDERFLOW`` units together. The methods' error bounds rest on both facts. A reward that can never
be collected must not set the unit, since it could make every real reward underflow.
"""

from collections.abc import Mapping
from fractions import Fraction
from heapq import heappop, heappush

from checks.comparison import ZERO
from checks.processes import Place, Process
from refimpl.fast.arrays import UNDERFLOW
from refimpl.model.instance import Instance


def largest_collectable(
    process: Process, values: Mapping[Place, Fraction], instance: Instance
) -> Fraction:
    """The largest amount that one arm can pay within the budget.

    Under pick-best, an amount is the value of a node, from ``values``. Otherwise it is one reward
    of a transition, times the probability of that transition.
    """
    earliest = _earliest_arrivals(process, instance.budget)
    if instance.picks_best:
        return max(values[node] for node in earliest)
    amounts = (
        arc.prob * reward
        for node, steps_used in earliest.items()
        for outcomes in process.arcs[node].values()
        for arc in outcomes
        for step, reward in arc.rewards.items()
        if steps_used + step <= instance.budget
    )
    return max(amounts, default=ZERO)


def around(value: float, rounding: Fraction, unit: Fraction) -> tuple[Fraction, Fraction]:
    """A lower and an upper bound on the number that a float ``value`` of units stands for.

    ``rounding`` is a bound on the relative error of that float.
    """
    error = Fraction(value) * rounding + Fraction(UNDERFLOW)
    return max(Fraction(value) - error, ZERO) * unit, (Fraction(value) + error) * unit


def _earliest_arrivals(process: Process, budget: int) -> dict[Place, int]:
    """The fewest steps to each node that can be reached within the budget, by Dijkstra's method."""
    earliest: dict[Place, int] = {}
    queue = [(0, process.root)]
    while queue:
        steps_used, node = heappop(queue)
        if node in earliest:
            continue
        earliest[node] = steps_used
        for outcomes in process.arcs[node].values():
            for arc in outcomes:
                if arc.prob and steps_used + arc.time <= budget:
                    heappush(queue, (steps_used + arc.time, arc.to))
    return earliest
