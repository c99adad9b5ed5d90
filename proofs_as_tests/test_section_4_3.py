"""§4.3: bridges or not, a status that is reached is on time with probability at least 1/2."""

from fractions import Fraction

from hypothesis import given

from checks.claims import delays
from checks.claims.priority import MULTI_PERIOD
from proofs_as_tests import test_section_4_2
from proofs_as_tests.late_jobs import overrun
from proofs_as_tests.near_misses import refutes_near_misses
from proofs_as_tests.priorities import each_status_is_on_time, on_a_crowd
from proofs_as_tests.support import (
    PREEMPTIVE,
    each_step_rejects,
    paths_of,
    rejected,
    ties,
    with_its_point,
)
from refimpl.testing import lp_cases

OVERRUN = with_its_point(overrun(2))

STEPS = test_section_4_2.STEPS | {
    delays.priorities_are_not_crowded: lambda: paths_of(OVERRUN, MULTI_PERIOD, scale=3),
    delays.markov_suffices: lambda: paths_of(OVERRUN, MULTI_PERIOD, scale=3),
}


WITHIN_REACH = {"on time": Fraction(108, 125), "the tail of ΣY": Fraction(91, 108)}
"""The worst that is known is on time with probability (5/6)³, where 1/2 is claimed."""


@refutes_near_misses(WITHIN_REACH)
@given(lp_cases(PREEMPTIVE), ties)
def test_each_status_is_on_time(case, rule):
    each_status_is_on_time(STEPS, case, MULTI_PERIOD, rule)


def test_a_crowd_of_equal_arms_is_on_time_only_if_it_is_thinned():
    assert on_a_crowd(MULTI_PERIOD, MULTI_PERIOD.scale) == set()
    assert on_a_crowd(MULTI_PERIOD, 1) == {"on time"}


def test_with_bridges_the_window_of_section_4_2_is_too_short():
    layered, paths, _ = paths_of(OVERRUN, MULTI_PERIOD)
    assert rejected(delays.delayers_are_urgent(layered, paths, MULTI_PERIOD._replace(window=1)))


test_each_step_rejects_a_broken_input = each_step_rejects(STEPS)
