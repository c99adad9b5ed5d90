"""One climb: a fixed number of random edits to a few arms, keeping those that are no worse."""

import random
import time
from fractions import Fraction
from math import inf
from typing import NamedTuple

from refimpl.limits import checkpoint, limited
from refimpl.model.bookings import Booking
from refimpl.model.instance import Instance
from refimpl.paper.reductions import reduce
from refimpl.searches.booking_edits import BookingEditor
from refimpl.searches.edits import Editor
from refimpl.searches.quest import Quest
from refimpl.searches.shares import share_of, with_worst_branch
from refimpl.searches.sketch import BANDS, Sketch, sketch_of
from refimpl.searches.targets import TARGETS
from refimpl.searches.worst_rewards import with_worst_rewards

STEPS = 150
"""The edits that one climb tries."""

STEPS_FOR_A_SHARE = {1: 200, 2: 80, 3: 30, 4: 12}
"""The same for a rounding, by band. A higher band allows more states, so all take equally long."""

_STEPS_FOR_A_FRESH_DRAW = 3
"""For a rounding, a fresh climb spends one in this many of its steps on choosing where to begin."""

_GROWTH_OF_A_BAND = 3
"""For a rounding, each band allows this many times the states of the band below it."""


class Peak(NamedTuple):
    """The best that a climb found, its exact ratio, and how many instances it measured.

    In the search for a rounding's share, ``bookings`` make the point. Their arms are positions in
    ``instance.arms``. The ratio is then infinite if nothing could be measured, and the ``band`` is
    that of the climb. For the other targets, the instance itself has a band.
    """

    ratio: Fraction | float
    instance: Instance
    steps: int
    band: int
    bookings: tuple[Booking, ...] = ()

    @property
    def sketch(self) -> Sketch:
        """The form in which a climb goes on from here."""
        return sketch_of(self.instance).with_bookings(self.bookings)


class Climb(NamedTuple):
    """The climb with this ``number`` starts from ``start``, or at random, and keeps to a band."""

    quest: Quest
    number: int
    band: int
    start: Sketch | None
    deadline: float | None


def climb(task: Climb) -> Peak:
    """The result depends on the task alone, unless the wall clock passes its deadline."""
    quest, dice = task.quest, random.Random(f"{task.quest.seed} {task.number}")
    if quest.rounding is None:
        best, steps = _climbed(task, Editor(quest, task.band, dice), STEPS, 1)
    else:
        states = quest.states // _GROWTH_OF_A_BAND ** (BANDS - task.band)
        with limited(states=max(states, 1)):
            editor = BookingEditor(quest, BANDS, dice)
            most = STEPS_FOR_A_SHARE[task.band]
            best, steps = _climbed(task, editor, most, most // _STEPS_FOR_A_FRESH_DRAW)
    found = peak(best.instance(quest.preemption), quest, best.bookings, task.band)
    return found._replace(steps=steps)


def _climbed(task: Climb, editor: Editor, most_steps: int, draws: int) -> tuple[Sketch, int]:
    """The best sketch, and how many were tried.

    A climb with no start begins at the best of ``draws`` random sketches that can be measured.
    """
    score, best = _scored(task.start or editor.sketch(), task.quest, inf)
    steps = 1
    while steps < most_steps and (task.deadline is None or time.time() < task.deadline):
        checkpoint()
        is_drawn = score == inf or (task.start is None and steps < draws)
        trial = editor.sketch() if is_drawn else editor.edited(best)
        (found, trial), steps = _scored(trial, task.quest, score), steps + 1
        if found < score or (found == score and editor.may_drift(best, trial)):
            score, best = found, trial
    return best, steps


def peak(
    instance: Instance, quest: Quest, bookings: tuple[Booking, ...] = (), band: int = BANDS
) -> Peak:
    """An instance with its exact ratio. The last two arguments are for a rounding."""
    sketch = sketch_of(instance).with_bookings(bookings)
    if quest.rounding is None:
        return Peak(TARGETS[quest.target].ratio(instance), instance, 0, sketch.band)
    with limited(states=quest.states):
        share = share_of(quest.rounding, instance, sketch.point(reduce(instance)))
    return Peak(share, instance, 0, band, bookings)


def sign_of(quest: Quest) -> int:
    """1 if the least ratio is sought, and −1 if the greatest is."""
    return 1 if quest.rounding else TARGETS[quest.target].sign


def _scored(
    sketch: Sketch, quest: Quest, to_beat: Fraction | float
) -> tuple[Fraction | float, Sketch]:
    """Lower is better. The sketch comes back with other rewards, where those are not guessed.

    For the LP's gap the score is a float.
    """
    if quest.rounding:
        return with_worst_branch(quest.rounding, sketch, quest.preemption, to_beat)
    if quest.target == "lp-gap":
        share, rewarded = with_worst_rewards(sketch, quest)
        return round(share, 6), rewarded
    return sign_of(quest) * TARGETS[quest.target].ratio(sketch.instance(quest.preemption)), sketch
