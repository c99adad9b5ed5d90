"""Lemma 4.2: the tail is at most 5/9."""

from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from checks.claims.tails import tail, tail_is_five_ninths
from proofs_as_tests.near_misses import refutes_near_misses
from proofs_as_tests.support import holds, proved, rejected
from proofs_as_tests.variables import capped_variables
from refimpl.audits.claims.tails import capped_cases, five_ninths_algebra, gamble, merging


@refutes_near_misses()
@given(capped_variables(total=2, most=6, level=3), st.integers(1, 9).map(Fraction))
def test_the_tail(in_sixths, t):
    variables = [{value * t / 6: p for value, p in law.items()} for law in in_sixths]
    holds(tail_is_five_ninths(variables, t), steer="the tail")


def test_two_gambles_attain_it():
    assert tail([gamble(Fraction(1), Fraction(3))] * 2, Fraction(3)) == Fraction(5, 9)


def test_the_three_cases_for_all_means():
    """The case k = 2 is the one of which the paper says that it can be checked."""
    proved(five_ninths_algebra())


def test_nothing_stronger_can_be_proved():
    steps = capped_cases(3, 2, 3, Fraction(5, 9) - Fraction(1, 10**9))
    assert [step.proved for step in steps] == [True, False, False]
    assert not merging(2, 2).proved


def test_one_large_mean_is_rejected_and_does_beat_the_bound():
    broken = tail_is_five_ninths([gamble(Fraction(2), Fraction(3))], Fraction(6))
    assert rejected(broken) == {"hypothesis: each mean", "the tail"}
