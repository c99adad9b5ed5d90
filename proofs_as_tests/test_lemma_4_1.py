"""Lemma 4.1: a feasible point of PolyLP decomposes into flows between statuses."""

from fractions import Fraction

import pytest
from hypothesis import given

from checks.claims.flows import flows_decompose
from proofs_as_tests.support import PREEMPTIVE, holds, points, rejected, tight
from refimpl.policies import decompose


@given(points(PREEMPTIVE))
def test_the_flows_decompose(case):
    layered, lp = case
    holds(flows_decompose(layered, lp, decompose(layered, lp)))


@pytest.mark.parametrize(
    ("factor", "rule"),
    [
        (2, "(19a) q adds up to at most 1"),
        (Fraction(1, 2), "(19b) the inflow is x"),
        (Fraction(1, 2), "a bridge goes on"),
        (-1, "q is nonnegative"),
    ],
)
def test_wrong_flows_are_rejected(factor, rule):
    layered, lp = tight(preemption=True)
    q = {pair: factor * chance for pair, chance in decompose(layered, lp).items()}
    assert rule in rejected(flows_decompose(layered, lp, q))
