"""Metamorphic relations: changes to an instance whose effect on the optimum is known.

Each has the same effect on the LP bound. A relation takes an instance and a source of random
numbers, and returns a ``Variant``.
"""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from refimpl import BetaBernoulli, Instance, Job, Mdp

HUGE = (Fraction(10**30), Fraction(10**330), Fraction(10**400))
"""Rewards beside which an ordinary one is lost in rounding, underflows, or is beyond any float."""

TINY = tuple(1 / number for number in HUGE)

MOST_PULLS_WRITTEN_OUT = 30
"""A Beta arm that can be pulled more often has too many nodes to be written as a process."""


class Variant(NamedTuple):
    """An instance whose optimum is ``factor`` times the original's, or more if it ``may_gain``."""

    instance: Instance
    factor: Fraction = Fraction(1)
    may_gain: bool = False


def reordered(instance, dice):
    return Variant(replace(instance, arms=dice.sample(instance.arms, len(instance.arms))))


def copies_spelt_out(instance, dice):
    """Each copy of a job also lists its outcomes in its own order, to hide that they are equal."""

    def single(arm):
        if isinstance(arm, Job):
            return replace(arm, copies=1, outcomes=dice.sample(arm.outcomes, len(arm.outcomes)))
        return replace(arm, copies=1)

    return Variant(replace(instance, arms=[single(arm) for arm in instance.each_arm]))


def written_as_a_process(instance, dice):
    """One of the arms, with its copies, is written as the process that it stands for."""
    arms, k = list(instance.arms), dice.randrange(len(instance.arms))
    if isinstance(arms[k], Job):
        arms[k] = _job_as_a_process(arms[k], instance.preemption)
    elif isinstance(arms[k], BetaBernoulli) and instance.budget <= MOST_PULLS_WRITTEN_OUT:
        arms[k] = _beta_arm_as_a_process(arms[k], instance.budget // arms[k].time)
    return Variant(replace(instance, arms=arms))


def times_multiplied(instance, dice):
    """Every time and the budget are multiplied by one whole number."""
    k = dice.choice([2, 3])

    def slower(way):
        paid = {k * step: reward for step, reward in way.rewards_by_step.items()}
        rewards = [paid.get(step, 0) for step in range(1, k * way.time + 1)]
        return [replace(way, time=k * way.time, reward=rewards)]

    def stretched(arm):
        if isinstance(arm, Job):
            return replace(arm, outcomes=[replace(o, size=k * o.size) for o in arm.outcomes])
        if isinstance(arm, BetaBernoulli):
            return replace(arm, time=k * arm.time)
        return _with_each_branch(arm, slower)

    return Variant(
        replace(instance, budget=k * instance.budget, arms=map(stretched, instance.arms))
    )


def rewards_scaled(instance, dice):
    """A Beta arm pays 0 or 1, so an instance with such an arm stays as it is."""
    if any(isinstance(arm, BetaBernoulli) for arm in instance.arms):
        return Variant(instance)
    factor = dice.choice([Fraction(7, 3), *HUGE, *TINY])
    return Variant(replace(instance, arms=[scaled(arm, factor) for arm in instance.arms]), factor)


def rewards_as_lotteries(instance, dice):
    """One arm's rewards are paid with a tiny probability, and are larger to make up for it."""
    arms, k, rare = list(instance.arms), dice.randrange(len(instance.arms)), dice.choice(TINY)

    def lottery(way):
        won = replace(way, prob=way.prob * rare, reward=_times(way.reward, 1 / rare))
        return [won, replace(way, prob=way.prob * (1 - rare), reward=0)]

    if not isinstance(arms[k], BetaBernoulli):
        arms[k] = _with_each_branch(arms[k], lottery)
    return Variant(replace(instance, arms=arms))


def idle_job_added(instance, dice):
    """Each outcome of the job comes too late, pays nothing, or has probability 0."""
    if instance.picks_best:
        return Variant(instance)
    late = [(instance.budget + k, dice.choice([0, 1, *HUGE])) for k in range(1, dice.randint(1, 3))]
    late.append((instance.budget + 3, dice.choice(HUGE)))
    possible = late + [(dice.randint(1, 3), 0)] * (dice.random() < 0.3)
    outcomes = [(size, Fraction(1, len(possible)), reward) for size, reward in possible]
    outcomes += [(1, 0, dice.choice(HUGE))] * (dice.random() < 0.3)
    return _with_arm(instance, Job(outcomes, cancel=dice.random() < 0.7), dice)


def finished_arms_added(instance, dice):
    """They are copies of a process that has no action from the start."""
    return _with_arm(instance, Mdp("end", {"end": {}}, values={}, copies=dice.randint(1, 20)), dice)


def idle_process_added(instance, dice):
    """The process has a rich node, which cannot be reached within the budget."""
    prize, late = dice.choice(HUGE), instance.budget + 1
    start = dice.choice(
        [{"walk": [("rich", 1, late, prize)]}, {"try": [("end", 1), ("rich", 0, 1, prize)]}]
    )
    nodes = {"start": start, "rich": {"collect": [("rich", 1, 1, prize)]}, "end": {}}
    return _with_arm(instance, Mdp("start", nodes, values={"rich": prize}), dice)


def budget_lengthened(instance, dice):
    return Variant(replace(instance, budget=instance.budget + dice.randint(1, 2)), may_gain=True)


def preemption_allowed(instance, dice):
    return Variant(replace(instance, preemption=True), may_gain=not instance.preemption)


RELATIONS = (
    reordered,
    copies_spelt_out,
    written_as_a_process,
    times_multiplied,
    rewards_scaled,
    rewards_as_lotteries,
    idle_job_added,
    finished_arms_added,
    idle_process_added,
    budget_lengthened,
    preemption_allowed,
)


def composed(relations, instance, dice):
    """The relations one after another, so that one costly answer tests them all."""
    variant = Variant(instance)
    for relation in relations:
        changed, factor, may_gain = relation(variant.instance, dice)
        variant = Variant(changed, variant.factor * factor, variant.may_gain or may_gain)
    return variant


def scaled(arm, factor):
    """A job or a process with its rewards and its values multiplied."""
    arm = _with_each_branch(arm, lambda way: [replace(way, reward=_times(way.reward, factor))])
    if isinstance(arm, Mdp) and arm.values:
        return replace(arm, values={node: factor * value for node, value in arm.values.items()})
    return arm


def _times(reward, factor):
    return [factor * each for each in reward] if isinstance(reward, tuple) else factor * reward


def _with_each_branch(arm, change):
    """Each outcome of a job, or transition of a process, gives way to those that it changes to."""

    def changed(ways):
        return [new for way in ways for new in change(way)]

    if isinstance(arm, Job):
        return replace(arm, outcomes=changed(arm.outcomes))
    nodes = {
        node: {action: changed(ways) for action, ways in actions.items()}
        for node, actions in arm.nodes.items()
    }
    return replace(arm, nodes=nodes)


def _with_arm(instance, arm, dice):
    arms = list(instance.arms)
    arms.insert(dice.randint(0, len(arms)), arm)
    return Variant(replace(instance, arms=arms))


def _job_as_a_process(job, preemption):
    """A job that can be cancelled has a node wherever it may be worth leaving or pausing."""
    outcomes = [o for o in job.outcomes if o.prob]
    sizes = sorted({o.size for o in outcomes})
    stops = sizes[-1:] if not job.cancel else range(1, sizes[-1] + 1) if preemption else sizes
    nodes = {"done": []}
    for start, stop in zip([0, *stops], stops, strict=False):
        running = [o for o in outcomes if o.size > start]
        total = sum(o.prob for o in running)
        nodes[str(start)] = [
            ("done", o.prob / total, o.size - start, o.reward)
            if o.size <= stop
            else (str(stop), o.prob / total, stop - start, 0)
            for o in running
        ]
    return Mdp.chain("0", nodes, copies=job.copies)


def _beta_arm_as_a_process(arm, most_pulls):
    """It has one pull more than can end in time, since the LP may start that pull."""
    nodes, means = {}, {}
    for pulls in range(most_pulls + 2):
        for wins in range(pulls + 1):
            node = f"{wins}/{pulls}"
            means[node] = mean = (arm.alpha + wins) / (arm.alpha + arm.beta + pulls)
            success = (f"{wins + 1}/{pulls + 1}", mean, arm.time, 1)
            failure = (f"{wins}/{pulls + 1}", 1 - mean, arm.time, 0)
            nodes[node] = {"pull": [success, failure]} if pulls <= most_pulls else {}
    return Mdp("0/0", nodes, values=means, copies=arm.copies)
