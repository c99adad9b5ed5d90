"""No policy earns more than this: Bellman's equations on the listed states, and prices elsewhere.

Every number that is entered for a state is at least the optimum from there. That is true of a price
bound, and it stays true when the best play is valued by such numbers.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from checks.optimum.states import Rules, State, Touched, Valuation, with_arm
from checks.pacing import pause


class Prices(NamedTuple):
    """A price for each of the first ``steps``, and one for the ``pick``. None is negative."""

    steps: Sequence[Fraction]
    pick: Fraction


def price_bound(rules: Rules, prices: Prices) -> Valuation:
    """The prices still to come, and what each arm would gain alone if it had to pay them.

    ``alone`` values an arm that owns every step and the pick, and sells what it does not use. Its
    gain is that value less the prices to come.
    """
    steps = [rules.scaled(price) for price in prices.steps]
    steps += [0] * (rules.last + 1 - len(steps))
    pick = rules.scaled(prices.pick)
    onward = list(accumulate(reversed(steps), initial=pick))[::-1]

    def leaving(used: int, u: int) -> int:
        return onward[used] + max(rules.nodes[u].worth - pick, 0)

    none_touched, change = onward[: rules.last + 1], []
    for kind, (root, copies) in enumerate(zip(rules.untouched, rules.copies, strict=True)):
        value = rules.alone(kind, leaving, steps)
        for used, mine in enumerate(value[root]):
            none_touched[used] += copies * (mine - onward[used])
        change += [list(map(int.__sub__, mine, value[root])) for mine in value.values()]
    by_time = list(zip(*change, strict=True))
    return lambda used, touched: none_touched[used] + sum(map(by_time[used].__getitem__, touched))


def crude_bound(rules: Rules) -> Valuation:
    """Where there are no prices: every step and the pick pay all that any action or pick does."""
    paid = [sum(x for _, x in a.payments) for u in rules.nodes for a in u.actions.values()]
    most = max(paid, default=0)
    bound = rules.budget * most + max(u.worth for u in rules.nodes)
    return lambda *_: bound


def upper_end(
    rules: Rules, prices: Sequence[Prices], rows: Iterable[tuple[State, int]], start: Touched
) -> Fraction:
    """The bound that the rows give on the optimum from the ``start``."""
    value = upper_values(rules, prices, rows)
    return Fraction(value(0, start) if rules.last >= 0 else 0, rules.scale)


def upper_values(
    rules: Rules, prices: Sequence[Prices], rows: Iterable[tuple[State, int]]
) -> Valuation:
    """A row with the number 0 is valued by its best play, and one with j > 0 by ``prices[j]``.

    A state that no earlier row has is valued by ``prices[0]``. So later states should come first.
    """
    bounds = [price_bound(rules, each) for each in prices] or [crude_bound(rules)]
    known: dict[State, int] = {}

    def value(used: int, touched: Touched) -> int:
        found = known.get((used, touched))
        return bounds[0](used, touched) if found is None else found

    def best_play(used: int, touched: Touched) -> int:
        best = rules.stopping(touched)
        for u, others in rules.playable(touched):
            for action in rules.nodes[u].actions.values():
                worth = rules.worth(action, used, lambda t, v: value(t, with_arm(others, v)))  # noqa: B023
                best = max(best, worth)
        return best

    for count, (state, j) in enumerate(rows):
        if count % 64 == 0:
            pause()
        if state[0] <= rules.last:
            known[state] = bounds[j](*state) if j else best_play(*state)
    return value
