"""§4.1: on every path, the priority policy plays as the rule says."""

import pytest
from hypothesis import example, given

from checks.claims import rule
from checks.claims.priority import UNIT_TIMES
from checks.claims.rule import rule_is_followed
from proofs_as_tests.support import (
    PREEMPTIVE,
    each_step_rejects,
    hold_on_paths,
    rejected,
    ties,
    with_its_point,
)
from proofs_as_tests.wrong_rules import WRONG_RULES, HighestFirst, NeverPlaysOn
from refimpl.audits.examples import AT_THE_THRESHOLD, PUT_DOWN
from refimpl.paper.priority_policy import own_analysis
from refimpl.paper.priority_runs import every_path
from refimpl.policies import PriorityPolicy
from refimpl.testing import lp_cases

THRESHOLD = with_its_point(AT_THE_THRESHOLD)


def played_by(policy):
    return THRESHOLD[0], every_path(policy(*THRESHOLD)), UNIT_TIMES


def with_an_idle_step():
    layered, paths, analysis = played_by(PriorityPolicy)
    return layered, {(None, *path): chance for path, chance in paths.items()}, analysis


STEPS = {
    rule.no_step_is_idle: with_an_idle_step,
    rule.lowest_is_chosen: lambda: played_by(HighestFirst),
    rule.arms_are_played_on: lambda: played_by(NeverPlaysOn),
}


@given(lp_cases(PREEMPTIVE), ties)
@example(THRESHOLD, "first")
@example(with_its_point(PUT_DOWN), "first")
def test_the_rule_is_followed(case, tie_rule):
    hold_on_paths([rule_is_followed], case, own_analysis(case[0]), tie_rule)


@pytest.mark.parametrize("policy", WRONG_RULES)
def test_each_wrong_rule_is_rejected(policy):
    assert rejected(rule_is_followed(*played_by(policy)))


test_each_step_rejects_a_broken_input = each_step_rejects(STEPS)
