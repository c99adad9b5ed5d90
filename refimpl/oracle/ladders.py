"""Ladders: series of instances in which one dimension crosses one power of two after another.

Everything else stays small, so that even a plain recursion gets some way up each ladder. A
candidate climbs until it grows slow, or until we can no longer judge its answers quickly.
"""

import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from refimpl.model.generate import Scope
from refimpl.model.instance import Instance
from refimpl.oracle.dimensions import is_within
from refimpl.oracle.extreme_numbers import ExtremeNumbers as Build
from refimpl.oracle.sizes import SIZES, Size

_DRAWS_FOR_A_RUNG = 4
"""How often an instance is drawn for one rung, until one is within the scope and the caps."""

_LOWEST_RUNG = 5
"""Below this, a count is within the range of the small instances."""


class Ladder(NamedTuple):
    """``build`` makes an instance in which ``dimension`` is about as large as its argument.

    The rungs lie just above 2^k, for each k in ``exponents``. ``tops`` has the last k that is used
    at the small size, the medium one and the large one.
    """

    build: Callable[[Build, int], Instance]
    dimension: str
    tops: tuple[int, int, int]
    exponents: Sequence[int] = range(2, 17)

    @property
    def name(self) -> str:
        """Such as ``many-jobs``."""
        return self.build.__name__.replace("_", "-")


class Rung(NamedTuple):
    """A place on the ladder of this name, where its ``dimension`` is about ``height``."""

    ladder: str
    dimension: str
    height: int

    @property
    def level(self) -> int:
        """Rungs above the same power of two have the same level."""
        return self.height.bit_length()

    def vector_id(self, turn: int) -> str:
        """The id of the vector that one climb of the ladder finds on this rung."""
        return f"{self.ladder}-at-{self.height}-{turn:02}"

    def __str__(self) -> str:
        return f"the ladder {self.ladder}, at {self.dimension} {self.height:,}"


_LONG_TIMES = (*range(4, 9), *range(10, 21, 2), *range(21, 33))
"""Past 2^20 they only double, so that a program with a table of times stops before memory does."""

_MAGNITUDES = (4, 7, 10, 14, 16, 20, 24, 28, 32, 40, 48, 53, 64, 96, 128, 200)
"""These pass the ends of the usual integer and float types, and the usual values of ε."""

_MAGNITUDE_TOPS = (128, 200, 200)

LADDERS = (
    Ladder(Build.many_jobs, "arms", (7, 8, 8)),
    Ladder(Build.many_processes, "arms", (6, 7, 8)),
    Ladder(Build.many_beta_arms, "arms", (6, 7, 8)),
    Ladder(Build.many_picks, "arms", (6, 7, 8)),
    Ladder(Build.many_items, "arms", (5, 6, 7)),
    Ladder(Build.copies_of_an_item, "copies", (8, 10, 10)),
    Ladder(Build.copies_of_a_job, "copies", (4, 5, 5)),
    Ladder(Build.copies_of_a_risky_job, "copies", (4, 5, 6)),
    Ladder(Build.copies_of_a_process, "copies", (6, 8, 8)),
    Ladder(Build.copies_of_a_beta_arm, "copies", (3, 3, 4)),
    Ladder(Build.many_sizes, "outcomes", (7, 8, 10)),
    Ladder(Build.many_outcomes, "outcomes", (8, 10, 12)),
    Ladder(Build.tree_of_nodes, "nodes", (8, 10, 12)),
    Ladder(Build.line_of_nodes, "nodes", (8, 9, 10)),
    Ladder(Build.many_actions, "actions", (8, 10, 12)),
    Ladder(Build.many_successors, "successors", (8, 10, 12)),
    Ladder(Build.many_transitions, "successors", (8, 10, 12)),
    Ladder(Build.long_transitions, "duration", (8, 12, 16)),
    Ladder(Build.long_lists_of_rewards, "duration", (8, 10, 12)),
    Ladder(Build.long_pulls, "duration", (8, 12, 16)),
    Ladder(Build.overlong_job, "duration", (20, 32, 32), _LONG_TIMES),
    Ladder(Build.overlong_transition, "duration", (20, 32, 32), _LONG_TIMES),
    Ladder(Build.long_jobs, "budget", (20, 24, 32), _LONG_TIMES),
    Ladder(Build.sizes_a_power_apart, "budget", (20, 24, 32), _LONG_TIMES),
    Ladder(Build.one_long_job, "budget", (10, 16, 16), _LONG_TIMES),
    Ladder(Build.long_cancellable_jobs, "budget", (8, 9, 10), _LONG_TIMES),
    Ladder(Build.short_jobs_in_a_long_budget, "budget", (10, 12, 16), range(4, 17)),
    Ladder(Build.one_long_process, "budget", (10, 12, 12), _LONG_TIMES),
    Ladder(Build.two_long_processes, "budget", (8, 10, 10), _LONG_TIMES),
    Ladder(Build.one_long_beta_arm, "budget", (6, 7, 8), _LONG_TIMES),
    Ladder(Build.two_long_beta_arms, "budget", (4, 5, 5)),
    Ladder(Build.long_exploration, "budget", (4, 4, 5)),
    Ladder(Build.long_search_for_a_node, "budget", (7, 8, 10), _LONG_TIMES),
    Ladder(Build.strong_priors, "prior", _MAGNITUDE_TOPS, _MAGNITUDES),
    Ladder(Build.lopsided_priors, "prior", _MAGNITUDE_TOPS, _MAGNITUDES),
    Ladder(Build.large_rewards, "reward", _MAGNITUDE_TOPS, _MAGNITUDES),
    Ladder(Build.rare_outcome, "rarity", _MAGNITUDE_TOPS, _MAGNITUDES),
    Ladder(Build.rare_node, "rarity", _MAGNITUDE_TOPS, _MAGNITUDES),
    Ladder(Build.long_probabilities, "denominator", _MAGNITUDE_TOPS, _MAGNITUDES),
    Ladder(Build.tiny_rewards, "denominator", _MAGNITUDE_TOPS, _MAGNITUDES),
    Ladder(Build.close_rewards, "denominator", _MAGNITUDE_TOPS, _MAGNITUDES),
    Ladder(Build.weak_priors, "denominator", _MAGNITUDE_TOPS, _MAGNITUDES),
    Ladder(Build.long_names, "name", (8, 10, 12)),
)


def rung_of_vector(vector_id: str) -> Rung | None:
    """The rung that a vector is on, if it is on a ladder."""
    name, _, place = vector_id.partition("-at-")
    for ladder in LADDERS:
        if ladder.name == name:
            return Rung(name, ladder.dimension, int(place.partition("-")[0]))
    return None


def climb(
    ladder: Ladder, size: Size, seed: int, turn: int, scope: Scope, caps: Mapping[str, int]
) -> Iterator[tuple[Rung, Instance]]:
    """The rungs of a ladder that are within the scope and the caps, from the lowest up.

    A cap on the ladder's own dimension is its last rung. Where the scope allows both, rungs with
    and without preemption alternate. An odd ``turn`` swaps those, has its rungs a quarter
    higher, and leaves out the top one.
    """
    dice = random.Random(f"{seed} {turn} {ladder.name}").randint
    is_odd = turn % 2
    top, cap = ladder.tops[SIZES.index(size)], caps.get(ladder.dimension)
    for position, k in enumerate(k for k in ladder.exponents if k + is_odd <= top):
        quarter = 1 << k - 2
        height = (1 << k) + is_odd * quarter + dice(1, quarter)
        if is_last := cap is not None and height >= cap:
            height = max(cap or 0, _LOWEST_RUNG)
        preemption = bool((turn + position) % 2)
        variant = replace(scope, preemption=preemption) if scope.preemption is None else scope
        drawn = (ladder.build(Build(dice, variant), height) for _ in range(_DRAWS_FOR_A_RUNG))
        instance = next((i for i in drawn if scope.admits(i) and is_within(i, caps)), None)
        if instance:
            yield Rung(ladder.name, ladder.dimension, height), instance
        if is_last:
            return
