"""From what has happened so far to the problem that is left."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from checks.processes import Place
from refimpl.errors import InputError, at
from refimpl.model.arms import Arm, BetaBernoulli, Job, Mdp
from refimpl.model.instance import Instance
from refimpl.model.processes import listed_process
from refimpl.model.validation import listed, one_of, text
from refimpl.plans.words import arm_names, outcome_words, steps


class Remaining(NamedTuple):
    """An arm as it now stands, with its ``number`` in the instance. A job has run for ``ran``."""

    arm: Arm
    number: int
    name: str
    ran: int = 0


class Situation(NamedTuple):
    """The arms that can still be played or picked, and the steps that are ``left``.

    Without preemption, ``started`` is the position of the arm that is lost unless it is played now.
    """

    arms: list[Remaining]
    left: int
    started: int | None


def after(instance: Instance, events: Iterable[str]) -> Situation:
    """Each event is an arm's name, a colon, and how its play turned out."""
    names = arm_names(instance)
    single = {id(arm): replace(arm, copies=1) for arm in instance.arms}
    arms = {k: Remaining(single[id(a)], k, names[k]) for k, a in enumerate(instance.each_arm)}
    left, last = instance.budget, None
    for k, event in enumerate(listed(events, "after", empty=True)):
        with at("after", k):
            number, outcome = _split(text(event), names)
            if number not in arms:
                raise InputError(f"{names[number]} is done, or was left and cannot be resumed")
            if last != number and last is not None and not instance.preemption:
                arms.pop(last, None)
            now, took = _moved(arms.pop(number), outcome)
            if took > left:
                raise InputError(f"that takes {steps(took)}, but the budget has only {left:,} left")
            arms |= {number: now} if now else {}
            left, last = left - took, number
    order = sorted(arms)
    started = order.index(last) if last in arms and not instance.preemption else None
    return Situation([arms[number] for number in order], left, started)


def _split(event: str, names: list[str]) -> tuple[int, str]:
    """A name may have a colon of its own, so take the longest that fits. A number does too."""
    known = {str(k): k for k in range(len(names))} | {name: k for k, name in enumerate(names)}
    cuts = [k for k, letter in enumerate(event) if letter == ":"]
    if not cuts:
        raise InputError(f"write an arm's name, a colon and the outcome, as in '{names[0]}: ...'")
    cut = max((k for k in cuts if event[:k].strip() in known), default=cuts[0])
    name = event[:cut].strip()
    return known[name if name in known else one_of(name, names, "arm")], event[cut + 1 :].strip()


def _moved(before: Remaining, outcome: str) -> tuple[Remaining | None, int]:
    """The arm after an outcome, unless it is done; and the steps that this took."""
    arm = before.arm
    if isinstance(arm, Job):
        return _ran(before, arm, outcome)
    if isinstance(arm, BetaBernoulli):
        won = one_of(outcome, ("success", "failure"), "outcome") == "success"
        posterior = replace(arm, alpha=arm.alpha + won, beta=arm.beta + (not won))
        return before._replace(arm=posterior), arm.time
    ways = {
        outcome_words(arm, action, arc, out, 0): arc
        for action, out in listed_process(arm).arcs[Place(arm.root)].items()
        for arc in out
        if arc.prob
    }
    if not ways:
        raise InputError(f"{before.name} is on {arm.root!r}, which has no action")
    arc = ways[one_of(outcome, list(ways), "outcome")]
    return before._replace(arm=Mdp(arc.to.name, arm.nodes, values=arm.values)), arc.time


def _ran(before: Remaining, job: Job, outcome: str) -> tuple[Remaining | None, int]:
    if not (said := re.fullmatch(r"(not )?done after ([0-9]{1,18})", outcome)):
        raise InputError("for a job, write 'done after N' or 'not done after N', with N its steps")
    took, sizes = int(said[2]) - before.ran, sorted({o.size for o in job.outcomes if o.prob})
    if not said[1]:
        if took not in sizes:
            possible = ", ".join(str(before.ran + size) for size in sizes[:20])
            raise InputError(f"{before.name} cannot end after {said[2]}; its sizes are {possible}")
        return None, took
    if not job.cancel:
        raise InputError(f"{before.name} cannot be cancelled, so run it until it is done")
    if not 0 < took < sizes[-1]:
        most = before.ran + sizes[-1]
        raise InputError(f"{before.name} has run for {steps(before.ran)}, and is done after {most}")
    later = [o for o in job.outcomes if o.size > took]
    total = sum(o.prob for o in later)
    rest = Job([(o.size - took, o.prob / total, o.reward) for o in later], cancel=True)
    return before._replace(arm=rest, ran=before.ran + took), took
