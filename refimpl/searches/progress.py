"""How far a search has come. It is saved after every round, so that a killed run can resume."""

import json
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any

from checks.certificates import strict_json
from checks.certificates.fields import Field
from refimpl.errors import InputError, at
from refimpl.formats.decoding import decode
from refimpl.formats.document import from_document, to_document
from refimpl.formats.files import read_bytes, write_text
from refimpl.model.arms import Job
from refimpl.model.bookings import Booking
from refimpl.model.instance import Instance
from refimpl.model.validation import keyed
from refimpl.numbers import described, exact_text
from refimpl.running.users_code import name_of
from refimpl.searches.climbing import Climb, Peak, peak, sign_of
from refimpl.searches.quest import Quest
from refimpl.searches.sketch import BANDS, sketch_of
from refimpl.text.messages import option

ROUND = 2 * BANDS
"""Climbs in a round. It is fixed, so that the result does not depend on the number of workers."""

_ANY_POSITION = 10**18
"""The position of a booking's action is counted cyclically, and so it may be negative."""


@dataclass
class Progress:
    """``elite`` holds the best peak so far in each band, and the best of them first.

    With no bands, the kind of instance that is easiest to find would crowd out every other.
    """

    quest: Quest
    climbs: int = 0
    steps: int = 0
    elite: list[Peak] = field(default_factory=list)

    def next_round(self, deadline: float | None) -> list[Climb]:
        """In each band, one climb goes on from its best, and one from the start or afresh."""
        best = {each.band: each.sketch for each in self.elite}
        if self.quest.rounding:  # what is small enough for one band is so for those above it
            best = {band: next(e.sketch for e in self.elite if e.band <= band) for band in best}
        start = sketch_of(self.quest.start) if self.quest.start else None
        lowest = start.band if start else 1
        starts = [
            (band, best[band]) if going_on and band in best else (max(band, lowest), start)
            for going_on in (True, False)
            for band in range(1, BANDS + 1)
        ]
        return [Climb(self.quest, k, *each, deadline) for k, each in enumerate(starts, self.climbs)]

    def absorb(self, peaks: list[Peak]) -> None:
        """Take in a round. Of two equal peaks the newer is kept, so that a search can drift."""
        self.climbs += len(peaks)
        self.steps += sum(each.steps for each in peaks)
        sign, best = sign_of(self.quest), dict[int, Peak]()
        for each in sorted([*peaks, *self.elite], key=lambda each: sign * each.ratio):
            best.setdefault(each.band, each)
        self.elite = list(best.values())

    def save(self, path: Path) -> None:
        """Ratios are measured again on resuming. A saved share tells if the policy has changed."""
        counts = {"climbs": self.climbs, "steps": self.steps}
        elite = [to_document(each.instance) for each in self.elite]
        state = {"version": 2, "quest": _written(self.quest), **counts, "elite": elite}
        if self.quest.rounding:
            state["points"] = list(map(_point_json, self.elite))
        write_text(path, json.dumps(state) + "\n")


def resumed(quest: Quest, path: Path | None) -> Progress:
    """The saved progress, or the beginning if there is none."""
    if not (path and path.exists()):
        return Progress(quest, elite=[peak(quest.start, quest)] if quest.start else [])
    with at(source=str(path)):
        keys = _read(path)
        if (version := keys["version"].number()) not in (1, 2):
            raise keys["version"].error("only versions 1 and 2 are known")
        _require_the_same(keys["quest"], quest)
        elite, count = [], len(keys["elite"].items())
        for k, saved in enumerate(keys["elite"].items()):
            with at("elite", k):
                found = from_document(saved.value) if version == 2 else _version_1(saved, quest)
            if quest.rounding:
                elite.append(_peak_of_a_rounding(found, quest, keys["points"].items(count)[k]))
            else:
                elite.append(peak(found, quest))
        return Progress(quest, keys["climbs"].whole(0), keys["steps"].whole(0), elite)


def saved_max_budget(path: Path | None) -> int | None:
    """The longest budget of a saved search, if there is one."""
    if not (path and path.exists()):
        return None
    with at(source=str(path)):
        longest = _read(path)["quest"].members().get("max_budget")
        return longest.whole(2) if longest else None


def _require_the_same(saved: Field, quest: Quest) -> None:
    """Refuse the state of another search, and say in what it differs."""
    then, now = keyed(saved.value, "quest"), keyed(strict_json.loads(json.dumps(_written(quest))))
    if different := [name for name in then | now if then.get(name) != now.get(name)]:
        earlier = ", ".join(f"{name} was {described(then.get(name))}" for name in different)
        raise InputError(
            f"it is from another search, in which {earlier}; "
            f"give that search's options, or choose another {option('out')}"
        )


def _read(path: Path) -> dict[str, Field]:
    document = Field(strict_json.loads(decode(read_bytes(path))), "state")
    return document.record("version", "quest", "climbs", "steps", "elite", points=[])


def _written(quest: Quest) -> dict[str, Any]:
    """What version 1 lacks is left out where it is not used, so that the two compare equal."""
    more: dict[str, Any] = {
        "processes": quest.processes,
        "start": quest.start and to_document(quest.start),
    }
    more["rounding"] = quest.rounding and name_of(quest.rounding)
    older = {key: value for key, value in vars(quest).items() if key not in [*more, "states"]}
    return older | {key: value for key, value in more.items() if value}


def _point_json(each: Peak) -> dict[str, Any]:
    bookings = [b._asdict() | {"share": exact_text(b.share)} for b in each.bookings]
    share = exact_text(each.ratio) if isinstance(each.ratio, Fraction) else None
    return {"bookings": bookings, "band": each.band, "share": share}


def _peak_of_a_rounding(instance: Instance, quest: Quest, saved: Field) -> Peak:
    """A policy that earns another share than was saved is not the one that was searched."""
    keys = saved.record("bookings", "band", "share")
    bookings = tuple(map(_booking, keys["bookings"].items()))
    found = peak(instance, quest, bookings, keys["band"].whole(1, BANDS))
    was_measured = keys["share"].value is not None and isinstance(found.ratio, Fraction)
    if was_measured and found.ratio != keys["share"].number():
        raise InputError(
            "it is from a search of another policy, or of this one before it was changed; "
            f"choose another {option('out')}"
        )
    return found


def _booking(saved: Field) -> Booking:
    keys = saved.record(*Booking._fields)
    window = tuple(time.whole(1) for time in keys["window"].items())
    actions = tuple(position.whole(-_ANY_POSITION) for position in keys["actions"].items())
    if not (window and actions and keys["share"].number(0) <= 1):
        raise saved.error("needs a time, an action, and a share of at most 1")
    share = keys["share"].number(0)
    return Booking(keys["arm"].whole(0), window, keys["length"].whole(1), share, actions)


def _version_1(saved: Field, quest: Quest) -> Instance:
    """A budget and jobs. Each has whether it can be cancelled, and (size, weight, reward)s."""
    budget, listed = saved.items(2)
    jobs = []
    for cancel, table in (job.items(2) for job in listed.items()):
        cells = [row.items(3) for row in table.items()]
        rows = [(size.whole(1), weight.whole(1), pay.whole(0)) for size, weight, pay in cells]
        total = sum(weight for _, weight, _ in rows)
        outcomes = [
            (size, Fraction(weight, total), rows[0][2] if quest.uncorrelated else reward)
            for size, weight, reward in rows
        ]
        can_cancel = cancel.flag() if quest.cancel is None else quest.cancel
        jobs.append(Job(sorted(outcomes), cancel=can_cancel))
    return Instance(budget.whole(2), quest.preemption, jobs)
