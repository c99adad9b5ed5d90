"""Lemma 8.2: the product bound β."""

from fractions import Fraction
from math import prod

from hypothesis import given
from hypothesis import strategies as st

from checks.claims.tails import beta, product_bound
from proofs_as_tests.near_misses import refutes_near_misses
from proofs_as_tests.support import holds, proved, rejected
from proofs_as_tests.variables import capped_chances
from refimpl.audits.claims.tails import product_algebra

twelfths = st.integers(1, 12).map(lambda k: Fraction(k, 12))


@refutes_near_misses()
@given(capped_chances(), st.integers(0, 2))
def test_the_bound(case, spare):
    chances, cap = case
    holds(product_bound(chances, sum(chances) + Fraction(spare, 7), cap), steer="at most beta")


@given(twelfths, st.integers(0, 5), twelfths)
def test_beta_is_attained(cap, full, share):
    chances = [cap] * full + [cap * share]
    assert 1 - prod(1 - p for p in chances) == beta(sum(chances), cap)


def test_both_steps_for_all_parameters():
    proved(product_algebra())


def test_a_chance_above_the_cap_is_rejected_and_does_beat_beta():
    broken = product_bound([Fraction(1)], Fraction(1), Fraction(1, 2))
    assert rejected(broken) == {"hypothesis: each chance", "at most beta"}
