"""(14): the point of §3.2 has marginals x/2, and s/2 or (1+s)/2."""

from hypothesis import given

from checks.claims import half
from checks.claims.half import marginals_are_halved
from proofs_as_tests.support import (
    IRREVOCABLE,
    all_hold,
    built,
    each_step_rejects,
    holds,
    rejected,
    scaled,
    tight,
)
from refimpl.policies import explicit_solution
from refimpl.testing import lp_cases

STEPS = {half.starts_add_up: lambda: built(z_factor=2)}


@given(lp_cases(IRREVOCABLE))
def test_the_marginals_are_halved(case):
    layered, lp = case
    solution = explicit_solution(layered, lp)
    holds(marginals_are_halved(lp, solution))
    all_hold(STEPS, layered, lp, solution)


def test_the_solution_for_another_point_is_rejected():
    layered, lp = tight()
    other = explicit_solution(layered, scaled(layered, lp, 0))
    assert rejected(marginals_are_halved(lp, other)) == {
        "(14) z has marginal x/2",
        "the marginal of y",
    }


test_each_step_rejects_a_broken_input = each_step_rejects(STEPS)
