"""The strategies must reach the instances on which the claims say something."""

from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import Phase, find, settings

from checks.claims.priority import UNIT_TIMES, statuses_are_on_time
from checks.claims.rule import rule_is_followed
from checks.comparison import totals
from proofs_as_tests.support import IRREVOCABLE, PREEMPTIVE, UNIT_STEPS, points, rejected
from proofs_as_tests.wrong_rules import WRONG_RULES
from refimpl import Job, optimum, reduce
from refimpl.audits.solver import lp_optimum
from refimpl.paper.priority_policy import timing
from refimpl.paper.priority_runs import some_paths
from refimpl.policies import PriorityPolicy, decompose
from refimpl.testing import instances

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

    assert waits_and_fills(find(points(PREEMPTIVE), waits_and_fills, settings=SEARCH))


def test_an_on_time_chance_near_four_ninths_is_reached():
    def nearly_late(case):
        chances = statuses_are_on_time(timing(PriorityPolicy(*case)), UNIT_TIMES)
        return any(c.left < Fraction(46, 100) for c in chances)

    assert nearly_late(find(points(UNIT_STEPS), nearly_late, settings=SEARCH))


@pytest.mark.parametrize("wrong", WRONG_RULES)
def test_points_that_show_up_each_wrong_rule_are_reached_in_a_quick_run(wrong):
    def shows(case):
        return bool(
            rejected(rule_is_followed(case[0], some_paths(wrong(*case), 50, 0), UNIT_TIMES))
        )

    assert shows(find(points(UNIT_STEPS), shows, settings=settings(SEARCH, max_examples=80)))
