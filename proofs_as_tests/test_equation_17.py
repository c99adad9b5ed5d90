"""(17): with no failure so far, Started is bracketed, and step 1a is admissible."""

from fractions import Fraction

import pytest
from hypothesis import given

from checks.claims.sampling import started_is_bracketed
from proofs_as_tests.support import holds, rejected, sampled, sampled_runs, scaled, tight


@given(sampled_runs())
def test_started_is_bracketed(run):
    holds(started_is_bracketed(*run), steer="(17) lower")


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
