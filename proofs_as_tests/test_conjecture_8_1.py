"""Conjecture 8.1 for n = 3 and 4. Samuels proved it; here it is tested, not proved."""

from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from checks.claims.tails import samuels_bound, samuels_cases, tail
from proofs_as_tests.near_misses import refutes_near_misses
from proofs_as_tests.support import holds, rejected
from proofs_as_tests.variables import free_variables
from refimpl.audits.claims.tails import gamble

means = st.lists(st.integers(1, 9).map(Fraction), min_size=3, max_size=4)
margins = st.integers(1, 30).map(lambda k: Fraction(k, 3))


@refutes_near_misses()
@given(free_variables(3) | free_variables(4))
def test_no_variables_beat_the_cases(case):
    holds(samuels_bound(*case), steer="the tail")


@given(means, margins)
def test_each_case_is_attained(mu, margin):
    mu, level = sorted(mu, reverse=True), sum(mu) + margin
    for k, bound in enumerate(samuels_cases(mu, level), 1):
        gambling = [gamble(mean, level - sum(mu[k:])) for mean in mu[:k]]
        assert tail(gambling + [{mean: Fraction(1)} for mean in mu[k:]], level) == bound


def test_a_negative_variable_is_rejected_and_does_beat_the_bound():
    cheat = {Fraction(4): Fraction(9, 10), Fraction(-26): Fraction(1, 10)}
    assert rejected(samuels_bound([cheat], Fraction(4))) == {"hypothesis: nonnegative", "the tail"}
