"""§3.4: the Sampling Algorithm seldom fails.

Here δ = ε/(Bn). Where a side is irrational, it is rounded against the claim.
"""

from collections.abc import Iterator
from decimal import MAX_EMAX, ROUND_CEILING, Context
from fractions import Fraction
from math import ceil, floor

from checks.claims.half import readiness
from checks.claims.sampling import Sample, first_failure, negligible, sound_times
from checks.comparison import ONE, ZERO, Comparison, at_least, at_most, equal
from checks.lps import exp_lp, poly_lp
from checks.model import ExpPoint, Layered, PolyPoint

SURPRISE = 30
"""A right sampler passes the bound on a count except with a chance of 2·e^−30, or 2·10^−13."""

_UP = Context(prec=40, rounding=ROUND_CEILING, Emax=MAX_EMAX)


def count_is_the_papers(
    instance: Layered, lp: PolyPoint, sample: Sample, followed: ExpPoint
) -> Iterator[Comparison]:
    """μ = 3 ln(2/δ)/ε² and M = 8|S|Bμ/ε, which is polynomial in the input and 1/ε."""
    mu = threshold(instance, sample)
    runs = 8 * len(instance.moves) * instance.budget * mu / sample.epsilon
    yield equal("μ, rounded down", Fraction(sample.threshold), Fraction(floor(mu)))
    yield equal("M, rounded up", Fraction(sample.runs), Fraction(ceil(runs)))


def counts_are_plausible(
    instance: Layered, lp: PolyPoint, sample: Sample, followed: ExpPoint
) -> Iterator[Comparison]:
    """Each count is one that M true runs could well give, by Bernstein's inequality."""
    free = readiness(followed)
    for t in sound_times(instance, sample, followed)[1:]:
        for root in instance.roots:
            mean = sample.runs * free[root, t]
            miss, variance = abs(sample.counts[root, t] - mean), mean * (1 - free[root, t])
            most = 2 * SURPRISE * (variance + miss / 3)
            yield at_most("the count's squared error", miss**2, most, arm=root.arm, t=t)


def expected_count_is_large(
    instance: Layered, lp: PolyPoint, sample: Sample, followed: ExpPoint
) -> Iterator[Comparison]:
    """If Free is above ε/(4|S|B), the expected count is above 2μ."""
    least = sample.runs * negligible(instance, sample)
    yield at_least("E[C] is above 2μ", least, 2 * threshold(instance, sample))


def low_count_is_unlikely(
    instance: Layered, lp: PolyPoint, sample: Sample, followed: ExpPoint
) -> Iterator[Comparison]:
    """At the least such Free, Pr[C ≤ μ] ≤ e^(−μ/4), which is (δ/2)^(3/(4ε²))."""
    chance = log_of_low_tail(sample.runs, negligible(instance, sample), sample.threshold)
    yield at_most("ln Pr[C ≤ μ]", chance, -threshold(instance, sample) / 4)


def failure_is_unlikely(
    instance: Layered, lp: PolyPoint, sample: Sample, followed: ExpPoint
) -> Iterator[Comparison]:
    """Chernoff's bounds on a failure, at each arm and time that is reached, add up to 2(B−1)nδ.

    Free is never below ε there. So the bounds are far smaller than the paper needs.
    """
    free, total = readiness(followed), ZERO
    for t in sound_times(instance, sample, followed)[1:]:
        for root in instance.roots:
            yield at_least("Free is at least ε", free[root, t], sample.epsilon, arm=root.arm, t=t)
            mean = sample.runs * free[root, t]
            total += 2 * _chance(sample.epsilon**2 * mean / 3)
            total += (
                _chance((mean - sample.threshold) ** 2 / (2 * mean))
                if mean > sample.threshold
                else ONE
            )
    yield at_most("the union over arms and times", total, failure_bound(instance, sample))


def half_survives_failures(
    instance: Layered, lp: PolyPoint, sample: Sample, followed: ExpPoint
) -> Iterator[Comparison]:
    """With a failure counted as no reward, 1/2 − 5ε/2 of the LP's value is left."""
    if first_failure(instance, sample, followed) > instance.budget:
        left = (1 - failure_bound(instance, sample)) * exp_lp.objective(instance, followed)
        share = (1 - 5 * sample.epsilon) / 2
        yield at_least("with failures counted", left, share * poly_lp.objective(instance, lp.x))


def delta(instance: Layered, sample: Sample) -> Fraction:
    """δ."""
    return sample.epsilon / (instance.budget * len(instance.roots))


def failure_bound(instance: Layered, sample: Sample) -> Fraction:
    """2(B−1)nδ: two kinds of failure, for each arm at each time but the first."""
    return 2 * (instance.budget - 1) * len(instance.roots) * delta(instance, sample)


def threshold(instance: Layered, sample: Sample) -> Fraction:
    """μ, rounded up in its fortieth digit."""
    ratio = 2 / delta(instance, sample)
    logarithm = _UP.next_plus(_UP.ln(_UP.divide(*ratio.as_integer_ratio())))
    return 3 * Fraction(logarithm) / sample.epsilon**2


def log_of_low_tail(runs: int, p: Fraction, most: int) -> Fraction:
    """At least ln Pr[C ≤ most] for a binomial C: term by term, with (1−p)^k ≤ e^(−pk)."""
    term = total = _UP.create_decimal(1)
    for k in range(min(most, runs)):
        term = _UP.divide(
            _UP.multiply(term, (runs - k) * p.numerator), (k + 1) * (p.denominator - p.numerator)
        )
        total = _UP.add(total, term)
    return Fraction(_UP.next_plus(_UP.ln(total))) - p * runs


def _chance(exponent: Fraction) -> Fraction:
    """At least e^−exponent. It stops at 2^−100, to keep the numbers short."""
    return Fraction(1, 2 ** min(floor(exponent), 100))
