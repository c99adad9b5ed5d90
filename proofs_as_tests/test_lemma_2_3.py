"""Lemma 2.3: the marginals of any policy are feasible for PolyLP′, and earn the same."""

from hypothesis import given

from checks.claims.projection import marginals_are_feasible
from proofs_as_tests.support import IRREVOCABLE, holds, policy_laws, rejected, with_z
from refimpl import bound, evaluate, optimal_policy, optimum, paper
from refimpl.testing import instances


@given(policy_laws(IRREVOCABLE))
def test_any_policy_projects(case):
    holds(marginals_are_feasible(*case))


@given(instances(IRREVOCABLE))
def test_so_the_bound_is_at_least_the_optimum(instance):
    assert bound(instance).value >= optimum(instance).value


def test_plays_that_no_policy_could_make_are_rejected():
    policy = optimal_policy(paper.appendix_a(preemption=False))
    doubled = with_z(evaluate(policy).point, 2)
    assert "(11) one play a step" in rejected(marginals_are_feasible(policy.layered, doubled))
