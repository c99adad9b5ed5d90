"""The optimum of PolyLP or PolyLP′ with further rows over x and s, by Lagrangian relaxation.

Move (11) and the added rows into the objective, each times a dual price of the right sign. No
feasible point loses by this. The constraints that remain are about one arm each, so backward
induction on each arm gives an upper bound. It is ``prices`` with rewards that depend on the time.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from checks.comparison import ZERO, Comparison, at_least, equal, totals
from checks.lps import poly_lp
from checks.lps.linear import Row, dot
from checks.model import Layered, Node, PolyPoint
from checks.pacing import pause

Rewards = Mapping[Any, Fraction]
"""A reward of either sign for some variables: by (u, a, t) for x, and by (u, t) for s."""


class DualPrices(NamedTuple):
    """A price for (11) at each time, and one for each added row."""

    of_times: Sequence[Fraction]
    of_rows: Sequence[Fraction]


def left_side(terms: Rewards, point: PolyPoint) -> Fraction:
    """The value at a point of a linear function of x and s."""
    values: dict[Any, Fraction] = {**point.x}
    values.update(point.s)
    return dot(terms, values)


def optimal(
    instance: Layered, rows: Sequence[Row], point: PolyPoint, duals: DualPrices, value: Fraction
) -> Iterator[Comparison]:
    """The point is feasible and earns ``value``, and the prices show that none earns more."""
    yield from poly_lp.feasible(instance, point)
    for name, terms, relation, limit in rows:
        yield Comparison("an added row", left_side(terms, point), relation, limit, {"row": name})
    if not any(poly_lp.stray_variables(instance, point)):
        yield equal("the point earns the value", poly_lp.objective(instance, point.x), value)
    yield from signs(instance, rows, duals)
    rewards = {(u, a, t): instance.moves[u][a].reward for u, a, t in instance.statuses()}
    bound = upper_bound(instance, rewards, rows, duals)
    yield equal("the prices bound the LP by the value", bound, value)


def infeasible(instance: Layered, rows: Sequence[Row], duals: DualPrices) -> Iterator[Comparison]:
    """Farkas: the prices bound the objective 0 by a negative number, so no point is feasible."""
    yield from signs(instance, rows, duals)
    bound = upper_bound(instance, {}, rows, duals)
    yield at_least("the prices bound 0 by at most -1", -bound, Fraction(1))


def signs(instance: Layered, rows: Sequence[Row], duals: DualPrices) -> Iterator[Comparison]:
    """The price of a row ≤ is nonnegative, and the price of a row ≥ is nonpositive."""
    for t, price in zip(instance.times, duals.of_times, strict=True):
        yield at_least("prices are nonnegative", price, ZERO, t=t)
    for row, price in zip(rows, duals.of_rows, strict=True):
        if row.relation != "==":
            signed = price if row.relation == "<=" else -price
            yield at_least("dual sign", signed, ZERO, row=row.name)


def upper_bound(
    instance: Layered, objective: Rewards, rows: Sequence[Row], duals: DualPrices
) -> Fraction:
    """The prices times the right sides, plus what the arms earn when they pay those prices."""
    priced = list(zip(duals.of_rows, rows, strict=True))
    terms = list(objective.items())
    terms += [((u, a, t), -duals.of_times[t - 1]) for u, a, t in instance.statuses()]
    terms += [(variable, -y * a) for y, row in priced if y for variable, a in row.terms.items()]
    refund = sum(duals.of_times, ZERO) + sum(y * row.limit for y, row in priced)
    return refund + arms_alone(instance, totals(terms))


def arms_alone(instance: Layered, rewards: Rewards) -> Fraction:
    """The most that the arms earn in all, if any number of them may be played at once."""
    later: dict[Node, Fraction] = dict.fromkeys(instance.moves, ZERO)
    for t in reversed(instance.times):
        pause()
        now = {}
        for u in (u for u in instance.moves if u.depth < t):
            options = [
                rewards.get((u, a, t), ZERO) + sum(p * later[v] for v, p in move.to.items())
                for a, move in instance.moves[u].items()
            ]
            if u not in instance.bridges:
                options.append(later[u] if poly_lp.may_wait(instance, u) else ZERO)
            now[u] = rewards.get((u, t), ZERO) + max(options)
        later = now
    return sum((later[root] for root in instance.roots), ZERO)
