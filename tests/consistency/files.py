"""Seeded files as users give them, which between them have every feature of an instance."""

import json
import random
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from refimpl import BetaBernoulli, Instance, Job, Unit, to_document
from tests.consistency import relations
from tests.support import generated
from tests.varied import awkward, learners, varied

NAMES = ("plain", "two words", "=1+1; <b>", "é ü", "7")
EXTREME_RELATIONS = (
    relations.rewards_scaled,
    relations.rewards_as_lotteries,
    relations.idle_job_added,
    relations.idle_process_added,
)


class UserFile(NamedTuple):
    """A file's name and text, and the options that reading it needs."""

    name: str
    text: str
    options: tuple = ()


def user_file(seed):
    dice = random.Random(f"file {seed}")
    makers = (_job_table, _item_table, _document, _document, _extreme_document, _rare_successes)
    return makers[seed % len(makers)](dice)


def features(instance):
    """For each feature that the commands must cope with, whether the instance has it."""
    jobs = [arm for arm in instance.arms if isinstance(arm, Job)]
    return {
        "copies": any(arm.copies > 1 for arm in instance.arms),
        "certain sizes": jobs == list(instance.arms) and all(len(j.outcomes) == 1 for j in jobs),
        "a unit": instance.unit.steps > 1,
        "jobs that take no time": instance.unit.instants > 0,
        "pick-best": instance.picks_best,
        "preemption": instance.preemption,
        "no preemption": not instance.preemption,
        "extreme numbers": "0" * 300 in json.dumps(to_document(instance)),
    }


def _job_table(dice):
    """Jobs of two sizes in hours, of which one may be zero."""
    lines = ["job,hours,probability,reward"]
    for name in dice.sample(NAMES, dice.randint(2, 3)):
        sizes = dice.sample(["0", "0.5", "1", "1.5", "2"], 2)
        lines += [f"{name},{size},0.5,{dice.randint(0, 9)}" for size in sizes]
    switches = [switch for switch in ("--cancel", "--preemption") if dice.random() < 0.4]
    return UserFile("jobs.csv", "\n".join(lines), ("--budget", dice.choice([2, 2.75]), *switches))


def _item_table(dice):
    """A knapsack with a column of quantities."""
    lines = ["item,weight,value,quantity"]
    for name in dice.sample(NAMES, dice.randint(1, 3)):
        lines.append(f"{name},{dice.randint(1, 4)},{dice.randint(0, 9)},{dice.randint(2, 3)}")
    return UserFile("items.csv", "\n".join(lines), ("--budget", dice.randint(3, 8)))


def _document(dice):
    return _as_json(_some_instance(dice), dice)


def _extreme_document(dice):
    chosen = dice.sample(EXTREME_RELATIONS, 2)
    return _as_json(relations.composed(chosen, _some_instance(dice), dice).instance, dice)


def _rare_successes(dice):
    """Beta arms whose priors are beyond the range of a float."""
    priors = [1, *relations.HUGE[1:], *relations.TINY[1:], Fraction(10**17)]
    arms = [BetaBernoulli(*dice.sample(priors, 2), copies=copies) for copies in (1, 2)]
    objective = dice.choice(["total-reward", "pick-best"])
    return _as_json(Instance(dice.randint(1, 3), dice.random() < 0.5, arms, objective), dice)


def _some_instance(dice):
    seed = dice.randrange(10**6)
    makers = [awkward, learners, lambda _: varied(seed, 3, (4, 8)), lambda _: generated(1, seed)[0]]
    instance = dice.choice(makers)(seed)
    return replace(instance, budget=min(instance.budget, 4 if instance.picks_best else 8))


def _as_json(instance, dice):
    """Some arms get names, and the instance may get a unit."""
    names = [*dice.sample(NAMES, 3), *[""] * len(instance.arms)]
    arms = [replace(arm, name=name) for arm, name in zip(instance.arms, names, strict=False)]
    unit = dice.choice([Unit(), Unit("hours", 4), Unit("days", 3)])
    return UserFile(
        "instance.json", json.dumps(to_document(replace(instance, arms=arms, unit=unit)))
    )
