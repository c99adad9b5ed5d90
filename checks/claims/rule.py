"""§4.1: the priority policy's rule, read a second time and held against each of its paths.

A path is all that a run plays when it goes on past the budget. It shows what each arm was waiting
with at any step: the status that the arm plays next. So nothing is taken from the policy's memory.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from checks.claims.priority import Analysis
from checks.comparison import Comparison, at_most, equal
from checks.model import Layered, Status

Path = tuple[Status | None, ...]
"""The status that is played at each step, or ``None`` for no play."""

Paths = Mapping[Path, Fraction]
"""The chance of each path."""


def index(status: Status, analysis: Analysis) -> int:
    """The lower this is, the sooner the status is chosen."""
    u, _, t = status
    return t - u.depth if analysis.by_slack else t


def must_go_on(instance: Layered, status: Status, analysis: Analysis) -> bool:
    """An arm is put down only at a status with t ≥ 2·depth, and never on a bridge (§4.3)."""
    u, _, t = status
    may_rest = analysis.by_slack or t >= 2 * u.depth
    return u in instance.bridges or not may_rest


def rule_is_followed(instance: Layered, paths: Paths, analysis: Analysis) -> Iterator[Comparison]:
    """The three parts of the rule, on every path."""
    yield from no_step_is_idle(instance, paths, analysis)
    yield from lowest_is_chosen(instance, paths, analysis)
    yield from arms_are_played_on(instance, paths, analysis)


def no_step_is_idle(instance: Layered, paths: Paths, analysis: Analysis) -> Iterator[Comparison]:
    """A play is made at every step until every priority is ∞."""
    for made, steps in sorted({(len(plays(path)), len(path)) for path in paths}):
        yield equal("a play at every step", Fraction(made), Fraction(steps))


def lowest_is_chosen(instance: Layered, paths: Paths, analysis: Analysis) -> Iterator[Comparison]:
    """Unless an arm must be played on, no waiting arm has a lower index than the one played."""
    choices = set()
    for path in paths:
        waiting: dict[int, Status] = {}
        for _, status in reversed(plays(path)):
            others = [other for arm, other in waiting.items() if arm != status[0].arm]
            if others and not must_go_on(instance, status, analysis):
                choices.add((status, min(index(other, analysis) for other in others)))
            waiting[status[0].arm] = status
    for (u, a, t), lowest in sorted(choices):
        own = Fraction(index((u, a, t), analysis))
        yield at_most("the lowest index is next", own, Fraction(lowest), u=u, a=a, t=t)


def arms_are_played_on(instance: Layered, paths: Paths, analysis: Analysis) -> Iterator[Comparison]:
    """A status at which the arm cannot be put down is played one step after its parent."""
    waits = {
        (status, step - before)
        for path in paths
        for (before, _), (step, status) in successions(path)
        if must_go_on(instance, status, analysis)
    }
    for (u, a, t), steps in sorted(waits):
        yield equal("played on at once", Fraction(steps), Fraction(1), u=u, a=a, t=t)


def plays(path: Path) -> list[tuple[int, Status]]:
    """Each status with its step, which is the paper's time(u, a, t)."""
    return [(step, status) for step, status in enumerate(path, 1) if status]


def successions(path: Path) -> Iterator[tuple[tuple[int, Status], tuple[int, Status]]]:
    """Each play of an arm, with that arm's next play."""
    last: dict[int, tuple[int, Status]] = {}
    for play in plays(path):
        if (arm := play[1][0].arm) in last:
            yield last[arm], play
        last[arm] = play
