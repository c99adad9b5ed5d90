"""Theorem 2.6: the priority policy earns at least 1/12 of PolyLP."""

from fractions import Fraction

from hypothesis import given

from checks.claims.priority import MULTI_PERIOD, share_is_earned
from proofs_as_tests.near_misses import refutes_near_misses
from proofs_as_tests.priorities import reward_identity, the_share_is_earned
from proofs_as_tests.support import PREEMPTIVE, each_step_rejects, rejected, ties, tight
from refimpl.policies import PriorityPolicy, evaluate
from refimpl.testing import lp_cases

STEPS = reward_identity(MULTI_PERIOD, cancel=False)


WITHIN_REACH = {"the share earned": Fraction(108, 125)}
"""The worst that is known earns (5/6)³/6, where 1/12 is claimed."""


@refutes_near_misses(WITHIN_REACH)
@given(lp_cases(PREEMPTIVE), ties)
def test_the_share_is_earned(case, rule):
    the_share_is_earned(STEPS, case, MULTI_PERIOD, rule)


def test_this_c_is_the_default():
    assert PriorityPolicy(*tight(cancel=False, preemption=True)).guarantee == Fraction(1, 12)


def test_a_policy_that_is_too_shy_is_rejected():
    case = tight(cancel=False, preemption=True)
    reward = evaluate(PriorityPolicy(*case, scale=13)).value
    assert rejected(share_is_earned(*case, reward, MULTI_PERIOD)) == {"the share earned"}


test_each_step_rejects_a_broken_input = each_step_rejects(STEPS)
