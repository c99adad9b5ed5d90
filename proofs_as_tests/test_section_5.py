"""Against §5's conjecture: with preemption, the optimum can be less than half of the LP."""

from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from checks.claims import gap
from checks.claims.gap import Probes
from checks.lps import poly_lp
from proofs_as_tests.support import each_step_rejects, holds, proved, rejected, scaled
from refimpl import InputError, bound, optimum, paper, reduce
from refimpl.audits.claims import gap as claim
from refimpl.audits.claims.gap import for_every_member, member, three_jobs
from refimpl.audits.solver import lp_optimum
from refimpl.paper.dynamic_program import value_table

SMALL = Probes(2, 3, Fraction(1, 4))


@st.composite
def families(draw):
    length = draw(st.integers(2, 5))
    delta = Fraction(draw(st.integers(1, 20)), 20)
    return Probes(draw(st.integers(1, min(length, 3))), length, delta)


def with_more_time():
    return value_table(reduce(replace(paper.probe_family(*SMALL), budget=7))).values


STEPS = {
    gap.long_job_leaves_nothing: lambda: (with_more_time(),),
    gap.one_probe_pays: lambda: (SMALL, with_more_time()),
    gap.probing_earns_r: lambda: (SMALL, with_more_time()),
    gap.both_halves_fit: lambda: (SMALL, paper.probe_point(2, 3, "1/2")),
}


@settings(max_examples=15)
@given(families())
def test_the_family(family):
    _, layered, point, table = member(family)
    holds(gap.gap_with_preemption(family, layered, point, table))
    holds(gap.long_job_leaves_nothing(table))
    holds(gap.one_probe_pays(family, table))
    holds(gap.probing_earns_r(family, table))
    holds(gap.both_halves_fit(family, point))


def test_three_jobs_refute_the_conjecture():
    holds(gap.three_jobs_are_below_half(*three_jobs()))
    assert len(rejected(gap.three_jobs_are_below_half(Fraction(4), Fraction(7)))) == 3


def test_without_preemption_the_probes_cannot_wait():
    instance = replace(paper.preemption_gap(), preemption=False)
    assert optimum(instance, check=True).value == 3 > lp_optimum(instance).value / 2


@pytest.mark.parametrize(
    ("family", "ratio"),
    [
        ((2, 7, "1/100"), 4898),
        ((3, 20, "1/100"), 4419),
        pytest.param((10, 300, "1/1000"), 3998, marks=pytest.mark.slow),
    ],
)
def test_the_ratios_in_the_manual(family, ratio):
    """These use the default solver, since the largest LP has too many rows to write out."""
    instance = paper.probe_family(*family)
    assert round(10**4 * optimum(instance, check=True).value / bound(instance).value) == ratio


def test_other_values_are_rejected():
    _, layered, point, table = member(SMALL)
    halved = {state: worth / 2 for state, worth in table.items()}
    assert rejected(gap.gap_with_preemption(SMALL, layered, scaled(layered, point, 2), halved)) >= {
        "the point's value",
        "the best policy",
        "hypothesis: (11) one play a step",
        "hypothesis: Bellman's equation",
    }


def test_the_point_is_not_feasible_without_preemption():
    layered = reduce(replace(paper.probe_family(*SMALL), preemption=False))
    point = poly_lp.completed(layered, paper.probe_point(*SMALL).x)
    assert rejected(poly_lp.feasible(layered, point)) == {"(10a) played only where present"}


def test_the_algebra_for_every_member(monkeypatch):
    proved(for_every_member())
    monkeypatch.setattr(claim, "probe_masses", lambda n, length, delta: (1 - n / length, 2 - delta))
    assert [step.proved for step in for_every_member()] == [False, False]


@pytest.mark.parametrize(
    ("family", "message"),
    [((3, 2, 1), "length: must be at least 3"), ((1, 2, 0), "delta"), ((1, 2, 2), "at most 1")],
)
def test_only_members_are_built(family, message):
    with pytest.raises(InputError, match=message):
        paper.probe_family(*family)


test_each_step_rejects_a_broken_input = each_step_rejects(STEPS)
