"""Samuels' conjecture for n = 5, which §4.3 would have liked, gives no more than n = 4 does."""

from fractions import Fraction

from hypothesis import given

from checks.claims.tails import samuels_bound, tail_is_37_in_64
from proofs_as_tests.near_misses import refutes_near_misses
from proofs_as_tests.support import holds, proved, rejected
from proofs_as_tests.variables import capped_variables
from refimpl.audits.claims.tails import capped_cases, gamble

LEVEL = Fraction(4)


def test_the_algebra():
    proved(list(capped_cases(5, 3, 4, Fraction(37, 64))))


@refutes_near_misses()
@given(capped_variables(total=3, most=5, level=LEVEL))
def test_the_conjecture_and_what_follows_from_it(variables):
    holds(samuels_bound(variables, LEVEL), steer="the tail")
    holds(tail_is_37_in_64(variables, 2 * LEVEL))


def test_five_full_means_are_rejected_and_do_beat_the_bound():
    broken = tail_is_37_in_64([gamble(Fraction(1), LEVEL)] * 5, 2 * LEVEL)
    assert rejected(broken) == {"hypothesis: all means", "the tail"}
