"""Theorem 2.5: the priority policy earns at least 4/27 of PolyLP."""

from fractions import Fraction

from hypothesis import given

from checks.claims.priority import UNIT_TIMES, share_is_earned
from proofs_as_tests.support import UNIT_STEPS, holds, points, proved, rejected, ties, tight
from refimpl.audits import algebra
from refimpl.policies import PriorityPolicy, evaluate


@given(points(UNIT_STEPS), ties)
def test_the_share_is_earned(case, rule):
    reward = evaluate(PriorityPolicy(*case, scale=UNIT_TIMES.scale, ties=rule)).value
    holds(share_is_earned(*case, reward, UNIT_TIMES), steer="the share earned")


def test_this_c_is_the_default_and_the_best():
    assert PriorityPolicy(*tight(cancel=True, preemption=True)).guarantee == Fraction(4, 27)
    proved(algebra.best_scale(UNIT_TIMES))


def test_a_policy_that_is_too_shy_is_rejected():
    case = tight(cancel=True, preemption=True)
    reward = evaluate(PriorityPolicy(*case, scale=13)).value
    assert rejected(share_is_earned(*case, reward, UNIT_TIMES)) == {"the share earned"}
