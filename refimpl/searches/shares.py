"""The share of a point's value that a user's policy earns, and the rewards that make it least.

Both the point's value and the policy's are linear in the rewards, for as long as the policy stays
the same. So their ratio is least when all the reward lies on one branch. A policy may read the
rewards, though, and so each such proposal is evaluated afresh before it is believed.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from math import inf
from typing import TypeAlias

from checks import ExpPoint, Layered, Node, PolyPoint
from checks.claims.projection import marginals
from checks.comparison import ONE, ZERO, totals
from checks.model import Status
from refimpl.errors import SizeLimitError
from refimpl.model.instance import Instance
from refimpl.paper.exact_evaluation import evaluate
from refimpl.paper.reductions import reduce
from refimpl.policies.roundings import Rounding, rounded
from refimpl.searches.sketch import Shape, Sketch

Share: TypeAlias = Fraction | float
"""An exact share, or infinity where the point earns nothing or the policy has too many states."""

_EMPHASIS = 1_000
"""For a policy that reads rewards, the worst branch's is multiplied by this, and none is zeroed."""

_ARMS_REMEMBERED = 512
"""For how many arms the reductions of single rewards are kept. An edit changes one arm or none."""


def law_of(rounding: Rounding, instance: Instance, layered: Layered, point: PolyPoint) -> ExpPoint:
    """The exact law of the policy that a rounding gives."""
    with rounded(rounding, instance, layered, point) as policy:
        return evaluate(policy).point


def share_of(rounding: Rounding, instance: Instance, point: PolyPoint) -> Share:
    """What the policy earns, over the point's value."""
    layered = reduce(instance)
    if not (value := point.value(layered)):
        return inf
    try:
        return marginals(law_of(rounding, instance, layered, point)).value(layered) / value
    except SizeLimitError:
        return inf


def with_worst_branch(
    rounding: Rounding, sketch: Sketch, preemption: bool, to_beat: Share
) -> tuple[Share, Sketch]:
    """The least share that is found for these arms and this point, and the sketch that has it.

    Other rewards than the sketch's own are tried only if they promise to reach ``to_beat``.
    """
    instance = sketch.instance(preemption)
    point = sketch.point(layered := reduce(instance))
    try:
        played = marginals(law_of(rounding, instance, layered, point))
    except SizeLimitError:
        return inf, sketch
    value = point.value(layered)
    best: tuple[Share, Sketch] = played.value(layered) / value if value else inf, sketch
    frequencies = zip(_frequencies(sketch, played.x), _frequencies(sketch, point.x), strict=True)
    ratios = [(earned / planned, k) for k, (earned, planned) in enumerate(frequencies) if planned]
    promised, worst = min(ratios, default=(inf, 0))
    for rewarded in _rewarding(sketch, worst):
        if promised < best[0] and promised <= to_beat:
            share = share_of(rounding, rewarded.instance(preemption), point)
            best = (share, rewarded) if share < best[0] else best
    return best


def _rewarding(sketch: Sketch, branch: int) -> Iterator[Sketch]:
    """The sketch with all the reward on one branch, and then with most of it there."""
    branches = list(enumerate(sketch.branches()))
    yield sketch.with_branches(b._replace(reward=Fraction(k == branch)) for k, b in branches)
    most = _EMPHASIS * max([ONE, *(b.reward for k, b in branches if k != branch)])
    yield sketch.with_branches(b._replace(reward=most) if k == branch else b for k, b in branches)


def _frequencies(sketch: Sketch, x: Mapping[Status, Fraction]) -> Iterator[Fraction]:
    """For each branch, how often these plays earn its reward."""
    plays = totals(((u, a), probability) for (u, a, _), probability in x.items())
    first = 0
    for shape in sketch.shapes:
        arms = range(first, first := first + shape.copies)
        bare = Sketch(sketch.budget, (Shape(shape.kind, shape.actions),))
        unpaid = bare.with_branches(branch._replace(reward=ZERO) for branch in bare.branches())
        for paying in _paying_plays(unpaid):
            yield sum(
                (p * plays.get((u._replace(arm=i), a), ZERO) for u, a, p in paying for i in arms),
                ZERO,
            )


@lru_cache(_ARMS_REMEMBERED)
def _paying_plays(alone: Sketch) -> list[list[tuple[Node, str, Fraction]]]:
    """For each branch of a lone arm, the plays that may earn its reward, and how probably."""
    found, branches = [], list(alone.branches())
    for paid in range(len(branches)):
        only = (b._replace(reward=Fraction(k == paid)) for k, b in enumerate(branches))
        moves = reduce(alone.with_branches(only).instance(True)).moves
        found.append([(u, a, m.reward) for u in moves for a, m in moves[u].items() if m.reward])
    return found
