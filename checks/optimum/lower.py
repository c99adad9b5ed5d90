"""Some policy earns this much: follow the listed choices, and stop where there is none.

Every number that is entered for a state is at most what a real policy earns from there.
"""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from checks.errors import MalformedError
from checks.optimum.states import Rules, State, Touched, Valuation, with_arm
from checks.pacing import pause


class Choice(NamedTuple):
    """What to do with the arm on a ``node``: an action, or a position k in the order.

    A position means: play this arm for as long as that is best, then likewise one untouched arm of
    each kind in the order from k on, and never go back. It values a policy without listing states.
    """

    node: int
    then: str | int


class InOrder:
    """The values of the choices that are positions. ``order`` lists kinds."""

    def __init__(self, rules: Rules, order: Sequence[int]) -> None:
        self.rules, self.tables = rules, dict[tuple[int, int], dict[int, list[int]]]()
        self.positions: list[list[int]] = [[] for _ in rules.copies]
        for k, kind in enumerate(order):
            self.positions[kind].append(k)
        if any(len(ks) > copies for ks, copies in zip(self.positions, rules.copies, strict=True)):
            raise MalformedError("the order has more arms of a kind than the instance has")
        self.from_position: dict[int, list[int]] = {}
        for k, kind in reversed(list(enumerate(order))):
            self.from_position[k] = self.table(kind, k + 1)[rules.untouched[kind]]

    def table(self, kind: int, k: int) -> dict[int, list[int]]:
        """One arm's value by node and steps used, if the order from ``k`` on is to follow it."""
        if (kind, k) not in self.tables:
            nodes, rest = self.rules.nodes, self.from_position.get(k)
            self.tables[kind, k] = self.rules.alone(
                kind, lambda used, u: max(nodes[u].worth, rest[used] if rest else 0)
            )
        return self.tables[kind, k]

    def is_open(self, taken: Touched, k: int) -> bool:
        """Whether there are arms enough for the order from ``k`` on, besides those ``taken``."""
        kinds = [self.rules.nodes[u].kind for u in taken]
        return all(
            kinds.count(kind) + len(ks) - bisect_left(ks, k) <= self.rules.copies[kind]
            for kind in kinds
            for ks in [self.positions[kind]]
        )


def lower_end(
    rules: Rules, order: Sequence[int], rows: Iterable[tuple[State, Choice]], start: Touched
) -> Fraction:
    """What the rows' policy earns at least from the ``start``."""
    return Fraction(lower_values(rules, order, rows)(0, start), rules.scale)


def lower_values(
    rules: Rules, order: Sequence[int], rows: Iterable[tuple[State, Choice]]
) -> Valuation:
    """A choice that cannot be made earns nothing. Of several for one state, the best counts.

    A state that no earlier row has is one to stop in. So later states should come first.
    """
    in_order, known = InOrder(rules, order), dict[State, int]()

    def value(used: int, touched: Touched) -> int:
        found = known.get((used, touched))
        return rules.stopping(touched) if found is None else found

    def chosen(used: int, touched: Touched, node: int, then: str | int) -> int:
        others = next((others for u, others in rules.playable(touched) if u == node), None)
        stand = rules.nodes[node]
        if others is not None and isinstance(then, int) and in_order.is_open((*others, node), then):
            return in_order.table(stand.kind, then)[node][used]
        if others is not None and isinstance(then, str) and then in stand.actions:
            return rules.worth(
                stand.actions[then], used, lambda t, v: value(t, with_arm(others, v))
            )
        return 0

    for count, (state, choice) in enumerate(rows):
        if count % 64 == 0:
            pause()
        if state[0] <= rules.last:
            known[state] = max(value(*state), chosen(*state, *choice))
    return value
