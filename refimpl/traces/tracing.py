"""Choose what to trace, and on which point."""

import re
from collections.abc import Container, Iterable
from contextlib import AbstractContextManager, nullcontext
from itertools import chain
from typing import Any, Literal, TypeAlias, cast, get_args

from checks import PolyPoint
from refimpl.answers.bound import Bound, bound
from refimpl.errors import InputError
from refimpl.limits import allow_states
from refimpl.model.instance import Instance, require_instance
from refimpl.model.naming import Wording, as_seen
from refimpl.model.validation import each_of, of_type, one_of
from refimpl.numbers import described, whole
from refimpl.paper.feasibility import require_feasible
from refimpl.paper.jobs_and_bandits import Pick
from refimpl.paper.policy import Policy
from refimpl.policies.names import PolicyName, named_policy, require_suitable, require_variant
from refimpl.policies.roundings import Rounding, rounded
from refimpl.text.messages import option
from refimpl.traces import constructions
from refimpl.traces.record import Entry, Trace
from refimpl.traces.run import Run

__all__ = ["trace"]

Traced: TypeAlias = Literal["explicit", "flows", "run"]
SUBJECTS = get_args(Traced)

_SEEDS = 20


def trace(
    instance: Instance,
    of: Traced | None = None,
    *,
    policy: PolicyName | Rounding | Policy[Any] = "auto",
    seed: int | None = None,
    point: PolyPoint | None = None,
    pick: Pick = "action",
    time: int | str | range | None = None,
    arms: Iterable[int | str] | None = None,
) -> Trace:
    """Show the working of §3.2 (``"explicit"``), of Lemma 4.1 (``"flows"``), or of one ``"run"``.

    By default it is the construction that the instance's variant has. A run is of the paper's
    policy, or of the ``policy`` named. All start from the LP's optimum, or from a feasible
    ``point``. With no ``seed``, a run has the one from 0 to 19 with which it plays the most.

    ``policy`` may also be your own: a ``Policy`` for this instance, or a function that gives one
    for a layered instance and a point. A run is then the default.

    ``time`` keeps only the lines about one time, or a range such as ``"2-5"``. ``arms`` drops those
    about other arms than these, which go by their names or numbers.
    """
    preemption = require_instance(instance).preemption
    is_named = not (callable(policy) or isinstance(policy, Policy))
    usual = "run" if not is_named else "flows" if preemption else "explicit"
    subject = one_of(of or usual, SUBJECTS, "trace", "of")
    if policy != "auto" and subject != "run":
        raise InputError(f"{option('policy')} is for {option('of', 'run')}")
    if is_named:
        require_suitable(cast(str, policy), preemption)
    if subject != "run":
        require_variant(subject, subject == "flows", preemption)
    seed, words = None if seed is None else whole(seed, "seed", least=0), Wording(instance)
    times, chosen = _times(time), _arms(arms, words.names)
    given = None if point is None else of_type(point, PolyPoint, "point")
    lp = bound(instance, pick=pick)
    point = given or lp.point
    working: Iterable[Entry]
    if subject == "run":
        with _followed(policy, lp, point, seed or 0) as followed:
            if seed is None:
                seed = max(range(_SEEDS), key=lambda k: Run(followed, k, words.names).liveliness)
            working = Run(followed, seed, words.names).entries
    elif subject == "flows":
        working = constructions.flows(lp.layered, point, words)
    else:
        working = constructions.explicit(lp.layered, point)
    entries = []
    for entry in chain(constructions.given(point), working):
        in_time = times is None or any(t in times for t in entry.times)
        if in_time and (chosen is None or not entry.arms or not chosen.isdisjoint(entry.arms)):
            entries.append(entry)
            allow_states(len(entries), "the trace")
    return Trace(subject, instance, tuple(entries), seed if subject == "run" else None)


def _followed(
    policy: str | Rounding | Policy[Any], lp: Bound, point: PolyPoint, seed: int
) -> AbstractContextManager[Policy[Any]]:
    """The policy to run. Within the block, an error of a user's policy is told as theirs."""
    if isinstance(policy, str):
        return nullcontext(named_policy(policy, lp, point, seed))
    if not isinstance(policy, Policy):
        require_feasible(lp.layered, point, preemption=lp.layered.preemption, what="a rounding")
    return rounded(policy, lp.instance, lp.layered, point)


def _times(time: int | str | range | None) -> Container[int] | None:
    if time is None or isinstance(time, range):
        return time
    ends = re.fullmatch(r"(\d{1,18})(?:-(\d{1,18}))?", str(time).strip())
    if not (ends and (times := range(int(ends[1]), int(ends[2] or ends[1]) + 1))):
        raise InputError(f"time: must be a step, or a range such as 2-5, but is {described(time)}")
    return times


def _arms(arms: Iterable[int | str] | None, names: list[str]) -> set[int] | None:
    """A name comes before a number."""
    if arms is None:
        return None
    known = {str(k): k for k in range(len(names))} | {as_seen(n): k for k, n in enumerate(names)}
    asked = [arms] if isinstance(arms, int | str) else each_of(arms, "arms")
    return {known[one_of(as_seen(str(arm)), known, "arm", "arms")] for arm in asked}
