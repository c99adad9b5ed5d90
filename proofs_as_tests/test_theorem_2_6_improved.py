"""Beyond the paper: with C = 4 its priority policy earns 27/256, and no C promises more."""

from fractions import Fraction

import pytest
from hypothesis import given

from checks.claims.priority import IMPROVED, share_is_earned, statuses_are_on_time
from checks.claims.tails import tail, tail_is_37_in_64
from checks.lps import poly_lp
from proofs_as_tests import test_section_4_2
from proofs_as_tests.late_jobs import overrun
from proofs_as_tests.near_misses import refutes_near_misses
from proofs_as_tests.support import (
    PREEMPTIVE,
    crowd,
    each_step_rejects,
    hold_on_paths,
    holds,
    proved,
    rejected,
    ties,
    tight,
    with_its_point,
)
from proofs_as_tests.variables import capped_variables
from refimpl.audits.algebra import falling, is_nonnegative, symbols
from refimpl.audits.claims.improved import four_variables_suffice
from refimpl.audits.claims.tails import capped_cases, gamble
from refimpl.paper.priority_policy import PriorityPolicy, timing
from refimpl.policies import evaluate
from refimpl.testing import lp_cases

LEVEL = Fraction(4)

STEPS = test_section_4_2.STEPS | {
    statuses_are_on_time: lambda: (timing(PriorityPolicy(*crowd(), scale=1)), IMPROVED),
}


@refutes_near_misses()
@given(lp_cases(PREEMPTIVE), ties)
def test_the_priority_policy_at_c_4(case, rule):
    policy = PriorityPolicy(*case, scale=4, ties=rule)
    assert policy.guarantee == Fraction(27, 256)
    holds(statuses_are_on_time(timing(policy), IMPROVED), steer="on time")
    holds(share_is_earned(*case, evaluate(policy).value, IMPROVED))
    hold_on_paths(test_section_4_2.STEPS, case, IMPROVED, rule)


@refutes_near_misses()
@given(capped_variables(total=3, most=7, level=LEVEL))
def test_the_tail(variables):
    holds(tail_is_37_in_64(variables, 2 * LEVEL), steer="the tail")


def test_the_algebra_for_all_means():
    proved(four_variables_suffice())


def test_no_smaller_tail_can_be_proved():
    assert tail([gamble(Fraction(1), LEVEL)] * 3, LEVEL) == Fraction(37, 64)
    steps = capped_cases(4, 3, 4, Fraction(37, 64) - Fraction(1, 10**9))
    assert [step.proved for step in steps] == [True, True, False, False]


@pytest.mark.parametrize("length", [2, 3, 5])
@pytest.mark.parametrize("c", [3, 4, 6])
def test_three_arms_can_each_make_a_play_late(length, c):
    """As the length grows, the share earned tends to (1 − 1/C)³/C."""
    rare = Fraction(1, 1000)
    layered, lp = with_its_point(overrun(length, rare))
    share = evaluate(PriorityPolicy(layered, lp, scale=c)).value / poly_lp.objective(layered, lp.x)
    spread = (1 - rare) * (1 - Fraction(1, 2 * length))
    assert share == (1 - spread / c) ** 2 * (1 - (1 - rare) / c) / c


def test_that_limit_is_at_most_27_in_256_for_every_c():
    (c,) = symbols("C")
    assert is_nonnegative(IMPROVED.ratio - (1 - 1 / c) ** 3 / c, falling(c, 1))


def test_a_policy_that_is_too_shy_is_rejected():
    case = tight(preemption=True)
    reward = evaluate(PriorityPolicy(*case, scale=11)).value
    assert rejected(share_is_earned(*case, reward, IMPROVED)) == {"the share earned"}


test_each_step_rejects_a_broken_input = each_step_rejects(STEPS)
