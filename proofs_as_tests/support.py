"""What the claims' tests share: strategies, and two ways to judge a list of comparisons."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import currently_in_test_context, target
from hypothesis import strategies as st

from checks import violations
from checks.claims import delays, rule
from checks.lps import poly_lp
from proofs_as_tests.near_misses import record
from refimpl import Instance, Job, SizeLimitError, limited, paper, reduce
from refimpl.audits.examples import timetabled
from refimpl.paper.priority_policy import TIES
from refimpl.paper.priority_runs import every_path, some_paths
from refimpl.paper.which_policy import analysed_policy
from refimpl.policies import evaluate, explicit_solution, optimal_policy, sampling_policy
from refimpl.policies.arbitrary import ArbitraryPolicy
from refimpl.testing import Scope, instances, lp_cases

IRREVOCABLE = Scope(preemption=False)
PREEMPTIVE = Scope(preemption=True)
UNIT_STEPS = Scope(preemption=True, multi_period=False)

seeds = st.integers(0, 2**32)
ties = st.sampled_from(["first"] * 2 + list(TIES))
"""Any rule for ties, and half the time the default."""


def holds(comparisons, *, steer=""):
    """Assert every comparison. Hypothesis is steered toward the least slack in rule ``steer``."""
    comparisons = list(comparisons)
    assert not (false := violations(comparisons)), f"this is false: {false[0]}"
    record(comparisons)
    slacks = [c.slack for c in comparisons if c.rule == steer and c.right]
    if slacks and currently_in_test_context():
        target(-float(min(slacks)), label=steer)


def rejected(comparisons):
    """The rules that are violated."""
    return {comparison.rule for comparison in violations(comparisons)}


def each_step_rejects(steps):
    """A test for each step of ``steps``, which maps its check to an input that breaks it."""

    @pytest.mark.parametrize(("step", "broken"), steps.items(), ids=[s.__name__ for s in steps])
    def test(step, broken):
        assert rejected(step(*broken()))

    return test


def all_hold(steps, *case):
    for step in steps:
        holds(step(*case))


PATH_BY_PATH = {
    rule.rule_is_followed,
    rule.no_step_is_idle,
    rule.lowest_is_chosen,
    rule.arms_are_played_on,
    delays.late_needs_many_plays,
    delays.delayers_are_urgent,
}


def hold_on_paths(steps, case, analysis, tie_rule):
    """Where the paths are too many to list, what holds path by path is tried on a sample."""
    policy = analysed_policy(*case, analysis, tie_rule)
    try:
        with limited(states=10_000):
            paths = every_path(policy)
    except SizeLimitError:
        paths, steps = some_paths(policy, 20, 0), [step for step in steps if step in PATH_BY_PATH]
    all_hold(steps, case[0], paths, analysis)


def proved(steps):
    assert steps
    assert [step.statement for step in steps if not step.proved] == []


@st.composite
def policy_laws(draw, scope):
    """A layered instance with the exact law of any policy, which may randomise and idle."""
    layered = reduce(draw(instances(scope)))
    return layered, evaluate(ArbitraryPolicy(layered, random.Random(draw(seeds)).randint)).point


@st.composite
def sampled_runs(draw, epsilons=("1/100", "1/10", "1/2")):
    """The Sampling Algorithm with the paper's own M, and the exact law of Policy on its result."""
    layered, lp = draw(lp_cases(IRREVOCABLE))
    epsilon = draw(st.sampled_from(epsilons))
    return sampled(layered, lp, epsilon, draw(seeds))


def sampled(layered, lp, epsilon="1/10", seed=0, **options):
    policy = sampling_policy(layered, lp, epsilon=epsilon, seed=seed, **options)
    return layered, lp, policy.sample, evaluate(policy).point


def tight(n=3, **variant):
    """§3.1's instance, layered, with its printed point."""
    layered = reduce(paper.tight_family(n, **variant))
    return layered, paper.tight_point(n, layered)


def scaled(layered, lp, factor):
    """The point with x multiplied. Above 1, it is infeasible."""
    return poly_lp.completed(layered, {status: x * factor for status, x in lp.x.items()})


def with_z(point, factor, keep=lambda *_: False):
    """A point of ExpLP with its z multiplied, except where ``keep(π, i, a, t)``."""
    return replace(point, z={key: z if keep(*key) else z * factor for key, z in point.z.items()})


def crowd(copies=6):
    """Many arms that share the one time step equally, so that all of them tie at priority 1."""
    instance = Instance(1, True, [Job([(1, 1, 1)], copies=copies)])
    return with_its_point(
        timetabled(instance, [(arm, Fraction(1, copies), (1,)) for arm in range(copies)])
    )


def with_its_point(example):
    """An example's layered instance, with its own point."""
    layered = reduce(example.instance)
    return layered, example.point(layered)


def paths_of(case, analysis, **changes):
    """The arguments of a step of §4, from the policy of an analysis with these changes."""
    return case[0], every_path(analysed_policy(*case, analysis._replace(**changes))), analysis


def built(factor=1, z_factor=1):
    """§3.1's point with the solution of §3.2 for it. Factors then multiply x, and z."""
    layered, lp = tight()
    return layered, scaled(layered, lp, factor), with_z(explicit_solution(layered, lp), z_factor)


def resampled(factor=1, z_factor=1, **changes):
    """The same for the Sampling Algorithm, with changes to its sample."""
    layered, lp, sample, followed = sampled(*tight())
    return (
        layered,
        scaled(layered, lp, factor),
        replace(sample, **changes),
        with_z(followed, z_factor),
    )


def best_law(*, preemption, z_factor=1):
    """Appendix A, layered, with the law of its optimal policy. A factor then multiplies z."""
    policy = optimal_policy(paper.appendix_a(preemption=preemption))
    return policy.layered, with_z(evaluate(policy).point, z_factor)
