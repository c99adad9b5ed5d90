"""Every count and magnitude that an instance has.

A program may be right only up to some value of any of these, because of a fixed array, a packed
key or a narrow type. So the oracle varies each one, reports the range that it covered, and lets a
candidate cap it. Each is a whole number that grows as an instance gets harder.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from math import ceil
from typing import NamedTuple, TypeAlias

from refimpl.model.arms import Arm, BetaBernoulli, Job, Mdp, Outcome, Transition
from refimpl.model.instance import Instance
from refimpl.model.validation import keyed, one_of
from refimpl.numbers import whole

Ranges: TypeAlias = Mapping[str, tuple[int, int]]
"""The least and the greatest value of each dimension that occurs, by its name."""

_HIGHEST_CAP = 10**100
"""No case that we draw has a number as large as this."""


class Dimension(NamedTuple):
    """``values`` gives each value that the dimension takes in an instance."""

    meaning: str
    values: Callable[[Instance], Iterable[int]]


def distributions(arm: Arm) -> Iterator[tuple[Outcome, ...] | tuple[Transition, ...]]:
    """A job's outcomes, or the transitions of each action of a process."""
    if isinstance(arm, Job):
        yield arm.outcomes
    elif isinstance(arm, Mdp):
        yield from (listed for actions in arm.nodes.values() for listed in actions.values())


def rewards(instance: Instance) -> Iterator[Fraction]:
    """Every reward that is written in an instance, and every value of a pick."""
    for branch in _branches(instance):
        yield from branch.reward if isinstance(branch.reward, tuple) else [branch.reward]
    yield from (value for arm in _processes(instance) for value in (arm.values or {}).values())


def _branches(instance: Instance) -> Iterator[Outcome | Transition]:
    for arm in instance.arms:
        for listed in distributions(arm):
            yield from listed


def _processes(instance: Instance) -> list[Mdp]:
    return [arm for arm in instance.arms if isinstance(arm, Mdp)]


def _priors(instance: Instance) -> list[Fraction]:
    beta_arms = (arm for arm in instance.arms if isinstance(arm, BetaBernoulli))
    return [parameter for arm in beta_arms for parameter in (arm.alpha, arm.beta)]


def _durations(instance: Instance) -> Iterator[int]:
    yield from (b.size if isinstance(b, Outcome) else b.time for b in _branches(instance))
    yield from (arm.time for arm in instance.arms if isinstance(arm, BetaBernoulli))


def _denominators(instance: Instance) -> Iterator[int]:
    probabilities = (branch.prob for branch in _branches(instance))
    return (x.denominator for x in (*probabilities, *rewards(instance), *_priors(instance)))


def _lengths_of_names(instance: Instance) -> Iterator[int]:
    for arm in _processes(instance):
        yield from (len(name) for u, actions in arm.nodes.items() for name in (u, *actions))


DIMENSIONS = {
    "arms": Dimension("arms, with their copies", lambda i: [len(i.each_arm)]),
    "copies": Dimension("copies of one arm", lambda i: (arm.copies for arm in i.arms)),
    "outcomes": Dimension(
        "outcomes of one job", lambda i: (len(a.outcomes) for a in i.arms if isinstance(a, Job))
    ),
    "nodes": Dimension("nodes of one process", lambda i: (len(a.nodes) for a in _processes(i))),
    "actions": Dimension(
        "actions of one node", lambda i: (len(u) for a in _processes(i) for u in a.nodes.values())
    ),
    "successors": Dimension(
        "transitions of one action",
        lambda i: (len(listed) for arm in _processes(i) for listed in distributions(arm)),
    ),
    "duration": Dimension("steps of one job, transition or pull", _durations),
    "budget": Dimension("steps in all", lambda i: [i.budget]),
    "prior": Dimension("alpha or beta of a Beta arm", lambda i: map(ceil, _priors(i))),
    "reward": Dimension("a reward, or the value of a pick", lambda i: map(ceil, rewards(i))),
    "rarity": Dimension(
        "1 over a probability", lambda i: (ceil(1 / b.prob) for b in _branches(i) if b.prob)
    ),
    "denominator": Dimension("of a probability, a reward or a prior", _denominators),
    "name": Dimension("characters in the name of a node or an action", _lengths_of_names),
}
"""A number that is not whole is rounded up. A tiny reward or prior has a large denominator."""


def ranges_of(instance: Instance) -> Ranges:
    """The range of each dimension that occurs in an instance."""
    found = {name: list(dimension.values(instance)) for name, dimension in DIMENSIONS.items()}
    return {name: (min(values), max(values)) for name, values in found.items() if values}


def joined(*several: Ranges) -> Ranges:
    """The least ranges that hold all of these."""
    ends = {name: [end for each in several for end in each.get(name, ())] for name in DIMENSIONS}
    return {name: (min(values), max(values)) for name, values in ends.items() if values}


def greatest(instance: Instance, name: str) -> int:
    """The greatest value of a dimension in an instance, or 0 if it does not occur."""
    return max(DIMENSIONS[name].values(instance), default=0)


def is_within(instance: Instance, caps: Mapping[str, int]) -> bool:
    """Whether no dimension is above its cap."""
    return all(greatest(instance, name) <= cap for name, cap in caps.items())


def checked_caps(caps: object) -> dict[str, int]:
    """A user's caps, as whole numbers by the names of dimensions."""
    return {
        one_of(name, DIMENSIONS, "dimension", "caps"): whole(cap, "caps", name, most=_HIGHEST_CAP)
        for name, cap in keyed(caps, "caps").items()
    }
