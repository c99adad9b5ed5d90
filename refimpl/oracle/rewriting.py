"""Change every distribution, or every reward, of an arm in the same way."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeAlias

from refimpl.model.arms import Arm, Job, Mdp

Branches: TypeAlias = Sequence[Any]
"""The outcomes of a job, or the transitions of an action."""


def with_distributions(arm: Arm, change: Callable[[Branches], Branches]) -> Arm:
    """The arm with each of its distributions changed. A Beta arm lists none."""
    if isinstance(arm, Job):
        return replace(arm, outcomes=tuple(change(arm.outcomes)))
    if not isinstance(arm, Mdp):
        return arm
    nodes = {
        u: {a: tuple(change(listed)) for a, listed in actions.items()}
        for u, actions in arm.nodes.items()
    }
    return replace(arm, nodes=nodes)


def with_rewards(arm: Arm, change: Callable[[Fraction], Fraction]) -> Arm:
    """The arm with each reward changed, and each value of a pick."""

    def paid(reward: Fraction | tuple[Fraction, ...]) -> Fraction | tuple[Fraction, ...]:
        return tuple(map(change, reward)) if isinstance(reward, tuple) else change(reward)

    arm = with_distributions(
        arm, lambda listed: [replace(b, reward=paid(b.reward)) for b in listed]
    )
    if isinstance(arm, Mdp) and arm.values:
        return replace(arm, values={u: change(value) for u, value in arm.values.items()})
    return arm


def in_proportion(branches: Branches, weights: Sequence[Fraction | int] | None = None) -> Branches:
    """The branches with probabilities in proportion to ``weights``, or else to their own."""
    weights = [branch.prob for branch in branches] if weights is None else weights
    total = sum(weights)
    return [replace(b, prob=Fraction(w, total)) for b, w in zip(branches, weights, strict=True)]
