"""Instances of real sizes, for the bugs that no small one can show.

Each is one that we answer exactly within a few seconds. They grow, so that a slow candidate is
tried on as much as it can manage.
"""

import random
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Literal, TypeAlias, get_args

from refimpl.model.arms import Arm, BetaBernoulli, Job, Mdp, Transition
from refimpl.model.generate import Maker, Scope
from refimpl.model.instance import Instance, Objective

Size: TypeAlias = Literal["small", "medium", "large"]
SIZES = get_args(Size)

Shape: TypeAlias = tuple[str, int, int]

_MEDIUM = (
    *[("jobs", 5, 12), ("rich_jobs", 6, 14), ("bandits", 2, 12), ("processes", 2, 16)],
    *[("picks", 3, 5), ("items", 7, 20), ("jobs", 7, 20), ("bandits", 3, 10), ("jobs", 3, 70)],
    *[("processes", 3, 20), ("rich_jobs", 8, 30), ("picks", 4, 6), ("bandits", 7, 5)],
    *[("items", 10, 100), ("bandits", 2, 24), ("processes", 1, 100), ("jobs", 10, 40)],
    *[("rigid_jobs", 8, 60), ("rigid_jobs", 10, 100)],
)
_LARGE = (
    *[("jobs", 12, 40), ("processes", 4, 30), ("picks", 3, 12), ("bandits", 4, 16)],
    *[("rich_jobs", 14, 40), ("bandits", 2, 40), ("processes", 2, 200), ("items", 40, 300)],
    *[("rigid_jobs", 12, 480), ("rigid_jobs", 20, 50), ("bandits", 2, 60), ("rigid_jobs", 24, 60)],
    *[("processes", 1, 2000), ("items", 100, 1000), ("items", 24, 6_000_000)],
)
"""Each family's name, with its number of arms and its budget."""


SHAPES = {"medium": _MEDIUM, "large": _LARGE}

SHARE = {"medium": 2, "large": 10}
"""A size gets the count of small instances over this."""

_CONTENDING = 20
"""How many sets of contending jobs the task ``policy_runs`` begins with."""


def of_shape(shape: Shape, seed: int, turn: int, scope: Scope, caps: Mapping[str, int]) -> Instance:
    """At turn 0 it has the shape's full size, within the caps. Later it may be a third smaller."""
    family, arms, budget = shape
    full = min(arms, caps.get("arms", arms)), min(budget, caps.get("budget", budget))
    maker = _Maker(random.Random(f"{seed} {shape} {turn}").randint, scope)
    arms, budget = (most - (maker.dice(0, most // 3) if turn else 0) for most in full)
    arm: Callable[[int, int], Arm] = getattr(maker, f"one_of_{family}")
    objective: Objective = "pick-best" if family == "picks" else "total-reward"
    made = [arm(arms, budget) for _ in range(arms)]
    return Instance(budget, maker.either(scope.preemption), made, objective)


def contending(seed: int, scope: Scope) -> Iterator[Instance]:
    """Three or four short jobs on a budget that holds about half of them.

    Then come pairs of processes, in which different actions lead to the same nodes.
    """
    maker = _Maker(random.Random(f"{seed} contending").randint, scope)
    for _ in range(_CONTENDING):
        arms, budget = maker.dice(3, 4), maker.dice(4, 6)
        jobs = [
            maker.job_of_up_to(4, cancel=maker.cancel() or not scope.multi_period)
            for _ in range(arms)
        ]
        yield Instance(budget, maker.either(scope.preemption), jobs)
    for _ in range(_CONTENDING // 2):
        processes = [maker.one_of_processes(2, 4) for _ in range(2)]
        yield Instance(maker.dice(3, 4), maker.either(scope.preemption), processes)


class _Maker(Maker):
    def one_of_jobs(self, arms: int, budget: int) -> Job:
        """About half of the jobs fit. Only a few may be cancelled, where there are many."""
        cancel = self.cancel() and (self.scope.cancel or arms <= 8 or self.dice(0, 3) == 0)
        return self.job_of_up_to(
            max(4 * budget // min(arms, 12), 3), bool(cancel or not self.scope.multi_period)
        )

    def one_of_rigid_jobs(self, arms: int, budget: int) -> Job:
        return self.job_of_up_to(max(4 * budget // min(arms, 12), 1), cancel=False)

    def one_of_rich_jobs(self, arms: int, budget: int) -> Job:
        """Each reward fits in 32 bits, and their sum does not."""
        job = self.one_of_jobs(arms, budget)
        outcomes = [replace(o, reward=Fraction(self.dice(10**9, 2**31 - 1))) for o in job.outcomes]
        return Job(outcomes, cancel=job.cancel)

    def one_of_items(self, arms: int, budget: int) -> Job:
        weight = self.dice(1, max(4 * budget // arms, 2))
        cancel = bool(self.scope.cancel or not self.scope.multi_period)
        return Job([(weight, 1, weight + self.dice(0, budget // arms + 1))], cancel=cancel)

    def one_of_bandits(self, arms: int, budget: int) -> BetaBernoulli:
        return BetaBernoulli(self.dice(1, 4), self.dice(1, 4))

    def one_of_picks(self, arms: int, budget: int) -> Arm:
        if "beta-bernoulli" in self.scope.arms:
            return self.one_of_bandits(arms, budget)
        return replace(self.mdp(values=True), copies=1)

    def one_of_processes(self, arms: int, budget: int) -> Mdp:
        """It never finishes, and its tenths are not floats, so rounding has room to build up."""
        names = ["a", "b", "c"]

        def action() -> list[Transition]:
            return [
                Transition(
                    self.pick(names), p, self.time([1, 1, 2, 3]), Fraction(self.dice(1, 99), 10)
                )
                for p in self.chances(2)
            ]

        return Mdp("a", {name: {"x": action(), "y": action()} for name in names})

    def job_of_up_to(self, longest: int, cancel: bool) -> Job:
        sizes = [(self.dice(1, longest), p) for p in self.chances(self.dice(2, 3))]
        return Job([(size, p, self.dice(0, 10 * size)) for size, p in sizes], cancel=cancel)
