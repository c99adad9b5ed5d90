"""Theorem 2.4, sampled: with no failure, the reward is nearly half of the LP's."""

from fractions import Fraction

from hypothesis import given

from checks.claims.sampling import nearly_half_is_earned
from proofs_as_tests.support import holds, rejected, sampled, sampled_runs, tight, with_z
from refimpl.policies import sampling_policy


@given(sampled_runs())
def test_nearly_half_is_earned(run):
    holds(nearly_half_is_earned(*run), steer="nearly half the reward")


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
