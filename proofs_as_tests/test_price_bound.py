"""Prices of at least 0 bound every feasible point."""

from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from checks.claims.optimality import no_point_beats_the_prices
from proofs_as_tests.near_misses import refutes_near_misses
from proofs_as_tests.support import holds, rejected, scaled, tight
from refimpl.testing import Scope, lp_cases


@refutes_near_misses()
@given(lp_cases(Scope()), st.data())
def test_any_prices_bound_any_point(case, data):
    layered, point = case
    prices = [data.draw(st.fractions(0, 4, max_denominator=4)) for _ in layered.times]
    holds(no_point_beats_the_prices(layered, prices, point), steer="the prices bound the point")


def test_both_hypotheses_are_needed():
    (layered, point), best = tight(3), [Fraction(2, 3), *[Fraction(0)] * 3]
    holds(no_point_beats_the_prices(layered, best, point))
    assert rejected(no_point_beats_the_prices(layered, best, scaled(layered, point, 2))) == {
        "the prices bound the point"
    }
    assert "hypothesis: prices are nonnegative" in rejected(
        no_point_beats_the_prices(layered, [-price for price in best], point)
    )
