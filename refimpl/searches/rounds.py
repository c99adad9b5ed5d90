"""Run a search in rounds of climbs, on the workers, until its time or its count is used up."""

import time
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from refimpl.errors import InputError
from refimpl.formats.files import FilePath, made_folder
from refimpl.limits import checkpoint, current, limited
from refimpl.numbers import Number, decimal_text, duration, whole
from refimpl.running.parallel import workers as pool
from refimpl.searches.climbing import climb
from refimpl.searches.progress import ROUND, Progress, resumed
from refimpl.searches.quest import Quest
from refimpl.text.messages import option

DEFAULT_SECONDS = 30
"""How long a search takes if neither a time nor a count is given."""

MAX_BUDGET = 1000
"""The longest budget that a search may be asked to try."""


class StoppingRule(NamedTuple):
    """A search stops after ``rounds`` rounds in all, or after ``seconds``, if they are given."""

    rounds: int | None
    seconds: float | None


def stopping_rule(seconds: Number | None, count: int | None) -> StoppingRule:
    """A user's options, checked."""
    rounds = None if count is None else whole(count, "count")
    allowed = DEFAULT_SECONDS if seconds is None and count is None else seconds
    return StoppingRule(rounds, None if allowed is None else duration(allowed, "seconds"))


def state_file(out: FilePath | None) -> Path | None:
    """Where a search keeps its state in the folder ``out``, which is made if need be."""
    if not out:
        return None
    folder = made_folder(out)
    if (folder / "instance.json").exists() and not (folder / "state.json").exists():
        raise InputError(
            f"{folder}: its instance.json is not from a search; choose another {option('out')}"
        )
    return folder / "state.json"


def searched(
    quest: Quest,
    rule: StoppingRule,
    state: Path | None,
    workers: int | None,
    scheduler: str | None,
    after_a_round: Callable[[Progress], bool | None] = lambda _: None,
) -> Progress:
    """Go on from ``state``, and save there after each round. ``after_a_round`` can say to stop."""
    rounds, seconds = rule
    deadline = None if seconds is None else time.time() + seconds
    progress, show = resumed(quest, state), current().progress

    def is_done() -> bool:
        out_of_time = deadline is not None and time.time() >= deadline
        return out_of_time or (rounds is not None and progress.climbs >= rounds * ROUND)

    def with_the_standing(text: str) -> None:
        if show:
            show(f"{standing(progress)}; {text}" if progress.climbs else text)

    with limited(progress=with_the_standing), pool(workers, scheduler) as run:
        while not (progress.climbs and is_done()):
            progress.absorb(run(climb, progress.next_round(deadline)))
            if state:
                progress.save(state)
            checkpoint(f"{progress.steps:,} tried")
            if after_a_round(progress):
                break
    return progress


def standing(progress: Progress) -> str:
    """The rounds that are done, and the worst ratio so far."""
    ratio = progress.elite[0].ratio
    worst = decimal_text(ratio, 5) if isinstance(ratio, Fraction) else "none yet"
    return f"round {progress.climbs // ROUND}: {worst}"
