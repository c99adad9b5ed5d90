"""Theorem 2.4, sampled: with no failure, the reward is nearly half of the LP's."""

from fractions import Fraction

from hypothesis import given

from checks.claims import failures
from checks.claims.sampling import nearly_half_is_earned
from proofs_as_tests.near_misses import refutes_near_misses
from proofs_as_tests.support import (
    all_hold,
    each_step_rejects,
    holds,
    proved,
    rejected,
    resampled,
    sampled,
    sampled_runs,
    tight,
    with_z,
)
from refimpl.audits.claims.sampling import for_every_epsilon
from refimpl.policies import sampling_policy


def with_counts_a_little_low():
    """One per cent is well within ε, and is no failure. But true runs would never give it."""
    return resampled(counts={key: c * 99 // 100 for key, c in resampled()[2].counts.items()})


STEPS = {
    failures.count_is_the_papers: lambda: sampled(*tight(), delta="1/10"),
    failures.counts_are_plausible: with_counts_a_little_low,
    failures.expected_count_is_large: lambda: sampled(*tight(), samples=2_000_000),
    failures.low_count_is_unlikely: lambda: resampled(runs=3_000_000),
    failures.failure_is_unlikely: lambda: sampled(*tight(), samples=100),
    failures.half_survives_failures: lambda: resampled(factor=2),
}


WITHIN_REACH = {
    "the count's squared error": None,
    "the union over arms and times": None,
    "Free is at least ε": None,
    "with failures counted": Fraction(9, 10),
}
"""The paper's count is chosen with room to spare, so no run comes close to failing."""


@refutes_near_misses(WITHIN_REACH)
@given(sampled_runs(["1/20", "1/10", "1/2"]))
def test_nearly_half_is_earned(run):
    holds(nearly_half_is_earned(*run), steer="nearly half the reward")
    all_hold(STEPS, *run)


def test_the_count_is_the_papers():
    # |S| = 8 and B = 4, and μ = 3 ln(20)/0.01 = 898.719..., so M = ⌈8·8·4·μ/0.1⌉.
    policy = sampling_policy(*tight(), epsilon="1/10", delta="1/10")
    assert len(policy.layered.moves) == 8
    assert (policy.sample.threshold, policy.sample.runs) == (898, 2_300_723)
    assert policy.guarantee == Fraction(81, 220)


def test_too_little_reward_is_rejected():
    layered, lp, sample, followed = sampled(*tight())
    poor = with_z(followed, Fraction(1, 2), keep=lambda pi, i, a, t: pi[i].depth)
    assert rejected(nearly_half_is_earned(layered, lp, sample, poor)) == {"nearly half the reward"}


def test_the_share_that_is_left_for_every_epsilon():
    proved(for_every_epsilon())


def test_delta_is_epsilon_over_b_n():
    # δ = 1/80, so μ = 3 ln(160)/0.01 = 1522.55..., and M = ⌈8·8·4·μ/0.1⌉.
    sample = sampling_policy(*tight(), epsilon="1/10").sample
    assert (sample.threshold, sample.runs) == (1522, 3_897_734)


test_each_step_rejects_a_broken_input = each_step_rejects(STEPS)
