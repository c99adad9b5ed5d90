"""The rules of play on jumps, in integers.

A state is the number of steps used, and the sorted nodes of the arms that have been touched. Idling
is left out, since making every later play sooner loses nothing.

A value v stands for v/scale. Every division is rounded one way: up for a bound, and down for a
policy. So a scale that is too coarse can make a check fail, but never pass.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from math import ceil, floor, lcm
from typing import NamedTuple

from checks.comparison import ZERO
from checks.pacing import pause
from checks.processes import Arc, EqualArms, Place, reach

Touched = tuple[int, ...]
State = tuple[int, Touched]
Valuation = Callable[[int, Touched], int]
"""The value of each state, by its steps used and its touched arms."""


class Action(NamedTuple):
    """Its arcs as (weight, steps, node), and its payments as (step, amount); over one ``total``."""

    arcs: list[tuple[int, int, int]]
    payments: list[tuple[int, int]]
    total: int


class Stand(NamedTuple):
    """A node: its kind, the fewest steps that lead to it, its actions, and its worth if picked."""

    kind: int
    earliest: int
    actions: dict[str, Action]
    worth: int


class Rules:
    """Each kind's nodes are numbered in a row: ``untouched``, those with names, and ``gone``.

    No reward or pick is possible once more than ``last`` steps are used.
    """

    def __init__(
        self,
        kinds: Sequence[EqualArms],
        budget: int,
        preemption: bool,
        picks: bool,
        scale: int,
        upwards: bool,
        most_plays: int,
    ) -> None:
        self.preemption, self.picks, self.scale, self.upwards = preemption, picks, scale, upwards
        self.copies = [kind.copies for kind in kinds]
        self.nodes: list[Stand] = []
        self.untouched: list[int] = []
        self.gone: list[int] = []
        self.numbers: list[dict[Place, int]] = []
        longest = [self._add(k, kind, budget + picks, most_plays) for k, kind in enumerate(kinds)]
        self.budget = min(budget, sum(map(int.__mul__, self.copies, longest)))
        actions = [action for node in self.nodes for action in node.actions.values()]
        soonest = min((step for a in actions for step, _ in a.payments), default=self.budget + 1)
        self.last = self.budget if picks else self.budget - soonest

    def scaled(self, amount: Fraction) -> int:
        """An amount as a value."""
        return (ceil if self.upwards else floor)(amount * self.scale)

    def playable(self, touched: Touched) -> Iterator[tuple[int, Touched]]:
        """Each node that an arm stands on, with where the other arms are after it is played."""
        kinds = [self.nodes[u].kind for u in touched]
        left = touched if self.preemption else tuple(self.gone[k] for k in kinds)
        for i, u in enumerate(touched):
            yield u, left[:i] + left[i + 1 :]
        for k, u in enumerate(self.untouched):
            if kinds.count(k) < self.copies[k]:
                yield u, left

    def stopping(self, touched: Touched) -> int:
        """What the best pick is worth; under total reward, nothing."""
        return max(self.nodes[u].worth for u, _ in self.playable(touched)) if self.picks else 0

    def worth(self, action: Action, used: int, later: Callable[[int, int], int]) -> int:
        """Bellman's sum. ``later`` values the steps used and the arm's node after the play."""
        arcs, payments, total = action
        earned = total - 1 if self.upwards else 0
        for step, amount in payments:
            if used + step <= self.budget:
                earned += amount
        for weight, steps, to in arcs:
            if used + steps <= self.last:
                earned += weight * later(used + steps, to)
        return earned // total

    def alone(
        self, kind: int, leaving: Callable[[int, int], int], waiting: Sequence[int] = ()
    ) -> dict[int, list[int]]:
        """The best that one arm can do by itself, by node and by steps used.

        It may be left at any time, for what ``leaving`` gives those two. With ``waiting``, an arm
        that may wait is paid that much for each step that it does.
        """
        own = range(self.untouched[kind], self.gone[kind] + 1)
        value = {u: [0] * (self.last + 1) for u in own}
        for used in range(self.last, -1, -1):
            pause()
            for u in (u for u in own if self.nodes[u].earliest <= used):
                best = leaving(used, u)
                if used < min(len(waiting), self.last) and (self.preemption or u == own[0]):
                    best = max(best, waiting[used] + value[u][used + 1])
                for action in self.nodes[u].actions.values():
                    best = max(best, self.worth(action, used, lambda t, v: value[v][t]))
                value[u][used] = best
        return value

    def _add(self, k: int, kind: EqualArms, budget: int, most_plays: int) -> int:
        """A node that is reached too late to be played, or has no action and no worth, is gone."""
        arm, values = kind.process, kind.values
        earliest, longest, _ = reach(arm, budget, most_plays)
        named = earliest | {u: 0 for u in values if not arm.arcs[u]} | {arm.root: 0}
        first = len(self.nodes)
        numbers, gone = {u: n for n, u in enumerate(named, first + 1)}, first + len(named) + 1
        for u in (arm.root, *named):
            actions = {a: self._action(out, numbers, gone) for a, out in arm.arcs[u].items()}
            self.nodes.append(Stand(k, named[u], actions, self.scaled(values.get(u, ZERO))))
        self.nodes.append(Stand(k, 0, {}, 0))
        self.untouched.append(first)
        self.gone.append(gone)
        self.numbers.append(numbers)
        return longest

    def _action(self, out: list[Arc], numbers: dict[Place, int], gone: int) -> Action:
        total = lcm(*(arc.prob.denominator for arc in out))
        weighted = [(arc.prob.numerator * total // arc.prob.denominator, arc) for arc in out]
        arcs = [(weight, arc.time, numbers.get(arc.to, gone)) for weight, arc in weighted]
        paid = [(k, w * r) for w, arc in weighted for k, r in arc.rewards.items() if r]
        return Action(arcs, [(step, self.scaled(amount)) for step, amount in paid], total)


def with_arm(others: Touched, node: int) -> Touched:
    """The touched arms, once the one that was played has come to a node."""
    return tuple(sorted((*others, node)))
