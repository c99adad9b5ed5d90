"""Lemma 2.3: the marginals of any policy are feasible for PolyLP′, and earn the same."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

from hypothesis import given

from checks import Node
from checks.claims import projection
from checks.claims.projection import marginals_are_feasible
from proofs_as_tests.near_misses import refutes_near_misses
from proofs_as_tests.support import (
    IRREVOCABLE,
    all_hold,
    best_law,
    each_step_rejects,
    holds,
    policy_laws,
    rejected,
)
from refimpl import optimum
from refimpl.audits.solver import lp_optimum
from refimpl.testing import instances

best = partial(best_law, preemption=False)


def with_two_active_arms():
    """Such a joint node is in no P(π)."""
    layered, policy = best()
    pi = (Node(0, 1, "ran 1"), layered.roots[1], Node(2, 1, "ran 1"))
    return layered, replace(policy, y={**policy.y, (pi, 3): Fraction(1, 9)})


STEPS = {
    projection.one_state_and_one_play: lambda: best(z_factor=2),
    projection.resting_nodes_partition: with_two_active_arms,
    projection.root_blocks_add_up: lambda: best(z_factor=Fraction(1, 2)),
}


@refutes_near_misses()
@given(policy_laws(IRREVOCABLE))
def test_any_policy_projects(case):
    holds(marginals_are_feasible(*case))
    all_hold(STEPS, *case)


@given(instances(IRREVOCABLE))
def test_so_the_bound_is_at_least_the_optimum(instance):
    assert lp_optimum(instance).value >= optimum(instance).value


def test_plays_that_no_policy_could_make_are_rejected():
    assert "(11) one play a step" in rejected(marginals_are_feasible(*best(z_factor=2)))


test_each_step_rejects_a_broken_input = each_step_rejects(STEPS)
