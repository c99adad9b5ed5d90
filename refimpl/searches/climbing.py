"""One climb: a fixed number of random edits to a few jobs, keeping those that are no worse."""

import random
import time
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from refimpl.limits import checkpoint
from refimpl.model.arms import Job
from refimpl.model.generate import Scope
from refimpl.model.instance import Instance
from refimpl.searches.targets import TARGETS

STEPS = 150
MAX_JOBS, MAX_OUTCOMES, MAX_WEIGHT, MAX_REWARD = 4, 3, 24, 60


@dataclass(frozen=True)
class Quest:
    """What is searched for. A saved search resumes only under the same quest.

    ``uncorrelated`` gives each job one reward, and ``cancel`` fixes whether jobs can be cancelled.
    """

    target: str
    preemption: bool
    seed: int
    max_budget: int
    cancel: bool | None
    uncorrelated: bool

    def admits(self, instance: Instance) -> bool:
        """Whether an instance is of the kind searched."""
        jobs = [arm for arm in instance.arms if isinstance(arm, Job)]
        if self.uncorrelated and any(len({o.reward for o in job.outcomes}) > 1 for job in jobs):
            return False
        return Scope(preemption=self.preemption, cancel=self.cancel).admits(instance)


class Sketch(NamedTuple):
    """Jobs in small integers: each is whether it can be cancelled, and (size, weight, reward)s."""

    budget: int
    jobs: tuple[tuple[bool, tuple[tuple[int, int, int], ...]], ...]

    def instance(self, quest: Quest) -> Instance:
        """The instance that this stands for."""
        jobs = []
        for cancel, rows in self.jobs:
            total = sum(weight for _, weight, _ in rows)
            outcomes = [
                (size, Fraction(weight, total), rows[0][2] if quest.uncorrelated else reward)
                for size, weight, reward in rows
            ]
            jobs.append(
                Job(sorted(outcomes), cancel=cancel if quest.cancel is None else quest.cancel)
            )
        return Instance(self.budget, quest.preemption, jobs)


class Climb(NamedTuple):
    """The climb with this ``number`` starts from ``start``, or from a random sketch."""

    quest: Quest
    number: int
    start: Sketch | None
    deadline: float | None


class Peak(NamedTuple):
    """The best that a climb found, and how many instances it measured."""

    ratio: Fraction
    sketch: Sketch
    steps: int


def climb(task: Climb) -> Peak:
    """The result depends on the task alone, unless the wall clock passes its deadline."""
    quest, target = task.quest, TARGETS[task.quest.target]
    editor = _Editor(random.Random(f"{quest.seed} {task.number}"), quest.max_budget)
    best = task.start or editor.sketch()
    ratio, steps = target.ratio(best.instance(quest)), 1
    while steps < STEPS and (task.deadline is None or time.time() < task.deadline):
        checkpoint()
        trial = editor.edited(best)
        found, steps = target.ratio(trial.instance(quest)), steps + 1
        if target.sign * found <= target.sign * ratio:
            best, ratio = trial, found
    return Peak(ratio, best, steps)


class _Editor:
    def __init__(self, generator: random.Random, max_budget: int) -> None:
        self.random, self.max_budget = generator, max_budget

    def sketch(self) -> Sketch:
        budget = self.random.randint(2, self.max_budget)
        return Sketch(budget, tuple(self.job(budget) for _ in range(self.random.randint(2, 3))))

    def job(self, budget: int) -> tuple[bool, tuple[tuple[int, int, int], ...]]:
        return self.random.random() < 0.5, tuple(
            self.row(budget) for _ in range(self.random.randint(1, 2))
        )

    def row(self, budget: int) -> tuple[int, int, int]:
        return self.random.randint(1, budget), self.random.randint(1, 4), self.random.randint(0, 9)

    def edited(self, sketch: Sketch) -> Sketch:
        """One edit or a few, which together change something."""
        trial = self.edit(sketch)
        while trial == sketch or self.random.random() < 0.4:
            trial = self.edit(trial)
        return trial

    def edit(self, sketch: Sketch) -> Sketch:
        budget, jobs = sketch.budget, list(sketch.jobs)
        k, kind = self.random.randrange(len(jobs)), self.random.random()
        cancel, rows = jobs[k]
        if kind < 0.12:
            return self.stretched(sketch)
        if kind < 0.16 and len(jobs) < MAX_JOBS:
            jobs.append(self.random.choice([self.job(budget), jobs[k]]))
        elif kind < 0.22 and len(jobs) > 1:
            del jobs[k]
        elif kind < 0.27:
            jobs[k] = not cancel, rows
        else:
            jobs[k] = cancel, self.edit_rows(list(rows), budget)
        return Sketch(budget, tuple(jobs))

    def stretched(self, sketch: Sketch) -> Sketch:
        """Change the budget by one, and with it all sizes from some length up."""
        budget = min(max(sketch.budget + self.random.choice([-1, 1]), 2), self.max_budget)
        change, cut = budget - sketch.budget, self.random.randint(2, sketch.budget + 1)
        jobs = tuple(
            (cancel, tuple((size + change * (size >= cut), w, r) for size, w, r in rows))
            for cancel, rows in sketch.jobs
        )
        return Sketch(budget, jobs)

    def edit_rows(
        self, rows: list[tuple[int, int, int]], budget: int
    ) -> tuple[tuple[int, int, int], ...]:
        k, kind = self.random.randrange(len(rows)), self.random.random()
        size, weight, reward = rows[k]
        if kind < 0.08 and len(rows) < MAX_OUTCOMES:
            rows.append(self.row(budget))
        elif kind < 0.18 and len(rows) > 1:
            del rows[k]
        elif kind < 0.45:
            rows[k] = self.number(size, 1, budget + 1), weight, reward
        elif kind < 0.7:
            rows[k] = size, self.number(weight, 1, MAX_WEIGHT), reward
        else:
            rows[k] = size, weight, self.number(reward, 0, MAX_REWARD)
        return tuple(rows)

    def number(self, old: int, least: int, most: int) -> int:
        near = [
            old - 1,
            old + 1,
            old - 1,
            old + 1,
            old * 2,
            old // 2,
            least,
            self.random.randint(least, most),
        ]
        return min(max(self.random.choice(near), least), most)
