"""§3.4: Policy, given the exact f, is the solution of §3.2."""

from collections import defaultdict
from fractions import Fraction

from hypothesis import given

from checks.claims.half import policy_is_the_solution, readiness
from proofs_as_tests.support import IRREVOCABLE, holds, rejected, tight
from refimpl.policies import StartPolicy, evaluate, explicit_solution, half_policy
from refimpl.testing import lp_cases


@given(lp_cases(IRREVOCABLE))
def test_policy_reproduces_the_explicit_solution(case):
    layered, lp = case
    policy, built = half_policy(layered, lp), explicit_solution(layered, lp)
    holds(policy_is_the_solution(evaluate(policy).point, built))
    f = readiness(built)
    assert all(free == f[root, t] for (root, t), free in policy.free.items())


def test_policy_on_a_wrong_f_is_rejected():
    layered, lp = tight()
    followed = evaluate(StartPolicy(layered, lp, defaultdict(lambda: Fraction(1)))).point
    broken = policy_is_the_solution(followed, explicit_solution(layered, lp))
    assert rejected(broken) == {"the same y", "the same z"}
