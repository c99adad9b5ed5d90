"""Shrink an instance together with a feasible point of its LP.

A step drops an arm, a time step or a play, rounds the point, or simplifies the instance as
``instances`` does. What remains of the point is then cut down until it is feasible again.
"""

import json
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import TypeAlias

from checks import Layered, PolyPoint
from checks.comparison import ONE, ZERO, totals
from checks.lps import poly_lp
from checks.model import Status
from refimpl.formats.document import to_document
from refimpl.model.instance import Instance
from refimpl.paper.jobs_and_bandits import Pick
from refimpl.paper.reductions import reduce
from refimpl.shrinking.instances import neighbours

Plays: TypeAlias = Mapping[Status, Fraction]

_DENOMINATORS = (2, 4, 10, 100, 1000)
"""The point's probabilities are rounded to fractions with at most each of these denominators."""


def shrink_with_point(
    instance: Instance,
    point: PolyPoint,
    still_fails: Callable[[Instance, PolyPoint], bool],
    is_over: Callable[[], bool] = bool,
    pick: Pick = "action",
) -> tuple[Instance, PolyPoint]:
    """Take the first simpler pair that fails, again and again, until there is none.

    ``still_fails`` is only given feasible points. The search ends early once ``is_over``.
    """
    tried = set()
    while True:
        for simpler, wanted in _simpler(instance, point.x):
            if is_over():
                return instance, point
            fitted = feasible_below(reduce(simpler, pick=pick), wanted)
            key = simpler, frozenset(fitted.x.items())
            if key not in tried and _weight(simpler, fitted) < _weight(instance, point):
                tried.add(key)
                if still_fails(simpler, fitted):
                    instance, point = simpler, fitted
                    break
        else:
            return instance, point


def feasible_below(layered: Layered, wanted: Plays) -> PolyPoint:
    """A feasible point that makes the ``wanted`` plays as far as it can, from the earliest on.

    Bridges are played in full, whether they are wanted or not. They always fit, since they were
    all played one step earlier.
    """
    x: dict[Status, Fraction] = {}
    present = totals((root, ONE) for root in layered.roots)
    for t in layered.times:
        forced = {(u, a, t): ONE for u in present if u in layered.bridges for a in layered.moves[u]}
        free = {s: p for s, p in wanted.items() if s[2] == t and layered.offers(s[0], s[1])}
        room, now = ONE, {}
        for (u, a, _), probability in (forced | free | forced).items():
            if probability := min(probability, present.get(u, ZERO), room):
                now[u, a, t] = probability
                present[u] -= probability
                room -= probability
        waiting = [(u, p) for u, p in present.items() if p and poly_lp.may_wait(layered, u)]
        present = totals([*waiting, *((u, p) for (u, _), p in poly_lp.arrivals(layered, now))])
        x |= now
    return poly_lp.completed(layered, x)


def _weight(instance: Instance, point: PolyPoint) -> tuple[int, ...]:
    """Fewer arms come first, then a shorter budget, fewer plays, and shorter numbers and text."""
    digits = sum(probability.denominator.bit_length() for probability in point.x.values())
    text = json.dumps(to_document(instance)).replace("false", "no")
    return len(instance.each_arm), instance.budget, len(point.x), digits + len(text)


def _simpler(instance: Instance, x: Plays) -> Iterator[tuple[Instance, Plays]]:
    arms = [replace(arm, copies=1) for arm in instance.each_arm]
    for gone in range(len(arms)) if len(arms) > 1 else ():
        yield replace(instance, arms=(*arms[:gone], *arms[gone + 1 :])), _without_arm(x, gone)
    for gone in range(instance.budget, 0, -1) if instance.budget > 1 else ():
        earlier = {(u, a, t - (t > gone)): p for (u, a, t), p in x.items() if t != gone}
        yield replace(instance, budget=instance.budget - 1), earlier
    for most in _DENOMINATORS:
        yield instance, {status: p.limit_denominator(most) for status, p in x.items()}
    for status in x:
        yield instance, {other: p for other, p in x.items() if other != status}
    yield from ((each, x) for each in neighbours(instance) if len(each.each_arm) == len(arms))


def _without_arm(x: Plays, gone: int) -> Plays:
    return {
        (u._replace(arm=u.arm - (u.arm > gone)), a, t): p
        for (u, a, t), p in x.items()
        if u.arm != gone
    }
