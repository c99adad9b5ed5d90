"""Lemma 2.2: the marginals of any policy are feasible for PolyLP, and earn the same."""

from dataclasses import replace
from functools import partial

from hypothesis import given

from checks.claims import projection
from checks.claims.projection import marginals_are_feasible
from proofs_as_tests.near_misses import refutes_near_misses
from proofs_as_tests.support import (
    PREEMPTIVE,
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

best = partial(best_law, preemption=True)


def with_a_leak():
    """A move of the third job loses half of its probability."""
    layered, policy = best()
    u = layered.roots[2]
    move = layered.moves[u]["run"]
    leaky = {"run": move._replace(to={v: p / 2 for v, p in move.to.items()})}
    return replace(layered, moves={**layered.moves, u: leaky}), policy


STEPS = {
    projection.one_state_and_one_play: lambda: best(z_factor=2),
    projection.other_arms_cancel: with_a_leak,
}


@refutes_near_misses()
@given(policy_laws(PREEMPTIVE))
def test_any_policy_projects(case):
    holds(marginals_are_feasible(*case))
    all_hold(STEPS, *case)


@given(instances(PREEMPTIVE))
def test_so_the_bound_is_at_least_the_optimum(instance):
    assert lp_optimum(instance).value >= optimum(instance).value


def test_plays_that_no_policy_could_make_are_rejected():
    assert "(11) one play a step" in rejected(marginals_are_feasible(*best(z_factor=2)))


test_each_step_rejects_a_broken_input = each_step_rejects(STEPS)
