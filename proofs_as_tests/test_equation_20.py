"""(20): the priority policy reaches each status with probability x/C."""

from hypothesis import given
from hypothesis import strategies as st

from checks.claims.priority import MULTI_PERIOD, UNIT_TIMES, statuses_are_reached
from proofs_as_tests.support import PREEMPTIVE, holds, rejected, ties, tight
from refimpl.paper.priority_policy import PriorityPolicy, timing
from refimpl.testing import lp_cases


@given(lp_cases(PREEMPTIVE), st.sampled_from([UNIT_TIMES, MULTI_PERIOD]), ties)
def test_each_status_is_reached(case, analysis, rule):
    layered, lp = case
    policy = PriorityPolicy(layered, lp, scale=analysis.scale, ties=rule)
    holds(statuses_are_reached(lp, timing(policy), analysis))


def test_another_c_is_rejected():
    layered, lp = tight(preemption=True)
    assert rejected(
        statuses_are_reached(lp, timing(PriorityPolicy(layered, lp, scale=5)), MULTI_PERIOD)
    )
