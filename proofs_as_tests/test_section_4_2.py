"""§4.2: with no bridges, a status that is reached is on time with probability at least 4/9."""

from fractions import Fraction

from hypothesis import given

from checks.claims import delays
from checks.claims.priority import UNIT_TIMES, statuses_are_on_time
from proofs_as_tests.late_jobs import NEARLY_LATE
from proofs_as_tests.near_misses import refutes_near_misses
from proofs_as_tests.priorities import each_status_is_on_time, on_a_crowd
from proofs_as_tests.support import (
    UNIT_STEPS,
    each_step_rejects,
    paths_of,
    ties,
    with_its_point,
)
from proofs_as_tests.wrong_rules import HighestFirst, NeverPlaysOn, NeverPreempts
from refimpl.audits.examples import AT_THE_THRESHOLD, PUT_DOWN, timetabled
from refimpl.paper.priority_policy import PriorityPolicy, timing
from refimpl.paper.priority_runs import every_path
from refimpl.testing import lp_cases


def played_by(policy, example):
    layered, lp = with_its_point(example)
    return layered, every_path(policy(layered, lp)), UNIT_TIMES


def changed(change):
    """The right paths, each changed. Those that become ``None`` are left out."""
    layered, paths, analysis = played_by(PriorityPolicy, NEARLY_LATE)
    return layered, {change(p): chance for p, chance in paths.items() if change(p)}, analysis


CASE_1 = {
    delays.late_needs_many_plays: lambda: changed(lambda path: (None, None, *path)),
    delays.delayers_are_urgent: lambda: played_by(HighestFirst, NEARLY_LATE),
    delays.arms_are_independent: lambda: changed(lambda path: len(path) != 2 and path),
    delays.late_is_below_the_tail: lambda: played_by(NeverPreempts, PUT_DOWN),
    delays.arms_are_seldom_touched: lambda: paths_of(
        with_its_point(NEARLY_LATE), UNIT_TIMES, scale=2
    ),
    delays.total_delay_is_small: lambda: paths_of(with_its_point(NEARLY_LATE), UNIT_TIMES, scale=2),
    delays.tail_is_small: lambda: paths_of(with_its_point(NEARLY_LATE), UNIT_TIMES, scale=2),
}
STEPS = CASE_1 | {delays.deep_statuses_inherit: lambda: played_by(NeverPlaysOn, INTERRUPTED)}

INTERRUPTED = timetabled(AT_THE_THRESHOLD.instance, [(0, "1/2", (1, 2, 3)), (1, "1/2", (2,))])


@refutes_near_misses()
@given(lp_cases(UNIT_STEPS), ties)
def test_each_status_is_on_time(case, rule):
    each_status_is_on_time(STEPS, case, UNIT_TIMES, rule)


def least_on_time(policy):
    return min(c.left for c in statuses_are_on_time(timing(policy), UNIT_TIMES))


def test_the_bound_is_nearly_attained():
    assert least_on_time(PriorityPolicy(*with_its_point(NEARLY_LATE))) == Fraction(67, 100) ** 2


def test_a_policy_that_never_preempts_is_too_late():
    assert least_on_time(NeverPreempts(*with_its_point(PUT_DOWN))) == Fraction(8, 27)


def test_a_crowd_of_equal_arms_is_on_time_only_if_it_is_thinned():
    assert on_a_crowd(UNIT_TIMES, UNIT_TIMES.scale) == set()
    assert on_a_crowd(UNIT_TIMES, 1) == {"on time"}


test_each_step_rejects_a_broken_input = each_step_rejects(STEPS)
