"""The strategies must reach the instances on which the claims say something."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

from checks.claims.priority import UNIT_TIMES
from checks.claims.projection import marginals
from checks.claims.rule import rule_is_followed
from checks.comparison import totals
from checks.lps import poly_lp
from proofs_as_tests.support import IRREVOCABLE, PREEMPTIVE, UNIT_STEPS, holds, rejected
from proofs_as_tests.wrong_rules import WRONG_RULES
from refimpl import Job, optimum, reduce
from refimpl.audits.solver import lp_optimum
from refimpl.paper.priority_runs import some_paths
from refimpl.policies import PriorityPolicy, SlackPolicy, decompose, evaluate
from refimpl.testing import feasible_points, instances, lp_cases

SEARCH = settings(max_examples=300, derandomize=True, database=None, phases=[Phase.generate])


def uncancellable(instance):
    arms = [replace(arm, cancel=False) if isinstance(arm, Job) else arm for arm in instance.arms]
    return replace(instance, arms=arms)


def gains_over(instance, other):
    return optimum(instance).value > optimum(other).value


KINDS = {
    "a fractional solution": lambda i: any(
        0 < x < 1
        for (u, _, _), x in lp_optimum(i).point.x.items()
        if not u.depth and i.each_arm[u.arm].copies == 1
    ),
    "a real LP gap": lambda i: optimum(i).value < lp_optimum(i).value * 4 / 5,
    "a bridge that is played": lambda i: any(
        u in reduce(i).bridges for u, _, _ in lp_optimum(i).point.x
    ),
    "useful cancellation": lambda i: gains_over(i, uncancellable(i)),
    "pick-best": lambda i: i.picks_best,
}


@pytest.mark.parametrize("scope", [PREEMPTIVE, IRREVOCABLE], ids=["preemption", "none"])
@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_is_reached(kind, scope):
    assert KINDS[kind](find(instances(scope), KINDS[kind], settings=SEARCH))


@pytest.mark.parametrize("scope", [PREEMPTIVE, UNIT_STEPS], ids=["any", "no bridges"])
def test_useful_preemption_is_reached(scope):
    def pauses(instance):
        return gains_over(instance, replace(instance, preemption=False))

    assert pauses(find(instances(scope), pauses, settings=SEARCH))


def test_points_that_wait_and_fill_a_step_are_reached():
    def waits_and_fills(case):
        waits = any(t > before + 1 for (_, _, before), (_, _, t) in decompose(*case))
        return waits and 1 in totals((t, x) for (_, _, t), x in case[1].x.items()).values()

    assert waits_and_fills(find(lp_cases(PREEMPTIVE), waits_and_fills, settings=SEARCH))


def least_share(policy, point):
    """What a policy that ignores rewards earns of a point, if they all lie on its worst play."""
    made = totals(((u, a), x) for (u, a, _), x in marginals(evaluate(policy).point).x.items())
    planned = totals(((u, a), x) for (u, a, _), x in point.x.items())
    return min((made[play] / x for play, x in planned.items()), default=1)


@st.composite
def any_instance_with_any_point(draw, scope):
    layered = reduce(draw(instances(scope)), pick="action" if scope.multi_period else "chain")
    return layered, draw(feasible_points(layered))


@pytest.mark.parametrize(
    "cases",
    [lp_cases, pytest.param(any_instance_with_any_point, marks=pytest.mark.slow)],
    ids=["lp_cases", "instances and feasible_points"],
)
@pytest.mark.parametrize(
    ("rounding", "scope", "false_guarantee"),
    [
        (PriorityPolicy, UNIT_STEPS, Fraction(4, 27) * Fraction(11, 10)),
        (partial(SlackPolicy, scale=2), PREEMPTIVE, Fraction(1, 5)),
    ],
    ids=["Theorem 2.5 made 10% stronger", "least slack first with C = 2"],
)
def test_the_public_strategies_refute_a_false_guarantee(cases, rounding, scope, false_guarantee):
    def refutes(case):
        return least_share(rounding(*case), case[1]) < false_guarantee

    search = settings(SEARCH, max_examples=2000)
    assert refutes(find(cases(scope), refutes, settings=search))


@given(st.sampled_from([PREEMPTIVE, IRREVOCABLE]).flatmap(any_instance_with_any_point))
def test_every_shape_of_point_is_feasible_on_every_family(case):
    holds(poly_lp.feasible(*case))


@pytest.mark.parametrize("wrong", WRONG_RULES)
def test_points_that_show_up_each_wrong_rule_are_reached_in_a_quick_run(wrong):
    def shows(case):
        return bool(
            rejected(rule_is_followed(case[0], some_paths(wrong(*case), 50, 0), UNIT_TIMES))
        )

    assert shows(find(lp_cases(UNIT_STEPS), shows, settings=settings(SEARCH, max_examples=80)))
