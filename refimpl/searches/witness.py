"""Search for the least share of a point's value that a user's policy earns, and give a witness."""

import json
import sys
import time
from dataclasses import dataclass, replace
from fractions import Fraction
from math import inf
from pathlib import Path
from typing import Any

from checks import PolyPoint
from checks.lps import exp_lp, poly_lp
from refimpl.audits.case import Case
from refimpl.errors import CheckFailedError, SizeLimitError, require
from refimpl.formats.document import to_document
from refimpl.formats.files import FilePath
from refimpl.formats.points import point_document
from refimpl.limits import checkpoint, current, limited
from refimpl.model.instance import Instance
from refimpl.model.validation import flag, switch
from refimpl.numbers import Number, exact_text, fraction_first, nonnegative, readable, whole
from refimpl.paper.reductions import checked_reduction, reduce
from refimpl.policies.roundings import Rounding, require_rounding
from refimpl.running.parallel import workers_for
from refimpl.searches.progress import ROUND, Progress, saved_max_budget
from refimpl.searches.quest import STATES, Quest
from refimpl.searches.rounds import MAX_BUDGET, searched, standing, state_file, stopping_rule
from refimpl.searches.shares import law_of, share_of
from refimpl.shrinking.points import shrink_with_point
from refimpl.text.display import Tabular
from refimpl.text.messages import on_command_line, option

__all__ = ["WorstShare", "worst_share"]

_USUAL_MAX_BUDGET = 12
"""In time steps. The bounds of §4 are then within 10% of what can be reached."""

_SHARE_OF_THE_TIME = 0.9
"""The climbs take this much of a search's seconds, and shrinking may take the rest."""

_LEAST_SECONDS_TO_SHRINK = 2
"""Even a short search is given this long to shrink its witness."""

_MOST_SIMPLIFICATIONS = 1_000
"""How many simpler witnesses are tried at the most."""


@dataclass(frozen=True, repr=False)
class WorstShare(Tabular):
    """The least share that a search found, with its witness. Worse cases may exist.

    Attributes
    ----------
    share : Fraction
        On ``reduce(instance)``, the policy earns exactly this share of the point's value.
    instance : Instance
    point : PolyPoint
        A feasible point of the instance's LP.
    point_value : Fraction
        The point's value, which is positive.
    bridges : bool
        Whether the search tried instances with bridges.
    rounds, evaluations : int
        How many rounds the search ran, and how many cases it tried in them.
    """

    share: Fraction
    instance: Instance
    point: PolyPoint
    point_value: Fraction
    bridges: bool
    rounds: int
    evaluations: int

    @property
    def policy_value(self) -> Fraction:
        """The policy's expected reward."""
        return self.share * self.point_value

    def save(self, folder: FilePath, name: str = "witness") -> list[Path]:
        """Write ``NAME.json`` and ``NAME.point.json``, which ``trace`` and ``audit`` read."""
        return Case(self.instance, self.point).save(folder, name)

    def rows(self) -> list[tuple[str, str]]:
        """The result as a table, with a row of the point for each node that it plays."""
        plays: dict[str, list[str]] = {}
        for (u, a, t), x in sorted(self.point.x.items()):
            plays.setdefault(f"  {a} on {u}", []).append(f"{fraction_first(x)} at t={t}")
        among = (
            f"{'with' if self.instance.preemption else 'without'} preemption and "
            f"{'with or without' if self.bridges else 'without'} bridges"
        )
        tried = f"{self.evaluations:,} cases in {self.rounds:,} round{'s' * (self.rounds != 1)}"
        return [
            ("share", readable(self.share)),
            ("  policy", readable(self.policy_value)),
            ("  point", readable(self.point_value)),
            ("instance", json.dumps(to_document(self.instance))),
            ("point", "x, by arm:node@depth"),
            *((play, ", ".join(times)) for play, times in plays.items()),
            ("searched", f"{tried}, {among}; worse ones may exist"),
        ]

    def to_json(self) -> dict[str, Any]:
        """The result as ``refimpl search --policy FILE:NAME --json`` prints it."""
        return {
            "share": exact_text(self.share),
            "policy_value": exact_text(self.policy_value),
            "point_value": exact_text(self.point_value),
            "instance": to_document(self.instance),
            "point": point_document(self.point),
            "bridges": self.bridges,
            "rounds": self.rounds,
            "evaluations": self.evaluations,
        }


def worst_share(
    rounding: Rounding,
    *,
    preemption: bool = True,
    bridges: bool = True,
    seconds: Number | None = None,
    seed: int = 0,
    count: int | None = None,
    max_budget: int | None = None,
    stop_below: Number = 0,
    out: FilePath | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool | None = None,
) -> WorstShare:
    """Search small instances, points and rewards for the least share that a policy earns.

    The search is a hill climb over up to five jobs and processes. The share that it returns is
    exact for its witness, so no better guarantee holds. It does not show that this one does.

    Parameters
    ----------
    rounding : callable
        ``rounding(layered, point)`` returns a ``Policy``, as the class ``SlackPolicy`` does.
    preemption : bool
        Whether the instances have preemption, and the points are those of PolyLP and not PolyLP′.
    bridges : bool
        Whether the instances may have transitions that cannot be interrupted.
    seconds : number, optional
        How long to search. The default is 30, unless ``count`` is given.
    seed : int
        With ``count`` and no ``seconds``, it fixes the result on any number of workers.
    count : int, optional
        The rounds in all. A round tries about 640 cases.
    max_budget : int, optional
        The longest budget that is tried: by default that of the search in ``out``, or else 12.
    stop_below : number
        Stop after the first round that finds a share below this.
    out : path, optional
        A folder that gets the state after each round, from which a later call resumes, and at the
        end ``instance.json`` and ``instance.point.json``.
    workers : int, optional
        How many processes to use; by default one a core. With 1, a debugger can follow the policy.
    scheduler : str, optional
        The address of a Dask cluster to use instead.
    progress : bool, optional
        Whether to print a line on standard error after each round. By default it is printed on a
        terminal and in a notebook.

    Returns
    -------
    WorstShare
        The exact ``share``, and the ``instance`` and the ``point`` on which it is earned.

    Raises
    ------
    InputError
        If an option is not valid, or ``rounding`` returns no policy.
    IllegalPlayError
        If the policy breaks a rule. This error, and any that the user's own code raises, comes
        with a note that has the instance and the point.
    SizeLimitError
        If the policy had too many states on every case.

    Examples
    --------
    >>> from refimpl.policies import half_policy
    >>> worst_share(half_policy, preemption=False, count=1, max_budget=2, workers=1).share
    Fraction(1, 2)
    """
    rounding, state = require_rounding(rounding, "rounding"), state_file(out)
    preemption, bridges = flag(preemption, "preemption"), flag(bridges, "bridges")
    if max_budget is None:
        max_budget = saved_max_budget(state) or _USUAL_MAX_BUDGET
    budget = whole(max_budget, "max_budget", least=2, most=MAX_BUDGET)
    cancel, seed = None if bridges else True, whole(seed, "seed", least=0)
    quest = Quest("share", preemption, seed, budget, cancel, uncorrelated=False, processes=True)
    quest = replace(quest, rounding=rounding, states=int(current().states or STATES))
    enough, rule = nonnegative(stop_below, "stop_below"), stopping_rule(seconds, count)
    is_shown = _is_watched() if progress is None else switch(progress, "progress")

    def after_a_round(so_far: Progress) -> bool:
        if is_shown:
            print(standing(so_far), file=sys.stderr, flush=True)
        return so_far.elite[0].ratio < enough or not so_far.elite[0].ratio

    to_shrink = inf
    if rule.seconds is not None:
        to_shrink = max(rule.seconds * (1 - _SHARE_OF_THE_TIME), _LEAST_SECONDS_TO_SHRINK)
        rule = rule._replace(seconds=rule.seconds * _SHARE_OF_THE_TIME)
    workers = workers_for(rounding, workers, scheduler)
    reached = searched(quest, rule, state, workers, scheduler, after_a_round)
    with limited(states=quest.states):
        found = _confirmed(rounding, *_shrunk(rounding, reached, to_shrink), reached)
    if state:
        found.save(state.parent, "instance")
    return found


def _is_watched() -> bool:
    """Whether a person sees standard error. A command has a line of progress of its own."""
    return not on_command_line.get() and (sys.stderr.isatty() or "ipykernel" in sys.modules)


def _shrunk(
    rounding: Rounding, reached: Progress, seconds: float
) -> tuple[Instance, PolyPoint, Fraction | float]:
    """A simplest witness on which the share is no higher than at the best peak, and that share."""
    best, deadline = reached.elite[0], time.monotonic() + seconds
    if (share := best.ratio) == inf:
        raise SizeLimitError(
            f"the policy had too many states on every case; raise {option('max_states')}"
        )
    tries = 0

    def is_as_bad(instance: Instance, point: PolyPoint) -> bool:
        nonlocal share, tries
        checkpoint("shrinking the witness")
        tries += 1
        if (
            reached.quest.admits(instance)
            and (found := share_of(rounding, instance, point)) <= share
        ):
            share = found
            return True
        return False

    def is_over() -> bool:
        return tries >= _MOST_SIMPLIFICATIONS or time.monotonic() > deadline

    point = best.sketch.point(reduce(best.instance))
    return *shrink_with_point(best.instance, point, is_as_bad, is_over), share


def _confirmed(
    rounding: Rounding,
    instance: Instance,
    point: PolyPoint,
    seen: Fraction | float,
    reached: Progress,
) -> WorstShare:
    """``checks`` confirms the reduction, the point and the policy's law, and gives both values."""
    layered = checked_reduction(instance, "action")
    require(poly_lp.feasible(layered, point), "the witness's point")
    law = law_of(rounding, instance, layered, point)
    require(exp_lp.feasible(layered, law), "the law of the policy")
    value = poly_lp.objective(layered, point.x)
    if (share := exp_lp.objective(layered, law) / value) != seen:
        raise CheckFailedError(
            "the policy earned two different values on the same case; "
            "it must take all its randomness from draw, and keep all its state in its memory"
        )
    rounds = reached.climbs // ROUND
    return WorstShare(share, instance, point, value, reached.quest.bridges, rounds, reached.steps)
