"""What the claims' tests share: strategies, and two ways to judge a list of comparisons."""

import random
from dataclasses import replace
from fractions import Fraction

from hypothesis import currently_in_test_context, target
from hypothesis import strategies as st

from checks import violations
from checks.lps import poly_lp
from refimpl import Instance, Job, bound, paper, reduce
from refimpl.policies import evaluate, sampling_policy
from refimpl.policies.arbitrary import ArbitraryPolicy
from refimpl.policies.priority import TIES
from refimpl.testing import Scope, feasible_points, instances

IRREVOCABLE = Scope(preemption=False)
PREEMPTIVE = Scope(preemption=True)
UNIT_STEPS = Scope(preemption=True, multi_period=False)

seeds = st.integers(0, 2**32)
ties = st.sampled_from(TIES)


def holds(comparisons, *, steer=""):
    """Assert every comparison. Hypothesis is steered toward the least slack in rule ``steer``."""
    comparisons = list(comparisons)
    assert not (false := violations(comparisons)), f"this is false: {false[0]}"
    slacks = [c.slack for c in comparisons if c.rule == steer and c.right]
    if slacks and currently_in_test_context():
        target(-float(min(slacks)), label=steer)


def rejected(comparisons):
    """The rules that are violated."""
    return {comparison.rule for comparison in violations(comparisons)}


def proved(steps):
    assert steps
    assert [step.statement for step in steps if not step.proved] == []


@st.composite
def points(draw, scope):
    """A layered instance with a feasible point of its LP: the optimal one, or any."""
    instance = draw(instances(scope))
    pick = "action" if scope.multi_period else "chain"
    if draw(st.booleans()):
        lp = bound(instance, pick=pick)
        return lp.layered, lp.point
    layered = reduce(instance, pick=pick)
    return layered, draw(feasible_points(layered))


@st.composite
def policy_laws(draw, scope):
    """A layered instance with the exact law of any policy, which may randomise and idle."""
    layered = reduce(draw(instances(scope)))
    return layered, evaluate(ArbitraryPolicy(layered, random.Random(draw(seeds)).randint)).point


@st.composite
def sampled_runs(draw):
    """The Sampling Algorithm with the paper's own M, and the exact law of Policy on its result."""
    layered, lp = draw(points(IRREVOCABLE))
    epsilon = draw(st.sampled_from(["1/100", "1/10", "1/2"]))
    return sampled(layered, lp, epsilon, draw(seeds))


def sampled(layered, lp, epsilon="1/10", seed=0):
    policy = sampling_policy(layered, lp, epsilon=epsilon, seed=seed)
    return layered, lp, policy.sample, evaluate(policy).point


@st.composite
def laws(draw, mean, level):
    """A nonnegative variable with the given mean, whose values tend to lie near the level."""
    values = draw(st.lists(st.integers(1, 12), min_size=1, max_size=3, unique=True))
    weights = {level * Fraction(13 - v, 12): draw(st.integers(1, 3)) for v in values}
    scale = mean / sum(value * weight for value, weight in weights.items())
    if scale * sum(weights.values()) > 1:
        return {mean: Fraction(1)}
    law = {value: scale * weight for value, weight in weights.items()}
    return law | {Fraction(0): 1 - sum(law.values())}


@st.composite
def capped_means(draw, total, most):
    """Up to ``most`` means of at most 1 each, and at most ``total`` in all."""
    means = [
        1 - Fraction(k, 6) for k in draw(st.lists(st.integers(0, 5), min_size=1, max_size=most))
    ]
    return [mean * min(1, total / sum(means)) for mean in means]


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
    """Many arms that share the one time step, so that all of them tie at priority 1."""
    lp = bound(Instance(1, True, [Job([(1, 1, 1)], copies=copies)]))
    return lp.layered, lp.point
