"""Search for the instance on which a ratio is worst, and certify what is found."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from checks import verify
from checks.comparison import equal
from refimpl.answers.bound import bound
from refimpl.answers.certificates import bound_certificate, optimum_certificate, save_certificate
from refimpl.errors import InputError, at, require
from refimpl.formats.document import to_document
from refimpl.formats.files import FilePath
from refimpl.formats.loading import save
from refimpl.model.arms import Mdp
from refimpl.model.instance import Instance, require_instance
from refimpl.model.validation import flag, one_of, switch
from refimpl.numbers import Number, exact, exact_text, readable, whole
from refimpl.searches.progress import ROUND, Progress, saved_max_budget
from refimpl.searches.quest import Quest
from refimpl.searches.rounds import MAX_BUDGET, searched, state_file, stopping_rule
from refimpl.searches.sketch import sketch_of
from refimpl.searches.targets import TARGETS
from refimpl.shrinking.instances import shrink
from refimpl.text.display import Tabular
from refimpl.text.messages import option

__all__ = ["Discovery", "search"]

_MOST_SIMPLIFICATIONS = 300
"""How many simpler instances are tried in the place of the one found."""


@dataclass(frozen=True, repr=False)
class Discovery(Tabular):
    """The worst ``ratio`` found, its two ``values``, and certificates for bounds and optima."""

    target: str
    ratio: Fraction
    instance: Instance
    values: Mapping[str, Fraction]
    certificates: Mapping[str, Mapping[str, Any]]
    rounds: int
    evaluations: int

    def rows(self) -> list[tuple[str, str]]:
        """The result as a table."""
        return [
            (self.target, readable(self.ratio)),
            *((f"  {name}", readable(value)) for name, value in self.values.items()),
            ("instance", json.dumps(to_document(self.instance))),
            (
                "searched",
                f"{self.evaluations:,} instances in {self.rounds:,} rounds; worse ones may exist",
            ),
        ]

    def to_json(self) -> dict[str, Any]:
        """The result as ``refimpl search --json`` prints it."""
        return {
            "target": self.target,
            "ratio": exact_text(self.ratio),
            "instance": to_document(self.instance),
            **{name: exact_text(value) for name, value in self.values.items()},
            "rounds": self.rounds,
            "evaluations": self.evaluations,
            "certificates": self.certificates,
        }


def search(
    target: str = "lp-gap",
    *,
    preemption: bool = False,
    seconds: Number | None = None,
    count: int | None = None,
    seed: int = 0,
    max_budget: int | None = None,
    cancel: bool | None = None,
    uncorrelated: bool = False,
    out: FilePath | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    processes: bool = False,
    start: Instance | None = None,
) -> Discovery:
    """Search sets of a few jobs, or ``processes`` too, for ``seconds`` or up to ``count`` rounds.

    With neither it takes 30 seconds. It begins at random, or from the instance ``start``. A seed
    and a count give the same result on any ``workers`` or Dask ``scheduler``. The folder ``out``
    gets the state after each round, from which a later call resumes, and at the end the instance
    and its certificates. ``max_budget`` is by default that folder's, or else 20 for the LP's gap
    and 10 for the other targets.
    """
    one_of(target, TARGETS, "target", "target")
    pausing = flag(preemption, "preemption") or target == "preemption-gain"
    state = state_file(out)
    if max_budget is None:
        max_budget = saved_max_budget(state) or (20 if target == "lp-gap" else 10)
    budget = whole(max_budget, "max_budget", least=2, most=MAX_BUDGET)
    seed, processes = whole(seed, "seed", least=0), flag(processes, "processes")
    cancel = None if cancel is None else switch(cancel, "cancel")
    uncorrelated = switch(uncorrelated, "uncorrelated")
    quest = Quest(target, pausing, seed, budget, cancel, uncorrelated, processes)
    if start is not None:
        with at("start"):
            quest = _starting_from(require_instance(start), quest)
    found = _certified(searched(quest, stopping_rule(seconds, count), state, workers, scheduler))
    if state:
        save(found.instance, state.with_name("instance.json"))
        for name, certificate in found.certificates.items():
            save_certificate(certificate, state.with_name(f"{name}.certificate.json"))
    return found


def _starting_from(start: Instance, quest: Quest) -> Quest:
    """The start brings its budget, its processes and its preemption into the search."""
    start = sketch_of(start).instance(quest.preemption or start.preemption)
    quest = replace(
        quest,
        preemption=start.preemption,
        max_budget=max(quest.max_budget, whole(start.budget, "budget", most=MAX_BUDGET)),
        processes=quest.processes or any(isinstance(arm, Mdp) for arm in start.arms),
        start=start,
    )
    if not quest.admits(start):
        raise InputError(
            f"its jobs do not agree with {option('cancel')} or {option('uncorrelated')}"
        )
    return quest


def _certified(progress: Progress) -> Discovery:
    quest, peak = progress.quest, progress.elite[0]
    target = TARGETS[quest.target]

    def as_bad(other: Instance) -> bool:
        return quest.admits(other) and target.sign * target.ratio(other) <= target.sign * peak.ratio

    tries = iter(range(_MOST_SIMPLIFICATIONS))
    instance = shrink(peak.instance, as_bad, lambda: next(tries, None) is None)
    certificates = {
        "lp_bound": bound_certificate(bound(instance)),
        "optimum": optimum_certificate(instance),
    }
    if quest.target == "preemption-gain":
        certificates[target.bottom] = optimum_certificate(replace(instance, preemption=False))
    values = dict(zip((target.top, target.bottom), target.measure(instance), strict=True))
    for name, certificate in certificates.items():
        claim, _, _, violation = verify(certificate)
        value = exact(certificate[claim])
        agrees = equal(f"the certificate gives the {claim}", value, values.get(name, value))
        require([violation or agrees], "the instance found")
    rounds = progress.climbs // ROUND
    return Discovery(
        quest.target, target.ratio(instance), instance, values, certificates, rounds, progress.steps
    )
