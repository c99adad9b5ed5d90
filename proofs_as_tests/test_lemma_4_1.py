"""Lemma 4.1: a feasible point of PolyLP decomposes into flows between statuses."""

from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given

from checks.claims import flows
from checks.claims.flows import flows_decompose
from proofs_as_tests.near_misses import refutes_near_misses
from proofs_as_tests.support import (
    PREEMPTIVE,
    all_hold,
    each_step_rejects,
    holds,
    rejected,
    tight,
)
from refimpl.paper.decomposition_algorithm import passes
from refimpl.policies import decompose
from refimpl.testing import lp_cases


def with_passes_times(factor):
    layered, lp = tight(preemption=True)
    return layered, lp, [(v, u, factor * amount) for v, u, amount in passes(layered, lp)]


def with_flow(factor):
    """The root's x is multiplied, so that another flow arrives than is played."""
    layered, lp = tight(preemption=True)
    x = {status: x * (1 if status[0].depth else factor) for status, x in lp.x.items()}
    return layered, replace(lp, x=x), []


STEPS = {
    flows.supply_covers_demand: lambda: with_flow(Fraction(1, 2)),
    flows.bridges_use_all_supply: lambda: with_flow(2),
    flows.passes_are_few: lambda: with_passes_times(Fraction(1, 2)),
}


WITHIN_REACH = {"the number of passes": None}
"""That bound is only about the running time."""


@refutes_near_misses(WITHIN_REACH)
@given(lp_cases(PREEMPTIVE))
def test_the_flows_decompose(case):
    layered, lp = case
    holds(flows_decompose(layered, lp, decompose(layered, lp)))
    all_hold(STEPS, layered, lp, passes(layered, lp))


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


test_each_step_rejects_a_broken_input = each_step_rejects(STEPS)
