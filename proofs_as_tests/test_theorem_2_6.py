"""Theorem 2.6: the priority policy earns at least 1/12 of PolyLP."""

from fractions import Fraction

from hypothesis import given

from checks.claims.priority import MULTI_PERIOD, share_is_earned
from proofs_as_tests.support import PREEMPTIVE, holds, points, proved, rejected, ties, tight
from refimpl.audits import algebra
from refimpl.policies import PriorityPolicy, evaluate


@given(points(PREEMPTIVE), ties)
def test_the_share_is_earned(case, rule):
    reward = evaluate(PriorityPolicy(*case, scale=MULTI_PERIOD.scale, ties=rule)).value
    holds(share_is_earned(*case, reward, MULTI_PERIOD), steer="the share earned")


def test_this_c_is_the_default_and_the_best():
    assert PriorityPolicy(*tight(cancel=False, preemption=True)).guarantee == Fraction(1, 12)
    proved(algebra.best_scale(MULTI_PERIOD))


def test_a_policy_that_is_too_shy_is_rejected():
    case = tight(cancel=False, preemption=True)
    reward = evaluate(PriorityPolicy(*case, scale=13)).value
    assert rejected(share_is_earned(*case, reward, MULTI_PERIOD)) == {"the share earned"}
