"""Small instances on which the paper's distinctions matter.

Plain random instances seldom have an LP gap, or any use for cancelling or pausing. Each family
here is shaped to reach one such kind. All chance comes from a ``Dice``, so that a seeded generator
and Hypothesis can drive the same code.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias, TypeVar

from refimpl.errors import InputError
from refimpl.model.arms import Arm, BetaBernoulli, Job, Mdp, Transition
from refimpl.model.instance import Instance, Objective
from refimpl.model.validation import one_of

__all__ = ["Scope", "generate"]

Dice: TypeAlias = Callable[[int, int], int]
"""An integer from the first argument to the second, both included. Low numbers are simple."""


def lowest(least: int, most: int) -> int:
    """The dice that give a family's extremal member, with no departure from it."""
    return least


Item = TypeVar("Item")

ARM_TYPES = {"job": Job, "beta-bernoulli": BetaBernoulli, "mdp": Mdp}
OBJECTIVES = ("total-reward", "pick-best")
HAIR = Fraction(1, 10**30)

_RIVAL_SIZES = (1, 1, 2, 3, 6, 6)
"""Size 1 attains 4/27. The other bounds of §4 are approached as rivals grow: 6 is within 10%."""

_MOST_JOBS_IN_A_CROWD = 5
"""With n jobs the probabilities of starting add up to n/(n+1), but there are 2^n joint nodes."""


@dataclass(frozen=True)
class Scope:
    """The instances wanted. ``None`` allows both, and ``False`` rules a feature out.

    ``multi_period`` is about transitions that cannot be interrupted, which become bridges. It
    does not count a pick, which ``reduce`` can write as a chain.
    """

    arms: tuple[str, ...] = tuple(ARM_TYPES)
    objectives: tuple[str, ...] = OBJECTIVES
    preemption: bool | None = None
    cancel: bool | None = None
    multi_period: bool = True
    copies: bool = True

    def __post_init__(self) -> None:
        for name in self.arms:
            one_of(name, ARM_TYPES, "arm type", "arms")
        for name in self.objectives:
            one_of(name, OBJECTIVES, "objective", "objectives")
        if not self.families():
            raise InputError("no instance has all the features asked for")

    def admits(self, instance: Instance) -> bool:
        """Whether an instance is within the scope."""
        if instance.objective not in self.objectives:
            return False
        return self.preemption in (None, instance.preemption) and all(
            map(self._admits, instance.arms)
        )

    def families(self) -> list[str]:
        """The names of the families that have instances within the scope."""
        total, picks = (name in self.objectives for name in OBJECTIVES)
        jobs = total and "job" in self.arms
        long_jobs = jobs and (self.multi_period or self.cancel is not False)
        possible = {
            "mixed": total and bool(self.arms),
            "jobs": long_jobs,
            "gap": long_jobs,
            "cancelling": jobs and self.cancel is not False,
            "pausing": jobs and self.cancel is not False,
            "bandits": total and "beta-bernoulli" in self.arms,
            "processes": total and "mdp" in self.arms,
            "revisiting": total and "mdp" in self.arms,
            "near-tie": jobs,
            "contending": long_jobs,
            "certain": long_jobs,
            "crowded": jobs,
            "branching": total and "mdp" in self.arms,
            "pick-best": picks and bool(set(self.arms) - {"job"}),
        }
        return [name for name, fits in possible.items() if fits]

    def _admits(self, arm: Arm) -> bool:
        if not isinstance(arm, tuple(ARM_TYPES[name] for name in self.arms)):
            return False
        if isinstance(arm, Job) and self.cancel not in (None, arm.cancel):
            return False
        return (self.copies or arm.copies == 1) and (self.multi_period or longest_action(arm) == 1)


def longest_action(arm: Arm) -> int:
    """The most steps for which one decision can bind."""
    if isinstance(arm, Job):
        return 1 if arm.cancel else max(outcome.size for outcome in arm.outcomes)
    if isinstance(arm, BetaBernoulli):
        return arm.time
    listed = (x for actions in arm.nodes.values() for out in actions.values() for x in out)
    return max((transition.time for transition in listed), default=1)


def generate(seed: int | str = 0, scope: Scope | None = None) -> Iterator[Instance]:
    """An endless, reproducible stream of small instances."""
    dice = random.Random(seed).randint
    while True:
        yield Maker(dice, scope or Scope()).instance()


class Departures:
    """One draw in three departs from an extremal shape, so that its neighbours are tried too.

    In such a draw, each of the shape's choices departs with the probability 1/3.
    """

    def __init__(self, dice: Dice) -> None:
        self.dice = dice
        self.are_allowed = dice(0, 2) == 2

    def departs(self) -> bool:
        """Whether the next choice departs."""
        return self.are_allowed and self.dice(0, 2) == 2

    def any_instead_of(self, extremal: int, least: int, most: int) -> int:
        """The extremal number, or on a departure any from ``least`` to ``most``."""
        return self.dice(least, most) if self.departs() else extremal

    def near(self, extremal: int) -> int:
        """The extremal number, or on a departure a positive one next to it."""
        return self.any_instead_of(extremal, max(extremal - 1, 1), extremal + 1)


class Maker:
    """Builds instances within a scope."""

    def __init__(self, dice: Dice, scope: Scope) -> None:
        self.dice, self.scope = dice, scope

    def instance(self, family: str | None = None) -> Instance:
        """An instance of the family, or of any."""
        name = family or self.pick(self.scope.families())
        budget, arms = getattr(self, name.replace("-", "_"))()
        objective: Objective = "pick-best" if name == "pick-best" else "total-reward"
        return Instance(budget, self.either(self.scope.preemption), arms, objective)

    def mixed(self) -> tuple[int, list[Arm]]:
        """Any arms."""
        return self.dice(1, 5), [self.arm(self.scope.arms) for _ in range(self.dice(1, 3))]

    def jobs(self) -> tuple[int, list[Arm]]:
        """Three jobs that compete for a budget of about two of them."""
        return self.dice(5, 9), [self.job(7) for _ in range(3)]

    def gap(self) -> tuple[int, list[Arm]]:
        """As in §3.1: the LP follows a long job's rare early end with a short job, many times."""
        budget, rare = self.dice(3, 7), Fraction(1, self.dice(2, 6))
        long = Job(
            [(1, rare, self.dice(0, 1)), (budget, 1 - rare, self.dice(3, 6))], cancel=self.cancel()
        )
        short = Job([(self.dice(1, 2), 1, self.dice(2, 5))], cancel=self.cancel())
        return budget, [long, short, *(self.job(4) for _ in range(self.dice(0, 1)))]

    def cancelling(self) -> tuple[int, list[Arm]]:
        """Jobs that either end early or drag on."""
        budget = self.dice(3, 7)

        def job() -> Job:
            (p, q), reward = self.chances(2), self.dice(1, 9)
            return Job(
                [(self.dice(1, 2), p, reward), (budget + self.dice(-1, 2), q, reward)], cancel=True
            )

        return budget, [job() for _ in range(self.dice(2, 3))]

    def pausing(self) -> tuple[int, list[Arm]]:
        """As in Appendix A: probe one job, and come back to it if another ends early."""
        first, second = self.dice(2, 4), self.dice(2, 3)
        budget, (p, q), (early, late) = first + second, self.chances(2), self.chances(2)
        small, large = self.dice(2, 5), self.dice(6, 9)
        return budget, [
            Job([(1, p, small), (first, q, small)], cancel=True),
            Job([(budget - 1, 1, large + self.dice(0, 2))], cancel=self.cancel()),
            Job([(second, early, large), (budget - 1, late, large)], cancel=self.cancel()),
        ]

    def bandits(self) -> tuple[int, list[Arm]]:
        """Beta arms."""
        return self.dice(2, 5), [self.beta() for _ in range(self.dice(1, 2))]

    def processes(self) -> tuple[int, list[Arm]]:
        """Decision processes with cycles."""
        return self.dice(2, 5), [self.mdp() for _ in range(self.dice(1, 2))]

    def revisiting(self) -> tuple[int, list[Arm]]:
        """Two chains that may strike it rich. One comes back to its root when it does not."""
        arms: list[Arm] = []
        for otherwise in ("start", "end"):
            (p, q), probe = self.chances(2), self.dice(1, 4)
            start = [(otherwise, p, 1, probe), ("rich", q, 1, probe)]
            rich = [("rich", 1, 1, probe + self.dice(1, 5))]
            arms.append(Mdp.chain("start", {"start": start, "rich": rich, "end": []}))
        return self.dice(3, 5), arms

    def near_tie(self) -> tuple[int, list[Arm]]:
        """Jobs whose rewards floats cannot tell apart."""
        size = self.dice(1, 2) if self.scope.multi_period else 1
        rewards = [1 + HAIR * self.dice(0, 9) for _ in range(self.dice(2, 4))]
        jobs: list[Arm] = [Job([(size, 1, reward)], cancel=self.cancel()) for reward in rewards]
        return size * self.dice(1, len(jobs) - 1), jobs

    def contending(self, rival_size: int | None = None) -> tuple[int, list[Arm]]:
        """The last job has all the reward, and each rival is just long enough to make it late.

        Two rivals fit before its last step, or one if they take a single step. One more starts at
        that step, and where it cannot be interrupted it runs on past the budget. On a departure, a
        job may end after its first step, so that it branches.
        """
        departures, size = Departures(self.dice), rival_size or self.pick(_RIVAL_SIZES)

        def job(size: int, reward: int, can_pause: bool) -> Job:
            cancel = can_pause or not self.scope.multi_period
            cancel = cancel if self.scope.cancel is None else self.scope.cancel
            if size > 1 and departures.departs():
                early, late = self.chances(2)
                return Job([(1, early, 0), (size, late, reward)], cancel=cancel)
            return Job([(size, 1, reward)], cancel=cancel)

        spare_steps = self.dice(0, 1) if size == 1 else 0
        pausing = [not departures.departs() for _ in range(min(size, 2))]
        pausing += [departures.departs() for _ in range(1 + spare_steps)]
        rivals = [job(departures.near(size), 0, can_pause) for can_pause in pausing]
        budget = max(departures.near(2 * size), 2)
        light = job(min(departures.near(size + 1), budget), 1, can_pause=True)
        return budget + spare_steps, [*rivals, light]

    def certain(self) -> tuple[int, list[Arm]]:
        """Three or four jobs of certain sizes, each of which takes up to half of the budget."""
        budget = self.pick([2, 3, 4, 6, 9])
        sizes = [self.dice(1, budget // 2 + 1) for _ in range(self.dice(3, 4))]
        return budget, [Job([(size, 1, self.dice(1, 3))], cancel=self.cancel()) for size in sizes]

    def crowded(self, count: int | None = None) -> tuple[int, list[Arm]]:
        """Jobs of one step, with a step for each and one to spare."""
        count = count or self.dice(2, _MOST_JOBS_IN_A_CROWD)
        return count + 1, [
            Job([(1, 1, self.dice(1, 3))], cancel=self.cancel()) for _ in range(count)
        ]

    def branching(self) -> tuple[int, list[Arm]]:
        """Three processes whose first play decides between a short branch and a long one."""

        def tree() -> Mdp:
            short, long = self.chances(2)
            nodes: dict[str, dict[str, list[Transition]]] = {
                "root": {"x": [Transition("last", short), Transition("middle", long)]},
                "middle": {"x": [Transition("last", 1, self.time([1, 1, 2]), self.dice(0, 2))]},
                "last": {"x": [Transition("end", 1, 1, self.dice(1, 6))]},
                "end": {},
            }
            if self.dice(0, 1):
                nodes["middle"]["y"] = [Transition("end", 1, 1, self.dice(1, 4))]
            return Mdp("root", nodes)

        return self.dice(3, 4), [tree() for _ in range(3)]

    def pick_best(self) -> tuple[int, list[Arm]]:
        """Futuristic and Budgeted Bandits."""
        kinds = [name for name in self.scope.arms if name != "job"]
        return self.dice(1, 2), [self.arm(kinds, values=True) for _ in range(self.dice(1, 2))]

    def arm(self, kinds: Sequence[str], values: bool = False) -> Arm:
        """An arm of one of the kinds."""
        kind = self.pick(kinds)
        return self.job(6) if kind == "job" else self.mdp(values) if kind == "mdp" else self.beta()

    def job(self, longest: int) -> Job:
        """A job whose reward tends to grow with its size."""
        cancel = self.cancel()
        most = longest if cancel or self.scope.multi_period else 1
        sizes = [(self.dice(1, most), p) for p in self.chances(self.dice(1, 3))]
        return Job([(size, p, self.dice(0, 3 + size)) for size, p in sizes], cancel=cancel)

    def beta(self) -> BetaBernoulli:
        """A Beta arm, now and then with a fractional prior or a cost."""
        alpha, beta = (self.pick(["1", "2", "3", "1/2"]) for _ in range(2))
        return BetaBernoulli(alpha, beta, time=self.time([1, 1, 1, 2]), copies=self.copies())

    def mdp(self, values: bool = False) -> Mdp:
        """A process of up to three nodes, the last of which may be finished."""
        names = ["a", "b", "c"][: self.dice(1, 3)]

        def transition(p: Fraction) -> Transition:
            time = self.time([1, 1, 1, 2, 3, 6])
            stepwise = time > 1 and self.dice(0, 1)
            reward = [self.dice(0, 3) for _ in range(time)] if stepwise else self.dice(0, 6)
            return Transition(self.pick(names), p, time, reward)

        nodes = {
            name: {
                action: [transition(p) for p in self.chances(self.dice(1, 2))]
                for action in ["x", "y"][: self.dice(int(k < 2), 2)]
            }
            for k, name in enumerate(names)
        }
        worth = {name: Fraction(self.dice(0, 8), 8) for name in names} if values else None
        return Mdp("a", nodes, values=worth, copies=self.copies())

    def chances(self, count: int) -> list[Fraction]:
        """Positive probabilities that add up to 1."""
        weights = [self.dice(1, 3) for _ in range(count)]
        return [Fraction(weight, sum(weights)) for weight in weights]

    def cancel(self) -> bool:
        """Whether a job can be cancelled. One that cannot has a multi-period action."""
        if self.scope.cancel is None and not self.scope.multi_period:
            return True
        return self.either(self.scope.cancel)

    def copies(self) -> int:
        """Mostly 1."""
        return self.pick([1, 1, 1, 2]) if self.scope.copies else 1

    def time(self, times: Sequence[int]) -> int:
        """One of the times, if the scope has multi-period actions."""
        return self.pick(times) if self.scope.multi_period else 1

    def either(self, fixed: bool | None) -> bool:
        """The fixed value, or a coin."""
        return bool(self.dice(0, 1)) if fixed is None else fixed

    def pick(self, items: Sequence[Item]) -> Item:
        """One of the items."""
        return items[self.dice(0, len(items) - 1)]
