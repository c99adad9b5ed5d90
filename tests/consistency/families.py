"""For each fast method, seeded instances that are just large enough for it to take over."""

import random
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from benchmarks import instances as benchmark
from refimpl import Instance, Job
from refimpl.fast.bound.gaining_arms import GainingArms
from refimpl.fast.bound.optimal_mixture import Problem
from refimpl.fast.optimum.both_ends import BothEnds
from refimpl.fast.optimum.every_state import Sweep
from refimpl.fast.optimum.jobs_on_a_grid import JobsOnAGrid
from refimpl.fast.optimum.look_ahead import LookAhead
from refimpl.fast.optimum.which_method import Methods
from refimpl.fast.optimum.whole_grid import Grid
from refimpl.fast.optimum.whole_learners import WholeLearners
from tests.consistency.questions import QUESTIONS
from tests.consistency.relations import (
    TINY,
    finished_arms_added,
    idle_job_added,
    idle_process_added,
    preemption_allowed,
    scaled,
)

METHODS = {
    "Pareto sets": (Methods, "packed"),
    "all arms fit": (Methods, "one_after_another"),
    "listed states": (Sweep, "candidates"),
    "dense arrays for jobs": (JobsOnAGrid, "candidates"),
    "dense arrays for digits": (Grid, "ends"),
    "complete look-ahead": (LookAhead, "candidates"),
    "look-ahead cut short": (BothEnds, "settled"),
    "truncated Beta arms": (WholeLearners, "__init__"),
    "base policy with recall": (BothEnds, "_add_recall"),
    "whole LP": (GainingArms, "solve"),
    "column generation": (Problem, "_by_plans"),
}
"""For each method, a function that is called just when that method is used."""


def watch_methods(monkeypatch):
    """A set that gains the name of each method as it is used."""
    used = set()

    def watched(name, function):
        def call(*arguments, **options):
            used.add(name)
            return function(*arguments, **options)

        return call

    for name, (owner, function) in METHODS.items():
        monkeypatch.setattr(owner, function, watched(name, getattr(owner, function)))
    return used


class Family(NamedTuple):
    """``make`` takes a source of random numbers. The ``questions`` must use all the ``methods``.

    The relations that are ``left_out`` would make the exact optimum take long.
    """

    make: Callable[[random.Random], Instance]
    methods: tuple[str, ...]
    questions: tuple[str, ...] = tuple(QUESTIONS)
    left_out: tuple[Callable, ...] = ()


def _seed(dice):
    return dice.randrange(1, 10**6)


def _varied(instance, dice):
    """One arm gets a copy, one far larger rewards than the others, and one far smaller."""
    arms = list(instance.arms)
    copied, large, small = dice.sample(range(len(arms)), 3)
    arms[copied] = replace(arms[copied], copies=2)
    arms[large] = scaled(arms[large], dice.choice([1, 10**3, 10**5]))
    arms[small] = scaled(arms[small], Fraction(1, 10 ** dice.choice([5, 30, 400])))
    return replace(instance, arms=arms)


def _knapsack(dice):
    return _varied(benchmark.knapsack(14, 120, 40, seed=_seed(dice)), dice)


def _time_for_everything(dice):
    """The sizes may be short or long, and the rewards are of any magnitude."""
    shortest, share_cancellable = dice.choice([1, 30, 100]), dice.choice([0, 0, 0.5])

    def job():
        sizes, magnitude = dice.sample(range(shortest, shortest + 6), 2), dice.choice([1, *TINY])
        outcomes = [(size, "1/2", dice.randint(1, 99) * magnitude) for size in sizes]
        return Job(
            outcomes, cancel=dice.random() < share_cancellable, copies=dice.choice([1, 1, 2])
        )

    jobs = [job() for _ in range(16)]
    needed = sum(job.copies * max(o.size for o in job.outcomes) for job in jobs)
    return Instance(needed + dice.randint(0, 20), dice.random() < 0.5, jobs)


def _few_processes(dice):
    instance = _varied(benchmark.processes(3, 14, nodes=4, seed=_seed(dice)), dice)
    return replace(instance, preemption=dice.random() < 0.5)


def _few_beta_arms(dice):
    instance = benchmark.bandits(3, 14, seed=_seed(dice))
    return replace(instance, objective=dice.choice(["total-reward", "pick-best"]))


def _a_dozen_jobs(dice):
    instance = _varied(benchmark.jobs(13, 70, outcomes=5, parts=4, seed=_seed(dice)), dice)
    return replace(instance, preemption=dice.random() < 0.5)


def _cancellable_jobs(dice):
    return _varied(benchmark.cancellable(10, 18, seed=_seed(dice)), dice)


def _many_jobs(dice):
    return _varied(benchmark.cancellable(30, 40, seed=_seed(dice)), dice)


def _long_beta_arms(dice):
    return benchmark.adverts(3, 400, seed=_seed(dice))


def _best_of_many_coins(dice):
    return benchmark.coins(6, 20, seed=_seed(dice))


FAMILIES = {
    "knapsack": Family(_knapsack, ("Pareto sets", "whole LP")),
    "time for everything": Family(
        _time_for_everything, ("all arms fit",), left_out=(idle_job_added, idle_process_added)
    ),
    "few processes": Family(_few_processes, ("listed states",)),
    "few Beta arms": Family(_few_beta_arms, ("listed states", "column generation")),
    "a dozen jobs": Family(
        _a_dozen_jobs,
        ("dense arrays for jobs", "dense arrays for digits"),
        left_out=(finished_arms_added, idle_process_added),
    ),
    "cancellable jobs": Family(
        _cancellable_jobs, ("complete look-ahead",), left_out=(preemption_allowed,)
    ),
    "many jobs": Family(_many_jobs, ("look-ahead cut short",), ("solve", "plan", "bound")),
    "long Beta arms": Family(_long_beta_arms, ("truncated Beta arms",), ("solve", "plan")),
    "best of many coins": Family(
        _best_of_many_coins, ("base policy with recall",), ("solve", "plan", "bound")
    ),
}
"""The exact optimum of the last three is out of reach, so only bounds on it are asked for."""
