"""The paper's algorithms against the claims, and against runs that are worked by hand."""

import pytest

from checks.claims import failures, flows, half, priority, rule, sampling
from checks.claims.priority import BY_SLACK, IMPROVED, MULTI_PERIOD
from checks.lps import exp_lp
from proofs_as_tests.support import holds, sampled, timetabled
from refimpl.audits.examples import AT_THE_THRESHOLD, NEARLY_LATE, overrun
from refimpl.policies import decompose, evaluate, explicit_solution, half_policy
from refimpl.policies.choice import analysed_policy
from refimpl.policies.flows import passes
from refimpl.policies.paths import every_path
from refimpl.policies.priority import timing
from tests.literal.cases import INSTANCES, point


def each(preemption):
    chosen = [i for i in INSTANCES if i.preemption == preemption and i.horizon < 5]
    return pytest.mark.parametrize("instance", chosen, ids=range(len(chosen)))


@each(False)
def test_half(instance):
    layered, lp = point(instance)
    built, followed = explicit_solution(layered, lp), evaluate(half_policy(layered, lp))
    holds(half.half_is_playable(layered, lp, built))
    holds(half.marginals_are_halved(lp, built))
    holds(half.policy_is_the_solution(followed.point, built))
    assert followed.value == exp_lp.objective(layered, built)


@each(False)
@pytest.mark.parametrize("samples", [None, 1, 500])
def test_sampling(instance, samples):
    run = sampled(*point(instance), samples=samples)
    holds(sampling.estimates_follow_counts(*run))
    holds(sampling.starts_follow_estimates(*run))
    holds(failures.counts_are_plausible(*run))
    if samples is None:
        holds(failures.count_is_the_papers(*run))


@each(True)
def test_flows(instance):
    layered, lp = point(instance)
    holds(flows.flows_decompose(layered, lp, decompose(layered, lp)))
    holds(flows.passes_are_few(layered, lp, passes(layered, lp)))


@each(True)
def test_statuses(instance):
    layered, lp = point(instance)
    policy = analysed_policy(layered, lp, IMPROVED)
    holds(priority.statuses_are_reached(lp, timing(policy), IMPROVED))
    holds(
        priority.reward_is_by_status(layered, lp, timing(policy), evaluate(policy).value, IMPROVED)
    )


@pytest.mark.parametrize("example", [AT_THE_THRESHOLD, NEARLY_LATE, overrun(2)], ids=range(3))
@pytest.mark.parametrize("analysis", [MULTI_PERIOD, BY_SLACK], ids=["paper", "slack"])
@pytest.mark.parametrize("ties", ["first", "random"])
def test_the_rule(example, analysis, ties):
    layered, lp = timetabled(example)
    paths = every_path(analysed_policy(layered, lp, analysis, ties))
    assert sum(paths.values()) == 1
    holds(rule.rule_is_followed(layered, paths, analysis))
