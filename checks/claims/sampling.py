"""§3.4: Policy on sampled estimates of Free.

``followed`` is the exact law of Policy run on the estimates, so Free and Started are the true
probabilities. As in the proof, the claims are made for the times before the first failure.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from checks.claims.half import all_starts, readiness
from checks.claims.projection import marginals
from checks.comparison import ONE, ZERO, Comparison, at_least, at_most
from checks.lps import exp_lp, poly_lp
from checks.model import ExpPoint, Layered, Node, PolyPoint


@dataclass(frozen=True)
class Sample:
    """The Sampling Algorithm's ε, μ rounded down and M, and by root and time C and Free^emp."""

    epsilon: Fraction
    threshold: int
    runs: int
    counts: Mapping[tuple[Node, int], int] = field(repr=False)
    estimates: Mapping[tuple[Node, int], Fraction] = field(repr=False)


def negligible(instance: Layered, sample: Sample) -> Fraction:
    """ε/(4|S|B), the probability below which Free need not be estimated."""
    return sample.epsilon / (4 * len(instance.moves) * instance.budget)


def first_failure(instance: Layered, sample: Sample, followed: ExpPoint) -> int:
    """The first time at which a count misleads, or B+1 if none does."""
    free = readiness(followed)

    def misleads(root: Node, t: int) -> bool:
        count, true = sample.counts[root, t], free[root, t]
        if count > sample.threshold:
            return abs(Fraction(count, sample.runs) - true) > sample.epsilon * true
        return true > negligible(instance, sample)

    return min((t for root, t in sample.counts if misleads(root, t)), default=instance.budget + 1)


def enough_room_when_sampled(
    instance: Layered, lp: PolyPoint, sample: Sample, followed: ExpPoint
) -> Iterator[Comparison]:
    """Lemma 3.3: with no failure before time t, Free(i, t) is at least half of all starts."""
    free = readiness(followed)
    for t in instance.times[: first_failure(instance, sample, followed)]:
        starts = all_starts(instance, lp, t) / 2
        for root in instance.roots:
            yield at_least("enough room", free[root, t], starts, arm=root.arm, t=t)


def started_is_bracketed(
    instance: Layered, lp: PolyPoint, sample: Sample, followed: ExpPoint
) -> Iterator[Comparison]:
    """(17): with no failure up to time t, Started(i, t) is close to x/2, and step 1a is legal."""
    seen, epsilon = marginals(followed), sample.epsilon
    for t in range(1, first_failure(instance, sample, followed)):
        offered = ZERO
        for root in instance.roots:
            half, started = lp.played(root, t) / 2, seen.played(root, t)
            most = max((1 - epsilon) * half, negligible(instance, sample))
            yield at_least("(17) lower", started, kept(epsilon) * half, arm=root.arm, t=t)
            yield at_most("(17) upper", started, most, arm=root.arm, t=t)
            offered += half and (1 - epsilon) ** 2 * half / sample.estimates[root, t]
        yield at_most("step 1a is admissible", offered, ONE, t=t)


def nearly_half_is_earned(
    instance: Layered, lp: PolyPoint, sample: Sample, followed: ExpPoint
) -> Iterator[Comparison]:
    """Theorem 2.4, sampled: with no failure, the reward is (1−ε)²/(1+ε) of half of the LP's."""
    if first_failure(instance, sample, followed) > instance.budget:
        promised = kept(sample.epsilon) * poly_lp.objective(instance, lp.x) / 2
        yield at_least("nearly half the reward", exp_lp.objective(instance, followed), promised)


def kept(epsilon: Fraction) -> Fraction:
    """The share of x/2 that survives sampling."""
    return (1 - epsilon) ** 2 / (1 + epsilon)
