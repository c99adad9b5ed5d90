"""Choose what to trace, and on which point."""

from collections.abc import Iterable
from typing import Any, Literal, TypeAlias, get_args

from checks import PolyPoint
from checks.claims.priority import BY_SLACK, IMPROVED
from refimpl.errors import InputError
from refimpl.limits import allow_states
from refimpl.lp.bound import Bound, bound
from refimpl.model.instance import Instance, require_instance
from refimpl.model.processes import Pick
from refimpl.model.validation import one_of
from refimpl.numbers import whole
from refimpl.plans.words import arm_names
from refimpl.policies import Policy, PricePolicy, lookahead_policy, sampling_policy
from refimpl.policies.choice import analysed_policy, paper_policy
from refimpl.text.messages import option
from refimpl.traces import constructions
from refimpl.traces.record import Entry, Trace
from refimpl.traces.run import Run

__all__ = ["trace"]

Subject: TypeAlias = Literal["explicit", "flows", "run"]
Runner: TypeAlias = Literal["auto", "sampling", "improved", "slack", "price", "look-ahead"]
SUBJECTS, RUNNERS = get_args(Subject), get_args(Runner)

_NEEDS_PREEMPTION = {
    "explicit": False,
    "sampling": False,
    "flows": True,
    "improved": True,
    "slack": True,
}


def trace(
    instance: Instance,
    of: Subject | None = None,
    *,
    policy: Runner = "auto",
    seed: int = 0,
    point: PolyPoint | None = None,
    pick: Pick = "action",
) -> Trace:
    """Show the working of §3.2 (``"explicit"``), of Lemma 4.1 (``"flows"``), or of one ``"run"``.

    By default it is the construction that the instance's variant has. A run is of the paper's
    policy, or of the ``policy`` named. All start from the LP's optimum, or from a feasible
    ``point``.
    """
    preemption = require_instance(instance).preemption
    subject = one_of(of or ("flows" if preemption else "explicit"), SUBJECTS, "trace", "of")
    if one_of(policy, RUNNERS, "policy", "policy") != "auto" and subject != "run":
        raise InputError(f"{option('policy')} is for {option('of', 'run')}")
    name = policy if subject == "run" else subject
    if _NEEDS_PREEMPTION.get(name, preemption) != preemption:
        variant = "without preemption" if preemption else "with preemption"
        switch = option("no_preemption" if preemption else "preemption", True)
        raise InputError(
            f"{name} is for instances {variant}" + f"; pass {switch}" * switch.startswith("--")
        )
    seed, lp, names = whole(seed, "seed", least=0), bound(instance, pick=pick), arm_names(instance)
    point = point or lp.point
    working: Iterable[Entry]
    if subject == "run":
        working = Run(_policy(lp, point, policy, seed), seed, names).entries
    elif subject == "flows":
        working = constructions.flows(lp.layered, point, names)
    else:
        working = constructions.explicit(lp.layered, point)
    entries = list(constructions.given(point))
    for entry in working:
        entries.append(entry)
        allow_states(len(entries), "the trace")
    return Trace(subject, instance, tuple(entries))


def _policy(lp: Bound, point: PolyPoint, name: str, seed: int) -> Policy[Any]:
    if name in ("price", "look-ahead"):
        return PricePolicy(lp) if name == "price" else lookahead_policy(lp)
    if name == "sampling":
        return sampling_policy(lp.layered, point, seed=seed)
    if name == "slack" or (name == "improved" and lp.layered.bridges):
        return analysed_policy(lp.layered, point, BY_SLACK if name == "slack" else IMPROVED)
    return paper_policy(lp.layered, point)
