"""For Python users who test their own code: Hypothesis strategies and assertion helpers."""

import json
import random
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Literal

from hypothesis import strategies as st

from checks import Layered, PolyPoint
from refimpl.answers.bound import bound
from refimpl.answers.optimum import optimum
from refimpl.audits.solver import lp_optimum
from refimpl.formats.document import to_document
from refimpl.model.generate import Dice, Maker, Scope, generate
from refimpl.model.instance import Instance
from refimpl.model.points import SHAPE_OF_FAMILY, arbitrary_point, shaped_point
from refimpl.model.validation import of_type, one_of
from refimpl.numbers import Number, exact, nonnegative, readable, short
from refimpl.paper.jobs_and_bandits import Pick
from refimpl.paper.reductions import reduce
from refimpl.policies.roundings import Rounding, case_text
from refimpl.searches.witness import worst_share
from refimpl.shrinking.instances import narrowest_scope, shrink

__all__ = [
    "Scope",
    "assert_guarantee",
    "assert_matches",
    "feasible_points",
    "generate",
    "instances",
    "lp_cases",
]

_FAMILIES_BY_PREEMPTION = {
    True: ("contending", "contending", "contending", "certain", "certain"),
    False: ("crowded",),
}
"""Of every eight cases of ``lp_cases``, those from a family that has its own shape of point."""


@st.composite
def instances(draw: st.DrawFn, scope: Scope | None = None, family: str | None = None) -> Instance:
    """Small instances within ``scope``, of one of ``scope.families()`` or of any."""
    scope = scope or Scope()
    return Maker(_dice(draw), scope).instance(family and one_of(family, scope.families(), "family"))


@st.composite
def feasible_points(draw: st.DrawFn, layered: Layered) -> PolyPoint:
    """Feasible points of PolyLP, or of PolyLP′ without preemption. Many make the arms contend."""
    return arbitrary_point(of_type(layered, Layered, "layered"), _seeded_dice(draw))


@st.composite
def lp_cases(draw: st.DrawFn, scope: Scope | None = None) -> tuple[Layered, PolyPoint]:
    """A layered instance within ``scope``, with an optimal or any other feasible point of its LP.

    These are the cases of the property suite. ``instances`` and ``feasible_points`` give the same
    ones, but this strategy more often pairs a family with the shape of point that strains it, and
    so needs fewer examples.
    """
    scope = scope or Scope()
    if scope.preemption is None:
        scope = replace(scope, preemption=draw(st.booleans()))
    paired, kind = _FAMILIES_BY_PREEMPTION[bool(scope.preemption)], draw(st.integers(0, 7))
    if kind < len(paired) and paired[kind] in scope.families():
        dice = _seeded_dice(draw)
        layered = reduce(Maker(dice, scope).instance(paired[kind]))
        return layered, shaped_point(layered, SHAPE_OF_FAMILY[paired[kind]], dice)
    instance = draw(instances(scope))
    pick: Pick = "action" if scope.multi_period else "chain"
    if draw(st.booleans()):
        optimal = lp_optimum(instance, pick=pick)
        return optimal.layered, optimal.point
    layered = reduce(instance, pick=pick)
    return layered, draw(feasible_points(layered))


def assert_matches(
    candidate: Callable[[Instance], Number],
    instance: Instance,
    task: Literal["optimum", "lp_bound"] = "optimum",
    *,
    tolerance: Number = 0,
    scope: Scope | None = None,
) -> None:
    """Assert that ``candidate(instance)`` is right, to within ``tolerance``·max(1, the answer).

    If it is not, the message shows the smallest instance found within ``scope`` that fails too.
    By default that is the narrowest scope of ``instance``, and so within that of its strategy.
    """
    __tracebackhide__ = True
    solve = optimum if one_of(task, ("optimum", "lp_bound"), "task") == "optimum" else bound
    allowed, faults = nonnegative(tolerance, "tolerance"), {}

    def is_wrong(case: Instance) -> bool:
        received, expected = exact(candidate(case)), solve(case).value
        faults[case] = f"expected {short(expected)}, received {short(received)}"
        return abs(received - expected) > allowed * max(Fraction(1), expected)

    def still_wrong(case: Instance) -> bool:
        try:
            return (scope or narrowest_scope(instance)).admits(case) and is_wrong(case)
        except Exception:  # a smaller instance that the candidate cannot take shows another fault
            return False

    if is_wrong(instance):
        smallest = shrink(instance, still_wrong)
        raise AssertionError(
            f"wrong {task}: {faults[smallest]}, on {json.dumps(to_document(smallest))}"
        )


def assert_guarantee(
    rounding: Rounding,
    share: Number,
    *,
    preemption: bool = True,
    bridges: bool = True,
    count: int = 3,
    seed: int = 0,
    max_budget: int | None = None,
    workers: int | None = None,
) -> None:
    """Assert that a search finds no point of which a policy earns less than ``share``.

    The search is that of ``refimpl.worst_share``, which describes the other parameters. It runs
    for ``count`` rounds and not by the clock, so a test has the same result on every machine.
    Passing is evidence, and not a proof.

    Parameters
    ----------
    rounding : callable
        ``rounding(layered, point)`` returns a ``Policy``.
    share : number
        The share of any feasible point's value that the policy is claimed to earn.

    Raises
    ------
    AssertionError
        If the guarantee is false. The message has the exact share and a shrunk witness.
    """
    __tracebackhide__ = True
    claimed = nonnegative(share, "share")
    found = worst_share(
        rounding,
        preemption=preemption,
        bridges=bridges,
        count=count,
        seed=seed,
        max_budget=max_budget,
        workers=workers,
        stop_below=claimed,
        progress=False,
    )
    if found.share < claimed:
        raise AssertionError(
            f"the guarantee of {short(claimed)} is false: the policy earns {readable(found.share)} "
            f"of a point's value, on{case_text(found.instance, found.point)}"
        )


def _dice(draw: st.DrawFn) -> Dice:
    return lambda least, most: draw(st.integers(least, most))


def _seeded_dice(draw: st.DrawFn) -> Dice:
    """Fair dice. Hypothesis's own favour some numbers, and would seldom give a whole shape."""
    return random.Random(draw(st.integers(0, 2**32))).randint
