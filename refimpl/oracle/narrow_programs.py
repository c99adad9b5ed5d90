"""Programs that are right only up to a power of two in one dimension, as the vectors model them.

Each is modelled by what it makes of an instance: it drops the items that its arrays have no room
for, lets a time wrap round, or saturates or rounds a number.
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from typing import NamedTuple, TypeAlias

from refimpl.model.arms import Arm, BetaBernoulli, Job, Mdp, Outcome, Transition
from refimpl.model.instance import Instance
from refimpl.oracle.dimensions import greatest
from refimpl.oracle.rewriting import Branches, in_proportion, with_distributions, with_rewards

Narrowing: TypeAlias = Callable[[Instance, int], Instance]
"""What a program makes of an instance, if it has room for a dimension up to the second argument."""


class NarrowProgram(NamedTuple):
    """A bug in the dimension under which it is listed."""

    description: str
    narrowing: Narrowing


def as_misread(instance: Instance, dimension: str) -> Instance:
    """What a program makes of an instance if its room is the next lower power of two."""
    room = 1 << max((greatest(instance, dimension) - 1).bit_length() - 1, 0)
    return NARROW_PROGRAMS[dimension].narrowing(instance, room)


def _each_arm(change: Callable[[Arm, int], Arm]) -> Narrowing:
    return lambda instance, room: replace(
        instance, arms=tuple(change(arm, room) for arm in instance.arms)
    )


def _first_branches(arm: Arm, room: int) -> Arm:
    return with_distributions(arm, lambda branches: in_proportion(branches[:room]))


def _first_nodes(arm: Arm, room: int) -> Arm:
    if not isinstance(arm, Mdp):
        return arm
    nodes = {u: actions if k < room else {} for k, (u, actions) in enumerate(arm.nodes.items())}
    return replace(arm, nodes=nodes)


def _first_actions(arm: Arm, room: int) -> Arm:
    if not isinstance(arm, Mdp):
        return arm
    return replace(arm, nodes={u: dict(islice(own.items(), room)) for u, own in arm.nodes.items()})


def _wrapped_times(arm: Arm, room: int) -> Arm:
    def wrapped(time: int) -> int:
        return (time - 1) % room + 1

    def shortened(branch: Outcome | Transition) -> Outcome | Transition:
        if isinstance(branch, Outcome):
            return replace(branch, size=wrapped(branch.size))
        time, paid = wrapped(branch.time), branch.reward
        return replace(branch, time=time, reward=paid[:time] if isinstance(paid, tuple) else paid)

    if isinstance(arm, BetaBernoulli):
        return replace(arm, time=wrapped(arm.time))
    return with_distributions(arm, lambda branches: list(map(shortened, branches)))


def _with_priors(arm: Arm, change: Callable[[Fraction], Fraction]) -> Arm:
    if not isinstance(arm, BetaBernoulli):
        return arm
    return replace(arm, alpha=change(arm.alpha), beta=change(arm.beta))


def _saturated_priors(arm: Arm, room: int) -> Arm:
    return _with_priors(arm, lambda parameter: min(parameter, Fraction(room)))


def _saturated_rewards(arm: Arm, room: int) -> Arm:
    return with_rewards(arm, lambda reward: min(reward, Fraction(room)))


def _likely_branches(arm: Arm, room: int) -> Arm:
    def pruned(branches: Branches) -> Branches:
        return in_proportion([b for b in branches if b.prob * room >= 1] or branches)

    return with_distributions(arm, pruned)


def _in_fixed_point(arm: Arm, room: int) -> Arm:
    def rounded(number: Fraction) -> Fraction:
        return Fraction(max(round(number * room), bool(number)), room)

    arm = with_distributions(arm, lambda each: in_proportion(each, [rounded(b.prob) for b in each]))
    return _with_priors(with_rewards(arm, rounded), rounded)


def _short_names(arm: Arm, room: int) -> Arm:
    if not isinstance(arm, Mdp):
        return arm
    first = {name[:room]: name for name in reversed(list(arm.nodes))}
    return with_distributions(arm, lambda each: [replace(b, to=first[b.to[:room]]) for b in each])


def _first_arms(instance: Instance, room: int) -> Instance:
    return replace(instance, arms=tuple(replace(a, copies=1) for a in instance.each_arm[:room]))


def _first_outcomes(arm: Arm, room: int) -> Arm:
    return _first_branches(arm, room) if isinstance(arm, Job) else arm


def _first_successors(arm: Arm, room: int) -> Arm:
    return _first_branches(arm, room) if isinstance(arm, Mdp) else arm


NARROW_PROGRAMS = {
    "arms": NarrowProgram("keeps only the first 2^k arms", _first_arms),
    "copies": NarrowProgram(
        "takes at most 2^k copies of an arm",
        _each_arm(lambda arm, room: replace(arm, copies=min(arm.copies, room))),
    ),
    "outcomes": NarrowProgram("keeps only a job's first 2^k outcomes", _each_arm(_first_outcomes)),
    "nodes": NarrowProgram(
        "takes every node after the first 2^k as finished", _each_arm(_first_nodes)
    ),
    "actions": NarrowProgram("keeps only a node's first 2^k actions", _each_arm(_first_actions)),
    "successors": NarrowProgram(
        "keeps only an action's first 2^k transitions", _each_arm(_first_successors)
    ),
    "duration": NarrowProgram("lets sizes and times wrap round at 2^k", _each_arm(_wrapped_times)),
    "budget": NarrowProgram(
        "has a table of only 2^k steps",
        lambda instance, room: replace(instance, budget=min(instance.budget, room)),
    ),
    "prior": NarrowProgram("saturates alpha and beta at 2^k", _each_arm(_saturated_priors)),
    "reward": NarrowProgram("saturates rewards at 2^k", _each_arm(_saturated_rewards)),
    "rarity": NarrowProgram("drops what is rarer than 2^-k", _each_arm(_likely_branches)),
    "denominator": NarrowProgram("rounds numbers to k binary places", _each_arm(_in_fixed_point)),
    "name": NarrowProgram("tells nodes apart by 2^k characters", _each_arm(_short_names)),
}
