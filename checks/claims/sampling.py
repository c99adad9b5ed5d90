"""§3.4: Policy on sampled estimates of Free.

``followed`` is the exact law of Policy run on the estimates, so Free and Started are the true
probabilities. As in the proof, the claims are made for the times before the first failure.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from checks.claims.half import all_starts, readiness
from checks.claims.projection import marginals
from checks.comparison import ONE, ZERO, Comparison, at_least, at_most, equal, paired, totals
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


def sound_times(instance: Layered, sample: Sample, followed: ExpPoint) -> range:
    """The times that no failure comes before."""
    return instance.times[: first_failure(instance, sample, followed)]


def plays_follow_starts(
    instance: Layered, lp: PolyPoint, sample: Sample, followed: ExpPoint
) -> Iterator[Comparison]:
    """(16): Played is x, times the share of the LP's starts that were made depth steps earlier."""
    seen = marginals(followed)
    for (u, a, t), played, x in paired(seen.x, lp.x):
        if u.depth:
            start = instance.roots[u.arm], t - u.depth
            due = x and x * seen.played(*start) / lp.played(*start)
            yield equal("(16) Played follows Started", played, due, u=u, a=a, t=t)


def plays_are_below_starts(
    instance: Layered, lp: PolyPoint, sample: Sample, followed: ExpPoint
) -> Iterator[Comparison]:
    """Without preemption, the LP plays a node at most as often as it started its arm."""
    for (u, t), x in lp.plays.items():
        if u.depth:
            yield at_most(
                "x is below x_ρ", x, lp.played(instance.roots[u.arm], t - u.depth), u=u, t=t
            )


def unfree_has_two_causes(
    instance: Layered, lp: PolyPoint, sample: Sample, followed: ExpPoint
) -> Iterator[Comparison]:
    """The union bound on 1 − Free, and the bounds on its two terms, each with its ε/4."""
    free, seen, epsilon = readiness(followed), marginals(followed), sample.epsilon
    busy = totals((t, played) for (u, t), played in seen.plays.items() if u.depth)
    for t in sound_times(instance, sample, followed):
        most = (1 - all_starts(instance, lp, t)) / 2 + epsilon / 4
        yield at_most("an arm is played on", busy[t], most, t=t)
        for root in instance.roots:
            used = sum((seen.played(root, before) for before in range(1, t)), ZERO)
            yield at_most("the union bound", 1 - free[root, t], used + busy[t], arm=root.arm, t=t)
            yield at_most(
                "started before", used, (1 - epsilon) / 2 + epsilon / 4, arm=root.arm, t=t
            )


def enough_room_when_sampled(
    instance: Layered, lp: PolyPoint, sample: Sample, followed: ExpPoint
) -> Iterator[Comparison]:
    """Lemma 3.3: with no failure before time t, Free(i, t) is at least half of all starts."""
    free = readiness(followed)
    for t in sound_times(instance, sample, followed):
        starts = all_starts(instance, lp, t) / 2
        for root in instance.roots:
            yield at_least("enough room", free[root, t], starts, arm=root.arm, t=t)


def estimates_follow_counts(
    instance: Layered, lp: PolyPoint, sample: Sample, followed: ExpPoint
) -> Iterator[Comparison]:
    """Free^emp is 1 at first. Later it is C/M if C is above μ, and else half of all starts."""
    for root in instance.roots:
        yield equal("the first estimate", sample.estimates[root, 1], ONE, arm=root.arm)
        for t in instance.times[1:]:
            count, estimate = sample.counts[root, t], sample.estimates[root, t]
            if count > sample.threshold:
                yield equal(
                    "the estimate is C/M", estimate, Fraction(count, sample.runs), arm=root.arm, t=t
                )
            else:
                yield equal(
                    "the fall-back", estimate, all_starts(instance, lp, t) / 2, arm=root.arm, t=t
                )


def starts_follow_estimates(
    instance: Layered, lp: PolyPoint, sample: Sample, followed: ExpPoint
) -> Iterator[Comparison]:
    """(18): Started is Free times the chance of step 1a."""
    free, seen = readiness(followed), marginals(followed)
    for t in range(1, first_failure(instance, sample, followed)):
        for root in instance.roots:
            due = free[root, t] * start_chance(lp, sample, root, t)
            yield equal("(18) Started", seen.played(root, t), due, arm=root.arm, t=t)


def estimates_leave_room(
    instance: Layered, lp: PolyPoint, sample: Sample, followed: ExpPoint
) -> Iterator[Comparison]:
    """With no failure up to time t, Free^emp is at least 1−ε of half of all starts."""
    for t in range(1, first_failure(instance, sample, followed)):
        least = (1 - sample.epsilon) * all_starts(instance, lp, t) / 2
        for root in instance.roots:
            yield at_least("Free^emp is large", sample.estimates[root, t], least, arm=root.arm, t=t)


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
            offered += start_chance(lp, sample, root, t)
        yield at_most("step 1a is admissible", offered, ONE, t=t)


def nearly_half_is_earned(
    instance: Layered, lp: PolyPoint, sample: Sample, followed: ExpPoint
) -> Iterator[Comparison]:
    """Theorem 2.4, sampled: with no failure, the reward is (1−ε)²/(1+ε) of half of the LP's."""
    if first_failure(instance, sample, followed) > instance.budget:
        promised = kept(sample.epsilon) * poly_lp.objective(instance, lp.x) / 2
        yield at_least("nearly half the reward", exp_lp.objective(instance, followed), promised)


def start_chance(lp: PolyPoint, sample: Sample, root: Node, t: int) -> Fraction:
    """The chance in step 1a, with the factor (1−ε)² of the sampled form."""
    x = lp.played(root, t)
    return x and (1 - sample.epsilon) ** 2 * x / (2 * sample.estimates[root, t])


def kept(epsilon: Fraction) -> Fraction:
    """The share of x/2 that survives sampling."""
    return (1 - epsilon) ** 2 / (1 + epsilon)
