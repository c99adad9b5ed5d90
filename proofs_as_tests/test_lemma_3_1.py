"""Lemma 3.1: the active arm is played at most as often as it is there, and on a bridge always."""

from fractions import Fraction

from hypothesis import given

from checks.claims import half
from checks.claims.half import active_arm_fits
from proofs_as_tests.near_misses import refutes_near_misses
from proofs_as_tests.support import (
    IRREVOCABLE,
    all_hold,
    built,
    each_step_rejects,
    holds,
    rejected,
    tight,
    with_z,
)
from refimpl.policies import explicit_solution
from refimpl.testing import lp_cases

STEPS = {
    half.first_layer_is_scaled: lambda: built(factor=Fraction(1, 2)),
    half.deeper_layers_are_scaled: lambda: built(z_factor=Fraction(1, 2)),
    half.free_is_nonnegative: lambda: built(z_factor=2),
}


@refutes_near_misses()
@given(lp_cases(IRREVOCABLE))
def test_the_active_arm_fits(case):
    layered, lp = case
    solution = explicit_solution(layered, lp)
    holds(active_arm_fits(layered, solution), steer="the active arm fits")
    all_hold(STEPS, layered, lp, solution)


def test_playing_on_too_often_is_rejected():
    layered, lp = tight(cancel=True)
    broken = with_z(explicit_solution(layered, lp), 2)
    assert rejected(active_arm_fits(layered, broken)) == {"the active arm fits"}


def test_stopping_on_a_bridge_is_rejected():
    layered, lp = tight(cancel=False)
    broken = with_z(explicit_solution(layered, lp), Fraction(1, 2))
    assert rejected(active_arm_fits(layered, broken)) == {"a bridge goes on"}


test_each_step_rejects_a_broken_input = each_step_rejects(STEPS)
