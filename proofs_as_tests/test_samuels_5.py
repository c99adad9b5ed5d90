"""Beyond the paper, and conditional on Samuels' conjecture for n = 5: 27/256 in place of 1/12."""

from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from checks.claims.priority import IF_SAMUELS, share_is_earned, statuses_are_on_time
from checks.claims.tails import samuels_bound, samuels_cases, tail
from proofs_as_tests import support
from proofs_as_tests.support import PREEMPTIVE, capped_means, holds, laws, points, proved, ties
from refimpl.audits import algebra
from refimpl.audits.cases import gamble
from refimpl.policies import evaluate
from refimpl.policies.priority import PriorityPolicy, timing

LEVEL = Fraction(4)


def test_the_algebra():
    assert IF_SAMUELS.ratio == Fraction(27, 256)
    proved(algebra.tail_bound(IF_SAMUELS) + algebra.best_scale(IF_SAMUELS))
    assert tail([gamble(Fraction(1), LEVEL)] * 3, LEVEL) == 1 - IF_SAMUELS.on_time


@given(capped_means(total=3, most=5), st.data())
def test_the_conjecture_and_what_follows_from_it(means, data):
    holds(samuels_bound([data.draw(laws(mean, LEVEL)) for mean in means], LEVEL), steer="the tail")
    assert max(samuels_cases(means, LEVEL)) <= 1 - IF_SAMUELS.on_time


@given(points(PREEMPTIVE), ties)
def test_the_priority_policy_at_c_4(case, rule):
    policy = PriorityPolicy(*case, scale=4, ties=rule)
    assert policy.guarantee is None
    holds(statuses_are_on_time(timing(policy), IF_SAMUELS), steer="on time")
    holds(share_is_earned(*case, evaluate(policy).value, IF_SAMUELS))


def test_a_crowd_that_is_not_thinned_is_rejected():
    whole = PriorityPolicy(*support.crowd(), scale=1)
    assert support.rejected(statuses_are_on_time(timing(whole), IF_SAMUELS)) == {"on time"}
