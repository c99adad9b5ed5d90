"""Fixed test cases, each flagged with the bugs that change its answer."""

import json
import random
from collections.abc import Iterator
from importlib.resources import files
from itertools import takewhile
from typing import Any

from refimpl import paper
from refimpl.answers.bound import bound
from refimpl.answers.optimum import optimum
from refimpl.errors import SizeLimitError
from refimpl.formats.document import to_document
from refimpl.limits import checkpoint, limited
from refimpl.model.generate import Maker, Scope
from refimpl.model.instance import Instance
from refimpl.numbers import exact_text
from refimpl.oracle.ladders import LADDERS, climb
from refimpl.oracle.misreadings import MISREADINGS
from refimpl.oracle.narrow_programs import NARROW_PROGRAMS, as_misread
from refimpl.paper.plain_optimum import plain_optimum

__all__ = ["build_vectors", "shipped_vectors"]

VERSION = 1

_CASES_PER_BUG = 10
"""Each misreading has this many cases, and each narrow program at least as many."""

_MOST_CLIMBS = 10
"""How often the ladders of one dimension are climbed at the most, in search of those cases."""

_PLAIN_STATES = 600
"""The most states that the plain recursion has on a vector from a ladder, which keeps it quick."""

_LONGEST_DOCUMENT = 6_000
"""In characters. A longer instance would swell the file."""

_LADDER_CAPS = {"budget": 1_300, "duration": 1_300}
"""A program that reads the vectors may well spell out every time step."""


def shipped_vectors() -> dict[str, Any]:
    """The vectors that come with the package."""
    return dict(json.loads((files("refimpl.oracle") / "vectors.json").read_text(encoding="utf-8")))


def build_vectors() -> dict[str, Any]:
    """The audit's instances, and for each bug, seeded instances on which it changes the optimum.

    Last come rungs of the ladders, on which one count or magnitude is large. Each is flagged only
    with the program that is too narrow for it.
    """
    cases: dict[Instance, str] = {}
    for cancel, preemption in ((True, True), (True, False), (False, False)):
        variant = "preempt" if preemption else "cancel" if cancel else "plain"
        cases[paper.appendix_a(cancel=cancel, preemption=preemption)] = f"appendix-a-{variant}"
        for n in (2, 3, 5, 10):
            cases[paper.tight_family(n, cancel=cancel, preemption=preemption)] = (
                f"tight-{n}-{variant}"
            )
    cases[paper.preemption_gap()] = "section-5"
    cases[paper.probe_family(2, 7, "1/100")] = "section-5-family"
    for flag, bug in MISREADINGS.items():
        maker, found = Maker(random.Random(flag).randint, bug.scope), 0
        while found < _CASES_PER_BUG:
            checkpoint(f"finding cases for {flag}")
            instance = maker.instance(bug.family)
            if instance not in cases and bug.answer(instance) not in (
                None,
                optimum(instance, check=True).value,
            ):
                found += 1
                cases[instance] = f"{flag}-{found:02}"
    descriptions = {flag: bug.description for flag, bug in MISREADINGS.items()} | {
        f"narrow-{name}": f"{bug.description}, for the last 2^k that the case passes"
        for name, bug in NARROW_PROGRAMS.items()
    }
    return {
        "format": "refimpl-vectors",
        "version": VERSION,
        "pick": "action",
        "flags": {flag: f"The program {does}." for flag, does in descriptions.items()},
        "cases": [
            *(_case(name, instance, _misreadings(instance)) for instance, name in cases.items()),
            *(case for dimension in NARROW_PROGRAMS for case in _on_ladders(dimension)),
        ],
    }


def vectors_text(vectors: dict[str, Any]) -> str:
    """JSON with one case on each line."""
    head = json.dumps({key: value for key, value in vectors.items() if key != "cases"}, indent=1)
    cases = ",\n".join(json.dumps(case, separators=(",", ":")) for case in vectors["cases"])
    return head.removesuffix("\n}") + f',\n "cases": [\n{cases}\n]}}\n'


def _misreadings(instance: Instance) -> list[str]:
    best = optimum(instance, check=True).value
    return [flag for flag, bug in MISREADINGS.items() if bug.answer(instance) not in (None, best)]


def _on_ladders(dimension: str) -> Iterator[dict[str, Any]]:
    """Climb each ladder of a dimension, and again for as long as that has given too few cases."""
    ladders, found = [each for each in LADDERS if each.dimension == dimension], set[Instance]()
    for turn in range(_MOST_CLIMBS):
        for ladder in ladders if len(found) < _CASES_PER_BUG else ():
            rungs = climb(ladder, "small", 0, turn, Scope(), _LADDER_CAPS)
            for rung, instance in takewhile(lambda each: _is_light(each[1]), rungs):
                best = optimum(instance, check=True).value
                is_caught = optimum(as_misread(instance, dimension), check=True).value != best
                if is_caught and instance not in found:
                    found.add(instance)
                    yield _case(rung.vector_id(turn + 1), instance, [f"narrow-{dimension}"])


def _is_light(instance: Instance) -> bool:
    if len(json.dumps(to_document(instance))) > _LONGEST_DOCUMENT:
        return False
    try:
        with limited(states=_PLAIN_STATES):
            plain_optimum(instance)
    except SizeLimitError:
        return False
    return True


def _case(name: str, instance: Instance, flags: list[str]) -> dict[str, Any]:
    checkpoint(f"solving {name}")
    return {
        "id": name,
        "flags": flags,
        "instance": to_document(instance),
        "optimum": exact_text(optimum(instance, check=True).value),
        "lp_bound": exact_text(bound(instance).value),
    }
