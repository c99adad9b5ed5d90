"""Beyond the paper: playing the least t − depth earns 4/27, with bridges too."""

from fractions import Fraction

from hypothesis import given

from checks.claims import delays
from checks.claims.priority import BY_SLACK, share_is_earned, statuses_are_on_time
from checks.claims.rule import rule_is_followed
from checks.lps import poly_lp
from proofs_as_tests.late_jobs import overrun
from proofs_as_tests.near_misses import refutes_near_misses
from proofs_as_tests.support import (
    PREEMPTIVE,
    crowd,
    each_step_rejects,
    hold_on_paths,
    holds,
    paths_of,
    rejected,
    ties,
    with_its_point,
)
from proofs_as_tests.test_section_4_2 import CASE_1
from refimpl.paper.priority_policy import timing
from refimpl.policies import PriorityPolicy, SlackPolicy, evaluate
from refimpl.testing import lp_cases

OVERRUN = with_its_point(overrun(2))


def unthinned():
    layered, paths, analysis = paths_of(OVERRUN, BY_SLACK)
    return layered, {path: 2 * chance for path, chance in paths.items()}, analysis


ON_PATHS = CASE_1 | {
    rule_is_followed: lambda: paths_of(OVERRUN, BY_SLACK, by_slack=False),
    delays.priorities_are_not_crowded: unthinned,
}
STEPS = ON_PATHS | {
    statuses_are_on_time: lambda: (timing(PriorityPolicy(*crowd(), scale=1)), BY_SLACK)
}


@refutes_near_misses()
@given(lp_cases(PREEMPTIVE), ties)
def test_the_slack_policy(case, rule):
    policy = SlackPolicy(*case, ties=rule)
    assert policy.guarantee == Fraction(4, 27)
    holds(statuses_are_on_time(timing(policy), BY_SLACK), steer="on time")
    holds(share_is_earned(*case, evaluate(policy).value, BY_SLACK))
    hold_on_paths(ON_PATHS, case, BY_SLACK, rule)


def test_it_earns_its_share_where_the_papers_rule_does_not():
    layered, lp = with_its_point(overrun(5))
    paper, ours = (
        evaluate(p).value for p in (PriorityPolicy(layered, lp, scale=3), SlackPolicy(layered, lp))
    )
    assert rejected(share_is_earned(layered, lp, paper, BY_SLACK)) == {"the share earned"}
    assert ours >= Fraction(4, 27) * poly_lp.objective(layered, lp.x)


test_each_step_rejects_a_broken_input = each_step_rejects(STEPS)
