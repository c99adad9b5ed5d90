"""(17): with no failure so far, Started is bracketed, and step 1a is admissible."""

from fractions import Fraction

import pytest
from hypothesis import given

from checks.claims import sampling
from checks.claims.sampling import started_is_bracketed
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
)


def with_small_estimates():
    return resampled(estimates={key: free / 9 for key, free in resampled()[2].estimates.items()})


STEPS = {
    sampling.estimates_follow_counts: with_small_estimates,
    sampling.starts_follow_estimates: with_small_estimates,
    sampling.estimates_leave_room: with_small_estimates,
}


WITHIN_REACH = {"step 1a is admissible": Fraction(3, 4)}
"""A crowd of five jobs comes to 5/6, less the factor by which step 1a holds back."""


@refutes_near_misses(WITHIN_REACH)
@given(sampled_runs())
def test_started_is_bracketed(run):
    holds(started_is_bracketed(*run), steer="(17) lower")
    all_hold(STEPS, *run)


@pytest.mark.parametrize(
    ("factor", "rules"),
    [
        (Fraction(1, 2), {"(17) upper"}),
        (Fraction(3, 2), {"(17) lower"}),
        (3, {"(17) lower", "step 1a is admissible"}),
    ],
)
def test_the_starts_of_another_point_are_rejected(factor, rules):
    layered, lp, sample, followed = sampled(*tight())
    assert (
        rejected(started_is_bracketed(layered, scaled(layered, lp, factor), sample, followed))
        == rules
    )


def test_a_low_count_falls_back_on_half_of_all_starts():
    run = sampled(*tight(), samples=1)
    made = [c for c in sampling.estimates_follow_counts(*run) if c.rule == "the fall-back"]
    assert made
    assert {c.left for c in made} == {Fraction(1, 6)}


test_each_step_rejects_a_broken_input = each_step_rejects(STEPS)
