"""§4.3: bridges or not, a status that is reached is on time with probability at least 1/2."""

from hypothesis import given

from checks.claims.priority import MULTI_PERIOD, statuses_are_on_time
from proofs_as_tests.support import PREEMPTIVE, crowd, holds, points, rejected, ties
from refimpl.policies.priority import PriorityPolicy, timing


@given(points(PREEMPTIVE), ties)
def test_each_status_is_on_time(case, rule):
    policy = PriorityPolicy(*case, scale=MULTI_PERIOD.scale, ties=rule)
    holds(statuses_are_on_time(timing(policy), MULTI_PERIOD), steer="on time")


def test_a_crowd_of_equal_arms_is_on_time_only_if_it_is_thinned():
    thinned = PriorityPolicy(*crowd(), scale=MULTI_PERIOD.scale)
    holds(statuses_are_on_time(timing(thinned), MULTI_PERIOD))
    whole = PriorityPolicy(*crowd(), scale=1)
    assert rejected(statuses_are_on_time(timing(whole), MULTI_PERIOD)) == {"on time"}
