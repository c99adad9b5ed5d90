"""Theorem 2.6: the priority policy earns at least 1/12 of PolyLP."""

from fractions import Fraction

from hypothesis import given

from checks.claims.priority import MULTI_PERIOD, reward_is_by_status, share_is_earned
from proofs_as_tests.support import (
    PREEMPTIVE,
    all_hold,
    each_step,
    holds,
    points,
    rejected,
    ties,
    tight,
    with_half_the_reward,
)
from refimpl.policies import PriorityPolicy, evaluate
from refimpl.policies.priority import timing

STEPS = {reward_is_by_status: lambda: with_half_the_reward(MULTI_PERIOD, cancel=False)}


@given(points(PREEMPTIVE), ties)
def test_the_share_is_earned(case, rule):
    policy = PriorityPolicy(*case, scale=MULTI_PERIOD.scale, ties=rule)
    reward = evaluate(policy).value
    all_hold(STEPS, *case, timing(policy), reward, MULTI_PERIOD)
    holds(share_is_earned(*case, reward, MULTI_PERIOD), steer="the share earned")


def test_this_c_is_the_default():
    assert PriorityPolicy(*tight(cancel=False, preemption=True)).guarantee == Fraction(1, 12)


def test_a_policy_that_is_too_shy_is_rejected():
    case = tight(cancel=False, preemption=True)
    reward = evaluate(PriorityPolicy(*case, scale=13)).value
    assert rejected(share_is_earned(*case, reward, MULTI_PERIOD)) == {"the share earned"}


@each_step(STEPS)
def test_each_step_rejects_a_broken_input(step, broken):
    assert rejected(step(*broken()))
