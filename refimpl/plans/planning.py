"""Find the best policy for what is left, and what each first play would be worth."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING

from refimpl.model.instance import Instance, require_instance
from refimpl.model.jumps import certain_size
from refimpl.numbers import whole
from refimpl.plans import history
from refimpl.plans.result import Alternative, Item, Plan
from refimpl.plans.tree import DEEPEST, READABLE, Branch, Decision, Grower

if TYPE_CHECKING:
    from refimpl.optima.methods import Found

__all__ = ["plan"]


def plan(instance: Instance, *, after: Iterable[str] = (), depth: int | None = None) -> Plan:
    """The best policy that a few seconds' work finds, as a tree that is ``depth`` plays deep.

    ``after`` is what has happened so far, in order, and in the words of the tree: for example
    ``["build: not done after 1", "review: done after 4"]``. Rewards are counted from there on.
    """
    from refimpl.optima.methods import Methods

    depth = None if depth is None else whole(depth, "depth", most=DEEPEST)
    now = history.after(require_instance(instance), after)
    if not now.arms or not (now.left or instance.picks_best):
        return Plan(Fraction(), Fraction(), now.left, None)
    rest = Instance(now.left, instance.preemption, [a.arm for a in now.arms], instance.objective)
    every, best = Methods(rest, now.started, every_first=True), Methods(rest, now.started)
    prices = cache(best.rough_prices)
    wide = found = every.without_prices() or every.enclosed(prices())
    if wide.value < wide.at_most:  # the same work gets further if poor first plays are dropped
        found = best.enclosed(prices())
        at_most = min(found.at_most, wide.at_most)
        found = max(found, wide, key=lambda each: each.value)._replace(at_most=at_most)
    if isinstance(found.plan, tuple):
        return _packed(found.value, found.plan, now, depth)
    grower = Grower(found.plan, now)
    tree = grower.tree(depth)
    return Plan(
        found.value, found.at_most, now.left, tree, _alternatives(wide, found, grower, tree)
    )


def _alternatives(
    wide: "Found", found: "Found", grower: Grower, chosen: Decision | None
) -> tuple[Alternative, ...]:
    listed = []
    for slot, move, low, high in wide.firsts:
        decision = grower.first(grower.guide.first_arm(grower.start.digits, slot), move)
        own = chosen is not None and decision.play() == chosen.play()
        listed.append(
            (own, Alternative(decision, found.value if own else low, min(high, found.at_most)))
        )
    listed.sort(key=lambda each: (-each[1].value, not each[0], each[1].decision.arm))
    return tuple(alternative for _, alternative in listed)


def _packed(
    value: Fraction, arms: tuple[int, ...], now: history.Situation, depth: int | None
) -> Plan:
    """The order makes no difference, except that a job under way comes first."""
    taken = [now.arms[i] for i in sorted(arms, key=lambda i: i != now.started)]
    items = tuple(Item(a.number, a.name, *size) for a in taken if (size := certain_size(a.arm)))
    tree, shown = None, list(zip(taken, items, strict=True))[: depth or READABLE]
    for each, item in reversed(shown):
        cut = tree is None and len(shown) < len(items)
        done = Branch(f"done after {each.ran + item.size}", Fraction(1), item.reward, tree, cut)
        words = f"{'go on with' if each.ran else 'run'} {item.name}"
        tree = Decision(item.arm, item.name, "run", words, [done])
    return Plan(value, value, now.left, tree, items=items)
