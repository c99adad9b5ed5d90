"""Find the best policy for what is left, and what each first play would be worth."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial

from refimpl.answers.checking import Proposal
from refimpl.errors import require_ordered
from refimpl.fast.jumps import certain_size
from refimpl.fast.optimum.found import Found
from refimpl.fast.optimum.joint_states import Space
from refimpl.fast.optimum.next_play import JobList
from refimpl.fast.optimum.which_method import Methods
from refimpl.model.arms import Job
from refimpl.model.instance import Instance, require_instance
from refimpl.model.validation import flag
from refimpl.numbers import whole
from refimpl.plans import history
from refimpl.plans.history import Rest
from refimpl.plans.result import Alternative, Item, Plan
from refimpl.plans.table_files import Cell, PlanTable
from refimpl.plans.tree import DEEPEST, READABLE, Branch, Decision, Grower
from refimpl.plans.words import job_outcome
from refimpl.policies import LookaheadPolicy, lookahead_policy

__all__ = ["plan"]

_NOTHING_LEFT = Instance(1, False, [Job([(1, 1, 0)])])


def plan(
    instance: Instance,
    *,
    after: Iterable[str] = (),
    depth: int | None = None,
    check: bool | None = None,
) -> Plan:
    """The best policy that a few seconds' work finds, as a tree that is ``depth`` plays deep.

    ``after`` is what has happened so far, in order, and in the words of the tree: for example
    ``["build: not done after 1", "review: done after 4"]``. Its times are in the instance's
    ``unit``, as the tree's are. Rewards are counted from there on. ``check`` is as in ``optimum``.
    """
    depth = None if depth is None else whole(depth, "depth", most=DEEPEST)
    check = None if check is None else flag(check, "check")
    now = history.after(require_instance(instance), after)
    if (rest := now.instance) is None:
        idle = lookahead_policy(_NOTHING_LEFT)
        checked = Proposal(_NOTHING_LEFT, idle.found, idle.found).confirm(check)
        return replace(_plan(instance, now, idle, None), checked=checked)
    methods = Methods(rest, now.started, every_first=True, checkable=bool(check))
    prices = cache(methods.rough_prices)
    wide = found = above = methods.without_prices() or methods.enclosed(prices())
    if wide.value < wide.at_most and not wide.is_complete:
        # The same work gets further if poor first plays are dropped.
        methods.every_first = False
        narrow = methods.enclosed(prices())
        above = min(narrow, wide, key=lambda each: each.at_most)
        found = max(narrow, wide, key=lambda each: each.value)
    found = found._replace(at_most=above.at_most, working=None)
    if isinstance(found.plan, tuple):
        checked = Proposal(rest, found, above).confirm(check)
        policy = LookaheadPolicy(rest, found)
        packed = _packed(instance, now, policy, found.plan, depth)
        return replace(packed, checked=checked, by_state=PlanTable(partial(_rows, now, policy)))
    grower = Grower(found.plan, now)
    tree = grower.tree(depth)
    gain = grower.gain if found.is_exact else 0
    found, more = found._replace(value=found.value + gain), grower.decided if gain else ()
    checked = Proposal(rest, found, above, None, now.started, more).confirm(check)
    policy = LookaheadPolicy(rest, found, second_thoughts=grower.depth if grower.gain else -1)
    alternatives = _alternatives(wide, found, grower, tree)
    return replace(
        _plan(instance, now, policy, tree),
        alternatives=alternatives,
        checked=checked,
        by_state=PlanTable(partial(_rows, now, policy)),
        equal_arms=_equal_arms(grower),
    )


def first_play(instance: Instance, found: Found) -> Decision | None:
    """How a policy begins that was found for the whole instance."""
    now = history.after(instance, ())
    if isinstance(found.plan, tuple):
        return _packed(instance, now, LookaheadPolicy(instance, found), found.plan, 1).first
    return Grower(found.plan, now).opening()


def _rows(now: Rest, policy: LookaheadPolicy) -> Iterator[list[Cell]]:
    """The plan's table of states. A knapsack's list of items first becomes a policy on states."""
    from refimpl.plans.by_state import StateTable

    guide = policy.found.plan
    if isinstance(guide, tuple):
        guide = JobList(Space(policy.instance, now.started), guide)
    return StateTable(Grower(guide, now), policy).rows()


def _equal_arms(grower: Grower) -> dict[int, tuple[tuple[int, str], ...]]:
    """For the first of some equal arms in the same state, the others' numbers and names."""
    guide, arms, equal = grower.guide, grower.now.arms, {}
    for first in dict.fromkeys(guide.first_arms()):
        others = (i for i in guide.kind[first].members if guide.start[i] == guide.start[first])
        if named := tuple((arms[i].number, arms[i].name) for i in others if i != first):
            equal[arms[first].number] = named
    return equal


def _plan(instance: Instance, now: Rest, policy: LookaheadPolicy, tree: Decision | None) -> Plan:
    unit = instance.unit
    steps = unit.budget_in_steps(now.left) if now.left or now.instance else 0
    return Plan(
        policy.value, policy.at_most, steps, tree, unit=unit, time_left=now.left, policy=policy
    )


def _alternatives(
    wide: Found, found: Found, grower: Grower, chosen: Decision | None
) -> tuple[Alternative, ...]:
    listed, arms = [], grower.guide.first_arms()
    for slot, move, low, high in wide.firsts:
        decision = grower.play(arms[slot], grower.guide.start[arms[slot]], move)
        own = chosen is not None and decision.play() == chosen.play()
        alternative = Alternative(decision, found.value if own else low, min(high, found.at_most))
        require_ordered(alternative.value, alternative.at_most, "the value of a first play")
        listed.append((own, alternative))
    listed.sort(key=lambda each: (-each[1].value, not each[0], each[1].decision.arm))
    return tuple(alternative for _, alternative in listed)


def _packed(
    instance: Instance, now: Rest, policy: LookaheadPolicy, arms: tuple[int, ...], depth: int | None
) -> Plan:
    """The plan that runs these jobs of certain sizes, in this order."""
    rest, items, sizes, decisions = policy.instance, [], [], []
    for i in arms:
        (_, number, name, ran), certain = now.arms[i], certain_size(rest.each_arm[i])
        steps, reward = certain or (0, Fraction())
        sizes.append(size := rest.unit.amount(steps))
        items.append(Item(number, name, instance.unit.size_in_steps(size), reward))
        done = Branch(job_outcome(True, size + (ran or 0)), Fraction(1), reward)
        words = f"{'run' if ran is None else 'go on with'} {name}"
        decisions.append(Decision(number, name, "run", words, [done]))
    shown = decisions[: depth or READABLE]
    for decision, following in zip(shown, [*shown[1:], None], strict=False):
        decision.branches[0].then = following
        decision.branches[0].cut = following is None and len(shown) < len(decisions)
    found = _plan(instance, now, policy, next(iter(shown), None))
    return replace(found, items=tuple(items), item_sizes=tuple(sizes))
