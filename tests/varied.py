"""Seeded jobs over longer budgets than the generated instances have, for the fast paths."""

import random
from dataclasses import replace
from fractions import Fraction

from refimpl import BetaBernoulli, Instance, Job, Mdp

HAIR = Fraction(1, 10**30)


def varied(seed, most_arms=4, budgets=(16, 26)):
    """Their sizes may share a factor, and the budget may be more than they can use."""
    dice = random.Random(seed)
    factor, budget = dice.choice([1, 1, 1, 2, 3]), dice.randint(*budgets)
    cancel, longest = (
        dice.choice([0, 0.5, 1, 1]),
        max(budget * dice.randint(1, 4) // factor // 4, 1),
    )

    def arm():
        if dice.random() < 0.05:
            return BetaBernoulli(dice.randint(1, 3), 2, time=2 * factor)
        weights = [dice.randint(1, 9) for _ in range(dice.randint(1, 3))]
        outcomes = [
            (
                factor * dice.randint(1, longest),
                Fraction(w, sum(weights)),
                dice.choice([0, 1, 9, 30]),
            )
            for w in weights
        ]
        return Job(outcomes, cancel=dice.random() < cancel, copies=dice.choice([1, 1, 1, 2]))

    return Instance(budget, dice.random() < 0.6, [arm() for _ in range(dice.randint(1, most_arms))])


def nudged(instance, seed):
    """Copies are written out, and rewards move by 10^-30, so that what was tied no longer is."""
    dice = random.Random(seed)

    def moved(number):
        return (
            tuple(map(moved, number))
            if isinstance(number, tuple)
            else number + dice.randint(0, 9) * HAIR
        )

    def arm(old):
        if isinstance(old, Job):
            return Job(
                [replace(o, reward=moved(o.reward)) for o in old.outcomes], cancel=old.cancel
            )
        if isinstance(old, BetaBernoulli):
            return BetaBernoulli(moved(old.alpha), old.beta, time=old.time)
        nodes = {
            u: {a: [replace(x, reward=moved(x.reward)) for x in out] for a, out in actions.items()}
            for u, actions in old.nodes.items()
        }
        values = old.values and {u: moved(value) for u, value in old.values.items()}
        return Mdp(old.root, nodes, values=values)

    return replace(instance, arms=[arm(old) for old in instance.each_arm])
