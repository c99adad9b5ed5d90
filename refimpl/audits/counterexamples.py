"""Shrink the case on which a user's claim is false."""

import random
from collections.abc import Callable, Iterator
from functools import partial
from itertools import cycle, islice

from checks import Layered, PolyPoint
from refimpl.audits.evidence import Finding
from refimpl.audits.examples import Example
from refimpl.model.generate import Maker, Scope
from refimpl.model.instance import Instance
from refimpl.model.points import SHAPE_OF_FAMILY, shaped_point
from refimpl.paper.reductions import reduce
from refimpl.running.users_code import report_of
from refimpl.shrinking.instances import shrink
from refimpl.shrinking.points import shrink_with_point

_MOST_SIMPLIFICATIONS = 500
"""How many simpler cases are tried at the most."""

_FRESH_STARTS = 200
"""How many generated cases are looked at first, in case one with a shorter budget fails too."""


def with_point(instance: Instance, point: PolyPoint) -> Example:
    """An instance that is audited on this point alone."""
    return Example(instance, partial(_the_same, point))


def shrunk(
    found: Finding,
    audited: Callable[[Example], Finding | None],
    *,
    keeps_the_point: bool,
    starts_afresh: bool,
) -> Finding:
    """The finding on a simplest case on which the claim is false too.

    ``audited`` tries the claim on an example, if it is about that one. A claim about points
    ``keeps_the_point`` as it shrinks, and one about policies gets them afresh on each instance.
    If it ``starts_afresh``, the result may come from a generated case and not from the one found.
    """
    smallest, tries = found, 0

    def still_fails(instance: Instance, point: PolyPoint | None = None) -> bool:
        nonlocal smallest, tries
        if found.opened and instance.preemption != found.opened.instance.preemption:
            return False
        tries += 1
        try:
            other = audited(Example(instance) if point is None else with_point(instance, point))
        except Exception as error:
            if report_of(error):  # a case that the user's code cannot take shows another fault
                return False
            raise
        if other is not None and other.is_refuted:
            smallest = other
        return smallest is other

    def is_over() -> bool:
        return tries >= _MOST_SIMPLIFICATIONS

    for instance, point in _generated() if starts_afresh else ():
        if smallest.opened and instance.budget < smallest.opened.instance.budget:
            still_fails(instance, point if keeps_the_point else None)
    if (case := smallest.opened) and keeps_the_point:
        shrink_with_point(case.instance, case.point, still_fails, is_over, case.pick)
    elif case:
        shrink(case.instance, still_fails, is_over)
    return smallest


def _generated() -> Iterator[tuple[Instance, PolyPoint]]:
    """Small cases on which arms contend. Single steps seldom get from a long such case to these."""
    dice = random.Random(0).randint
    for family, shape in islice(cycle(SHAPE_OF_FAMILY.items()), _FRESH_STARTS):
        instance = Maker(dice, Scope()).instance(family)
        yield instance, shaped_point(reduce(instance), shape, dice)


def _the_same(point: PolyPoint, layered: Layered) -> PolyPoint:
    return point
