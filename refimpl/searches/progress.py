"""How far a search has come. It is saved after every round, so that a killed run can resume."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from checks.certificates import strict_json
from checks.certificates.fields import Field
from refimpl.errors import InputError, at
from refimpl.formats.decoding import decode
from refimpl.formats.files import read_bytes, write_text
from refimpl.searches.climbing import Climb, Peak, Quest, Sketch
from refimpl.searches.targets import TARGETS
from refimpl.text.messages import option

ROUND = 8
"""Climbs in a round. It is fixed, so that the result does not depend on the number of workers."""

_ELITE = 4


@dataclass
class Progress:
    """``elite`` holds the best peaks so far, the best first, each with a ratio of its own."""

    quest: Quest
    climbs: int = 0
    steps: int = 0
    elite: list[Peak] = field(default_factory=list)

    def next_round(self, deadline: float | None) -> list[Climb]:
        """Half of the climbs go on from the elite, and the others start afresh."""
        starts = [*(peak.sketch for peak in self.elite), *[None] * ROUND][:ROUND]
        return [
            Climb(self.quest, self.climbs + k, start, deadline) for k, start in enumerate(starts)
        ]

    def absorb(self, peaks: list[Peak]) -> None:
        """Take in a round."""
        self.climbs += len(peaks)
        self.steps += sum(peak.steps for peak in peaks)
        distinct = {peak.ratio: peak for peak in [*self.elite, *peaks]}
        sign = TARGETS[self.quest.target].sign
        self.elite = sorted(distinct.values(), key=lambda peak: sign * peak.ratio)[:_ELITE]

    def save(self, path: Path) -> None:
        """Ratios are not saved: they are measured again on resuming."""
        counts = {"climbs": self.climbs, "steps": self.steps}
        elite = [peak.sketch for peak in self.elite]
        write_text(
            path,
            json.dumps({"version": 1, "quest": asdict(self.quest), **counts, "elite": elite})
            + "\n",
        )


def resumed(quest: Quest, path: Path) -> Progress:
    """The saved progress, or a fresh start if there is none."""
    if not path.exists():
        return Progress(quest)
    with at(source=str(path)):
        document = Field(strict_json.loads(decode(read_bytes(path))), "state")
        keys = document.record("version", "quest", "climbs", "steps", "elite")
        if keys["version"].number() != 1:
            raise keys["version"].error("only version 1 is known")
        if keys["quest"].value != strict_json.loads(json.dumps(asdict(quest))):
            raise InputError(
                f"it is from another search, {keys['quest'].value}; choose another {option('out')}"
            )
        sketches = map(_sketch, keys["elite"].items())
        elite = [Peak(TARGETS[quest.target].ratio(s.instance(quest)), s, 0) for s in sketches]
        return Progress(quest, keys["climbs"].whole(0), keys["steps"].whole(0), elite)


def _sketch(saved: Field) -> Sketch:
    budget, jobs = saved.items(2)
    pairs = [job.items(2) for job in jobs.items()]
    return Sketch(
        budget.whole(2), tuple((c.flag(), tuple(map(_row, rows.items()))) for c, rows in pairs)
    )


def _row(saved: Field) -> tuple[int, int, int]:
    size, weight, reward = saved.items(3)
    return size.whole(1), weight.whole(1), reward.whole(0)
