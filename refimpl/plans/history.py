"""From what has happened so far to the problem that is left. Times are in the instance's unit."""

import re
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from checks.processes import Place
from refimpl.errors import InputError, at
from refimpl.formats.cells import Cell, read_number
from refimpl.formats.durations import amount_in, read_duration
from refimpl.model.arms import Arm, BetaBernoulli, Job, Mdp
from refimpl.model.instance import Instance
from refimpl.model.naming import arm_names, as_seen
from refimpl.model.unit import Unit
from refimpl.model.validation import listed, one_of, text
from refimpl.numbers import exact_decimal, nonnegative
from refimpl.paper.jobs_and_bandits import listed_process
from refimpl.plans.words import LATE, outcome_words
from refimpl.text.messages import note

_AFTERWORDS = re.compile(r"(?: \((?:chance|earns) [^()]*\))?(?:; then .*)?$")
"""What a tree prints after an outcome, and may have been copied with it."""

_JOB_OUTCOME = re.compile(r"(not )?done after (.*[\d¼-¾⅐-⅞].*)")
_NUMBER_AND_WORDS = re.compile(r"(.*[\d¼-¾⅐-⅞]) ?(\D*)")
_TOTALS = re.compile(r"([0-9]{1,18}) (?:out )?of ([0-9]{1,18})")


class Remaining(NamedTuple):
    """An arm as it now stands, with its ``number`` in the instance. A job has run for ``ran``."""

    arm: Arm
    number: int
    name: str
    ran: Fraction | None = None


class Rest(NamedTuple):
    """The ``arms`` that can still be played or picked, and the time that is ``left``.

    ``instance`` is the problem that they make, or ``None`` if there is nothing to decide. Without
    preemption, ``started`` is the position of the arm that is lost unless it is played now.
    """

    arms: list[Remaining]
    left: Fraction
    started: int | None
    instance: Instance | None


def after(instance: Instance, events: Iterable[str]) -> Rest:
    """Each event is an arm's name, a colon, and how its play turned out."""
    names, unit = arm_names(instance), instance.unit
    single = {id(arm): replace(arm, copies=1) for arm in instance.arms}
    arms = {k: Remaining(single[id(a)], k, names[k]) for k, a in enumerate(instance.each_arm)}
    left, last = unit.amount(instance.budget), None
    for k, event in enumerate(listed(events, "after", empty=True)):
        with at("after", k):
            number, outcome = _split(text(event), names)
            if left < 0:
                raise InputError("the time had run out before that")
            if number not in arms:
                raise InputError(f"{names[number]} is done, or was left and cannot be resumed")
            if _AFTERWORDS.sub("", outcome) == LATE:
                left = Fraction(-1)
                continue
            now, took = _moved(arms[number], outcome, unit)
            if took > left:
                _overran(
                    now, f"that takes {unit.words(took)}, but only {unit.words(left)} remained"
                )
            if now is not arms[number]:
                lost = {number} if instance.preemption else {number, last}
                arms = {i: arm for i, arm in arms.items() if i not in lost}
                arms |= {number: now} if now else {}
                left, last = left - took, number
    order = sorted(arms) if left >= 0 else []
    started = order.index(last) if last in order and not instance.preemption else None
    live, left = [arms[number] for number in order], max(left, Fraction())
    return Rest(live, left, started, _problem(instance, live, left))


def _overran(now: Remaining | None, cause: str) -> None:
    """A job may well end after the budget does. Nothing else is seen past that."""
    if now:
        raise InputError(f"{cause}; if the time ran out, write '{now.name}: {LATE}'")
    note(f"{cause}, so the time has run out")


def _split(event: str, names: list[str]) -> tuple[int, str]:
    """A name may have a colon of its own, so take the longest that fits. A number does too."""
    seen = list(map(as_seen, names))
    known = {str(k): k for k in range(len(names))} | {name: k for k, name in enumerate(seen)}
    cuts = [k for k, letter in enumerate(event) if letter == ":"]
    if not cuts:
        raise InputError(f"write an arm's name, a colon and the outcome, as in '{names[0]}: ...'")
    cut = max((k for k in cuts if as_seen(event[:k]) in known), default=cuts[0])
    name = as_seen(event[:cut])
    return known[name if name in known else one_of(name, seen, "arm")], as_seen(event[cut + 1 :])


def _moved(before: Remaining, outcome: str, unit: Unit) -> tuple[Remaining | None, Fraction]:
    """The arm after an outcome, unless it is done; and the time that this took."""
    arm, bare = before.arm, _AFTERWORDS.sub("", outcome)
    if isinstance(arm, Job):
        return _ran(before, arm, bare, unit)
    if isinstance(arm, BetaBernoulli):
        wins, pulls = _pulled(bare)
        posterior = replace(arm, alpha=arm.alpha + wins, beta=arm.beta + pulls - wins)
        return before._replace(arm=posterior) if pulls else before, unit.amount(arm.time * pulls)
    node, time = _transition(before.name, arm, outcome)
    return before._replace(arm=Mdp(node, arm.nodes, values=arm.values)), unit.amount(time)


def _transition(name: str, arm: Mdp, outcome: str) -> tuple[str, int]:
    """The node that a process came to, and the steps that it took. These may always be given."""
    ways: dict[str, set[tuple[str, int]]] = {}
    timed = ways.copy()
    for action, out in listed_process(arm).arcs[Place(arm.root)].items():
        for arc in (arc for arc in out if arc.prob):
            words = as_seen(outcome_words(arm, action, arc, out))
            ways.setdefault(words, set()).add((arc.to.name, arc.time))
            timed[as_seen(f"{action} -> {arc.to.name} in {arc.time}")] = {(arc.to.name, arc.time)}
    if not ways:
        raise InputError(f"{name} is on {arm.root!r}, which has no action")
    known = timed | ways
    fitting = [w for w in known if outcome.startswith(w) and _AFTERWORDS.match(outcome[len(w) :])]
    said = max(fitting, key=len) if fitting else one_of(outcome, ways, "outcome")
    (node, time), *others = known[said]
    if others:
        raise InputError("those words fit two outcomes; rename an action or a node")
    return node, time


def _pulled(outcome: str) -> tuple[int, int]:
    """The successes and the pulls."""
    if outcome in ("success", "failure"):
        return int(outcome == "success"), 1
    if not (totals := _TOTALS.fullmatch(outcome)) or int(totals[1]) > int(totals[2]):
        raise InputError(
            "for a Beta arm, write 'success' or 'failure', or 'S of N' for S successes in N pulls"
        )
    return int(totals[1]), int(totals[2])


def _ran(
    before: Remaining, job: Job, outcome: str, unit: Unit
) -> tuple[Remaining | None, Fraction]:
    if not (said := _JOB_OUTCOME.fullmatch(outcome)):
        raise InputError(
            f"for a job, write 'done after N' or 'not done after N', with N in {unit.label}"
        )
    ran, earlier = nonnegative(_time(said[2], unit)), before.ran or Fraction()
    if ran < earlier:
        raise InputError(f"{before.name} had run for {unit.words(earlier)}, and N counts that too")
    if not said[1]:
        return None, ran - earlier
    if not job.cancel:
        raise InputError(f"{before.name} cannot be cancelled, so run it until it is done")
    sizes = [unit.amount(o.size) for o in job.outcomes if o.prob]
    if ran >= max(sizes):
        raise InputError(
            f"by its sizes, {before.name} is done after {exact_decimal(max(sizes))} at the latest; "
            "to plan for a longer run, give it a longer size"
        )
    return before._replace(ran=ran) if ran or not min(sizes) else before, ran - earlier


def _time(written: str, unit: Unit) -> Fraction:
    """A number in the instance's unit, which may be named; or a duration, such as 1h 30m."""
    if read_duration(Cell(written), "."):
        return amount_in(unit.label, Cell(written), ".")
    said = _NUMBER_AND_WORDS.fullmatch(written)
    number, words = said.groups() if said else (written, "")
    if words and not unit.is_called(words):
        raise InputError(f"give the time in {unit.label}, as the sizes are, and not in {words!r}")
    return read_number(Cell(number), ".")


def _problem(instance: Instance, arms: list[Remaining], left: Fraction) -> Instance | None:
    """A job that is paused between two steps needs finer ones."""
    unit, grain = instance.unit, instance.unit.instants + 1
    finer = lcm(*((a.ran * unit.steps / grain).denominator for a in arms if a.ran))
    if finer > 1 and not all(isinstance(a.arm, Job) for a in arms):
        with at("after"):
            raise InputError(
                "beside other kinds of arm, a job can be paused after whole steps only"
            )
    fine = Unit(unit.label, unit.steps * finer, unit.instants)
    budget = fine.budget_in_steps(left)
    if not arms or not (budget or instance.picks_best):
        return None
    rest = [_rest_of(a.arm, a.ran, unit, fine) if isinstance(a.arm, Job) else a.arm for a in arms]
    with at("after"):
        return Instance(budget, instance.preemption, rest, instance.objective, unit=fine)


def _rest_of(job: Job, ran: Fraction | None, unit: Unit, fine: Unit) -> Job:
    if ran is None and fine.steps == unit.steps:
        return job
    later = [o for o in job.outcomes if ran is None or unit.amount(o.size) > ran]
    total = sum(o.prob for o in later)
    outcomes = [
        (fine.size_in_steps(unit.amount(o.size) - (ran or 0)), o.prob / total, o.reward)
        for o in later
    ]
    return Job(outcomes, cancel=job.cancel)
