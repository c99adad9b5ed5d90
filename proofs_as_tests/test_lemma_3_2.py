"""Lemma 3.2: every arm is ready at least as often as any arm is started."""

from hypothesis import given

from checks.claims.half import enough_room
from proofs_as_tests.support import IRREVOCABLE, holds, points, rejected, tight
from refimpl import evaluate, optimal_policy, paper
from refimpl.policies import explicit_solution


@given(points(IRREVOCABLE))
def test_there_is_enough_room(case):
    layered, lp = case
    holds(enough_room(layered, lp, explicit_solution(layered, lp)), steer="enough room")


def test_a_policy_that_does_not_hold_back_leaves_no_room():
    layered, lp = tight()
    greedy = evaluate(optimal_policy(paper.tight_family(3))).point
    assert rejected(enough_room(layered, lp, greedy)) == {"enough room"}
