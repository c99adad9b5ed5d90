"""§4.2: with no bridges, a status that is reached is on time with probability at least 4/9."""

from hypothesis import given

from checks.claims.priority import UNIT_TIMES, statuses_are_on_time
from proofs_as_tests.support import UNIT_STEPS, crowd, holds, points, rejected, ties
from refimpl.policies.priority import PriorityPolicy, timing


@given(points(UNIT_STEPS), ties)
def test_each_status_is_on_time(case, rule):
    policy = PriorityPolicy(*case, scale=UNIT_TIMES.scale, ties=rule)
    holds(statuses_are_on_time(timing(policy), UNIT_TIMES), steer="on time")


def test_a_crowd_of_equal_arms_is_on_time_only_if_it_is_thinned():
    thinned = PriorityPolicy(*crowd(), scale=UNIT_TIMES.scale)
    holds(statuses_are_on_time(timing(thinned), UNIT_TIMES))
    whole = PriorityPolicy(*crowd(), scale=1)
    assert rejected(statuses_are_on_time(timing(whole), UNIT_TIMES)) == {"on time"}
