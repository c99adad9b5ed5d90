"""Lemma 3.1: the active arm is played at most as often as it is there, and on a bridge always."""

from fractions import Fraction

from hypothesis import given

from checks.claims.half import active_arm_fits
from proofs_as_tests.support import IRREVOCABLE, holds, points, rejected, tight, with_z
from refimpl.policies import explicit_solution


@given(points(IRREVOCABLE))
def test_the_active_arm_fits(case):
    layered, lp = case
    holds(active_arm_fits(layered, explicit_solution(layered, lp)), steer="the active arm fits")


def test_playing_on_too_often_is_rejected():
    layered, lp = tight(cancel=True)
    broken = with_z(explicit_solution(layered, lp), 2)
    assert rejected(active_arm_fits(layered, broken)) == {"the active arm fits"}


def test_stopping_on_a_bridge_is_rejected():
    layered, lp = tight(cancel=False)
    broken = with_z(explicit_solution(layered, lp), Fraction(1, 2))
    assert rejected(active_arm_fits(layered, broken)) == {"a bridge goes on"}
