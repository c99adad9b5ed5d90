"""Lemma 3.2: every arm is ready at least as often as any arm is started."""

from fractions import Fraction

from hypothesis import given

from checks.claims import half
from checks.claims.half import enough_room
from proofs_as_tests.near_misses import refutes_near_misses
from proofs_as_tests.support import (
    IRREVOCABLE,
    all_hold,
    built,
    each_step_rejects,
    holds,
    rejected,
    tight,
)
from refimpl import evaluate, optimal_policy, paper
from refimpl.policies import explicit_solution
from refimpl.testing import lp_cases

STEPS = {
    half.roots_are_played_once: lambda: built(factor=2),
    half.half_stays_on_the_root: lambda: built(factor=2),
    half.others_are_seldom_active: lambda: built(z_factor=2),
    half.start_chances_fit: lambda: built(factor=3),
}


WITHIN_REACH = {"the chances of starting fit": Fraction(5, 6)}
"""A crowd of n jobs comes to n/(n+1), and more than five take too long."""


@refutes_near_misses(WITHIN_REACH)
@given(lp_cases(IRREVOCABLE))
def test_there_is_enough_room(case):
    layered, lp = case
    solution = explicit_solution(layered, lp)
    holds(enough_room(layered, lp, solution), steer="enough room")
    all_hold(STEPS, layered, lp, solution)


def test_a_policy_that_does_not_hold_back_leaves_no_room():
    layered, lp = tight()
    greedy = evaluate(optimal_policy(paper.tight_family(3))).point
    assert rejected(enough_room(layered, lp, greedy)) == {"enough room"}


test_each_step_rejects_a_broken_input = each_step_rejects(STEPS)
