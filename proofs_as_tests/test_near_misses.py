"""Statements with a term dropped or a case left out, which the suite's strategies must refute.

Each function here says whether its false statement holds on one case. The near misses whose
constant is too strong are refuted by the properties themselves, as ``near_misses.py`` describes.
"""

from dataclasses import replace
from fractions import Fraction
from math import floor, prod

import pytest
from hypothesis import given
from hypothesis import strategies as st

from checks import violations
from checks.claims import half
from checks.claims.projection import marginals
from checks.claims.tails import mean, samuels_cases, tail
from checks.comparison import at_most, totals
from checks.lps import poly_lp
from proofs_as_tests.near_misses import refuted, refutes_near_misses
from proofs_as_tests.support import (
    IRREVOCABLE,
    PREEMPTIVE,
    holds,
    policy_laws,
    sampled_runs,
)
from proofs_as_tests.variables import capped_chances, free_variables
from refimpl.policies import decompose, explicit_solution
from refimpl.testing import lp_cases

pytestmark = pytest.mark.filterwarnings("ignore:Generating overly large repr")


def pausing_is_feasible_without_preemption(case):
    """Lemma 2.3 for any policy, though it is about those that never come back to an arm."""
    layered, law = case
    return not violations(poly_lp.feasible(replace(layered, preemption=False), marginals(law)))


def no_arm_is_ever_lost(case):
    """Lemma 2.3 with PolyLP's equation (12c), in which an arm that is not played stays."""
    layered, law = case
    return not violations(poly_lp.feasible(replace(layered, preemption=True), marginals(law)))


def every_started_arm_is_played(case):
    """Lemmas 2.2 and 2.3 with (10b) at every node off the roots, and not only on the bridges."""
    point = marginals(case[1])
    return all(point.played(u, t) == s for (u, t), s in point.s.items() if u.depth)


def every_step_has_a_play(case):
    """Lemmas 2.2 and 2.3 with (11) as an equation at the first step."""
    return sum(x for (_, _, t), x in marginals(case[1]).x.items() if t == 1) == 1


def the_active_arm_always_goes_on(case):
    """Lemma 3.1 with its equation at every node, and not only on the bridges."""
    built = explicit_solution(*case)
    played_on = half.continued(built)
    return all(played_on[pi, t] == y for (pi, t), y in built.y.items() if _has_active_arm(pi))


def no_other_arm_is_in_the_way(case):
    """Lemma 3.2 without the term for another arm that is played on."""
    return _is_ready_half_the_time(case[0], explicit_solution(*case))


def no_arm_was_started_earlier(case):
    """Lemma 3.2 without the term for the arm's own earlier starts."""
    return _is_ready_unless_another_goes_on(*case, explicit_solution(*case))


def no_other_arm_is_in_the_way_when_sampled(run):
    """Lemma 3.3 without the term for another arm that is played on."""
    return _is_ready_half_the_time(run[0], run[3])


def no_arm_was_started_earlier_when_sampled(run):
    """Lemma 3.3 without the term for the arm's own earlier starts."""
    return _is_ready_unless_another_goes_on(run[0], run[1], run[3])


def every_flow_is_used_up(case):
    """Lemma 4.1 with (19a) as an equation wherever the next node is played at all."""
    spent = totals(((parent, u), q) for (parent, (u, _, _)), q in decompose(*case).items())
    return all(total == 1 for total in spent.values())


def no_flow_waits(case):
    """Lemma 4.1 with its clause on bridges at every node."""
    return all(t == before + 1 for (_, _, before), (_, _, t) in decompose(*case))


def no_flow_splits(case):
    """Lemma 4.1 with one next status for each transition."""
    onward = [(parent, u) for parent, (u, _, _) in decompose(*case)]
    return len(onward) == len(set(onward))


def no_flows_merge(case):
    """Lemma 4.1 with one parent for each status."""
    statuses = [status for _, status in decompose(*case)]
    return len(statuses) == len(set(statuses))


def the_remainder_adds_nothing(case):
    """Lemma 8.2 without the last factor of β."""
    chances, cap = case
    return prod(1 - p for p in chances) >= (1 - cap) ** floor(sum(chances) / cap)


def _has_active_arm(pi):
    return any(u and u.depth for u in pi)


def _is_ready_half_the_time(layered, law):
    ready = half.readiness(law)
    return all(2 * ready[root, t] >= 1 for root in layered.roots for t in layered.times)


def _is_ready_unless_another_goes_on(layered, lp, law):
    ready = half.readiness(law)
    return all(
        2 * ready[root, t] >= 1 + half.all_starts(layered, lp, t)
        for root in layered.roots
        for t in layered.times
    )


NEAR_MISSES = [
    (pausing_is_feasible_without_preemption, policy_laws(PREEMPTIVE)),
    (no_arm_is_ever_lost, policy_laws(IRREVOCABLE)),
    (every_started_arm_is_played, policy_laws(PREEMPTIVE)),
    (every_started_arm_is_played, policy_laws(IRREVOCABLE)),
    (every_step_has_a_play, policy_laws(PREEMPTIVE)),
    (every_step_has_a_play, policy_laws(IRREVOCABLE)),
    (the_active_arm_always_goes_on, lp_cases(IRREVOCABLE)),
    (no_other_arm_is_in_the_way, lp_cases(IRREVOCABLE)),
    (no_arm_was_started_earlier, lp_cases(IRREVOCABLE)),
    (no_other_arm_is_in_the_way_when_sampled, sampled_runs()),
    (no_arm_was_started_earlier_when_sampled, sampled_runs()),
    (every_flow_is_used_up, lp_cases(PREEMPTIVE)),
    (no_flow_waits, lp_cases(PREEMPTIVE)),
    (no_flow_splits, lp_cases(PREEMPTIVE)),
    (no_flows_merge, lp_cases(PREEMPTIVE)),
    (the_remainder_adds_nothing, capped_chances()),
]


@pytest.mark.parametrize(
    ("statement", "strategy"), NEAR_MISSES, ids=[each.__name__ for each, _ in NEAR_MISSES]
)
def test_a_near_miss_is_refuted(statement, strategy):
    assert refuted(statement, strategy)


@pytest.mark.parametrize(("count", "left_out"), [(n, k) for n in (3, 4) for k in range(n)])
def test_samuels_bound_needs_each_of_its_cases(count, left_out):
    def the_other_cases_suffice(case):
        variables, level = case
        cases = samuels_cases([mean(law) for law in variables], level)
        return tail(variables, level) <= max(cases[:left_out] + cases[left_out + 1 :])

    assert refuted(the_other_cases_suffice, free_variables(count))


def test_a_property_whose_cases_stay_far_from_its_bound_fails():
    @refutes_near_misses()
    @given(st.integers(1, 9))
    def timid(digit):
        holds([at_most("a digit is below ten", Fraction(digit), Fraction(10))])

    with pytest.raises(AssertionError, match="a digit is below ten"):
        timid()
