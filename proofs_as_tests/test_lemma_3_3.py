"""Lemma 3.3: on sampled estimates, with no failure so far, there is still enough room."""

from dataclasses import replace

from hypothesis import given

from checks.claims import sampling
from checks.claims.sampling import enough_room_when_sampled, first_failure
from proofs_as_tests.near_misses import refutes_near_misses
from proofs_as_tests.support import (
    all_hold,
    each_step_rejects,
    holds,
    rejected,
    resampled,
    sampled,
    sampled_runs,
    scaled,
    tight,
    with_z,
)
from refimpl.policies import evaluate, sampling_policy


def with_no_start():
    layered, lp, sample, followed = resampled()
    return layered, replace(lp, x={s: x for s, x in lp.x.items() if s[0].depth}), sample, followed


def never_played_on():
    layered, lp, sample, followed = resampled()
    return layered, lp, sample, with_z(followed, 0, keep=lambda pi, i, a, t: not pi[i].depth)


STEPS = {
    sampling.plays_follow_starts: never_played_on,
    sampling.plays_are_below_starts: with_no_start,
    sampling.unfree_has_two_causes: lambda: resampled(z_factor=2),
}


@refutes_near_misses()
@given(sampled_runs())
def test_there_is_enough_room(run):
    holds(enough_room_when_sampled(*run), steer="enough room")
    all_hold(STEPS, *run)


def test_the_papers_count_seldom_fails():
    layered, lp = tight()
    runs = [sampled(layered, lp, seed=seed) for seed in range(20)]
    assert {first_failure(layered, *run[2:]) for run in runs} == {layered.budget + 1}


def test_a_small_count_fails_and_is_marked_as_outside_the_guarantee():
    layered, lp = tight()
    policy = sampling_policy(layered, lp, samples=5)
    assert first_failure(layered, policy.sample, evaluate(policy).point) == 2
    assert policy.guarantee is None
    assert policy.basis.startswith("outside the guarantee")


def test_nothing_is_claimed_after_a_failure():
    layered, lp, sample, followed = sampled(*tight())
    misled = replace(sample, counts=sample.counts | {(layered.roots[0], 3): sample.runs})
    assert {c.where["t"] for c in enough_room_when_sampled(layered, lp, misled, followed)} == {
        1,
        2,
        3,
    }


def test_more_starts_than_there_is_room_for_are_rejected():
    layered, lp, sample, followed = sampled(*tight())
    crowded = scaled(layered, lp, 3)
    assert rejected(enough_room_when_sampled(layered, crowded, sample, followed)) == {"enough room"}


test_each_step_rejects_a_broken_input = each_step_rejects(STEPS)
