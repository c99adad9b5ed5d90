"""Seeded instances of the sizes at which faster implementations go wrong."""

import random
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise

from refimpl import BetaBernoulli, Instance, Job, Mdp


def _chances(dice: random.Random, count: int, denominator: int) -> list[Fraction]:
    cuts = [0, *sorted(dice.sample(range(1, denominator), count - 1)), denominator]
    return [Fraction(high - low, denominator) for low, high in pairwise(cuts)]


def jobs(
    arms: int, budget: int, *, cancel: bool = False, outcomes: int = 4, parts: int = 2
) -> Instance:
    """Sizes of up to one in ``parts`` of the budget, and rewards of up to ten a step."""
    dice, made = random.Random(f"jobs {arms} {budget}"), []
    for _ in range(arms):
        sizes = sorted(dice.sample(range(1, budget // parts + 1), outcomes))
        chances = zip(sizes, _chances(dice, outcomes, 20), strict=True)
        made.append(
            Job([(size, p, dice.randint(0, 10 * size)) for size, p in chances], cancel=cancel)
        )
    return Instance(budget, False, made)


def cancellable(arms: int, budget: int) -> Instance:
    """The same, with cancellation."""
    return jobs(arms, budget, cancel=True)


def bandits(arms: int, budget: int) -> Instance:
    """Beta arms with small whole priors."""
    dice = random.Random(f"beta {arms} {budget}")
    return Instance(
        budget, True, [BetaBernoulli(dice.randint(1, 4), dice.randint(1, 6)) for _ in range(arms)]
    )


def processes(arms: int, budget: int, nodes: int = 6) -> Instance:
    """Two actions a node, each with up to three outcomes of up to three steps."""
    dice, names = random.Random(f"mdp {arms} {budget}"), [f"n{k}" for k in range(nodes)]

    def action() -> list[tuple[str, Fraction, int, int]]:
        chances = _chances(dice, dice.randint(1, 3), 10)
        return [
            (dice.choice(names), p, dice.randint(1, 3), dice.randint(0, 9) ** 2) for p in chances
        ]

    made = [Mdp("n0", {u: {"a0": action(), "a1": action()} for u in names}) for _ in range(arms)]
    return Instance(budget, True, made)


def equal_bandits(arms: int, budget: int) -> Instance:
    """Beta(1, 1) arms."""
    return Instance(budget, True, [BetaBernoulli(copies=arms)])


def standard() -> dict[str, Instance]:
    """The instances for the comparison with other solvers. A name begins with its command."""
    return {
        "bound-jobs-20x50": jobs(20, 50),
        "bound-beta-10x20": bandits(10, 20),
        "bound-mdp-10x25": processes(10, 25),
        "bound-jobs-cancel-50x100": cancellable(50, 100),
        "bound-beta-20x40": bandits(20, 40),
        "optimum-beta-2x60": equal_bandits(2, 60),
        "optimum-jobs-14x40": jobs(14, 40, outcomes=3, parts=4),
        "optimum-mdp-5x20": processes(5, 20, nodes=5),
    }


GROWTH: dict[tuple[str, str], tuple[Callable[[int, int], Instance], int, int]] = {
    ("bound", "jobs"): (jobs, 20, 50),
    ("bound", "cancellable jobs"): (cancellable, 20, 30),
    ("bound", "Beta arms"): (bandits, 5, 6),
    ("bound", "processes"): (processes, 5, 10),
    ("optimum", "equal Beta arms"): (equal_bandits, 2, 10),
}
"""By command and family: how to make an instance, and its base number of arms and budget."""
