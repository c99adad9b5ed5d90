"""Theorem 2.4: half of any feasible point of PolyLP′ can be played."""

from hypothesis import given

from checks.claims.half import half_is_playable
from checks.lps import poly_lp
from proofs_as_tests.near_misses import refutes_near_misses
from proofs_as_tests.support import IRREVOCABLE, holds, rejected, tight, with_z
from refimpl.policies import evaluate, explicit_solution, half_policy
from refimpl.testing import lp_cases


@refutes_near_misses()
@given(lp_cases(IRREVOCABLE))
def test_the_explicit_solution_is_feasible_and_earns_half(case):
    layered, lp = case
    holds(half_is_playable(layered, lp, explicit_solution(layered, lp)))


@given(lp_cases(IRREVOCABLE))
def test_the_half_policy_earns_exactly_half(case):
    layered, lp = case
    assert evaluate(half_policy(layered, lp)).value == poly_lp.objective(layered, lp.x) / 2


def test_playing_all_of_the_point_is_rejected():
    layered, lp = tight()
    whole = with_z(explicit_solution(layered, lp), 2)
    broken = rejected(half_is_playable(layered, lp, whole))
    assert {"half the reward", "(2a, 6a) played only where present"} <= broken
