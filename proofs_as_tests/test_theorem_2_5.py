"""Theorem 2.5: the priority policy earns at least 4/27 of PolyLP."""

from fractions import Fraction

from hypothesis import given

from checks.claims.priority import UNIT_TIMES, share_is_earned
from proofs_as_tests.near_misses import refutes_near_misses
from proofs_as_tests.priorities import reward_identity, the_share_is_earned
from proofs_as_tests.support import UNIT_STEPS, each_step_rejects, rejected, ties, tight
from refimpl.policies import PriorityPolicy, evaluate
from refimpl.testing import lp_cases

STEPS = reward_identity(UNIT_TIMES, cancel=True)


@refutes_near_misses()
@given(lp_cases(UNIT_STEPS), ties)
def test_the_share_is_earned(case, rule):
    the_share_is_earned(STEPS, case, UNIT_TIMES, rule)


def test_this_c_is_the_default():
    assert PriorityPolicy(*tight(cancel=True, preemption=True)).guarantee == Fraction(4, 27)


def test_a_policy_that_is_too_shy_is_rejected():
    case = tight(cancel=True, preemption=True)
    reward = evaluate(PriorityPolicy(*case, scale=13)).value
    assert rejected(share_is_earned(*case, reward, UNIT_TIMES)) == {"the share earned"}


test_each_step_rejects_a_broken_input = each_step_rejects(STEPS)
