"""Lemma 4.2, Conjecture 8.1 and Lemma 8.2, on exact discrete distributions.

Each function yields its hypotheses as comparisons too, so it cannot pass on input that it does
not cover.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import floor, prod

from checks.comparison import ONE, ZERO, Comparison, at_least, at_most, equal, totals

Law = Mapping[Fraction, Fraction]
"""A random variable: the probability of each of its values."""


def mean(law: Law) -> Fraction:
    """The expectation."""
    return sum((value * p for value, p in law.items()), ZERO)


def tail(laws: Sequence[Law], level: Fraction) -> Fraction:
    """The chance that independent nonnegative variables add up to ``level`` or more."""
    total: Law = {ZERO: ONE}
    for law in laws:
        total = totals((min(a + b, level), p * q) for a, p in total.items() for b, q in law.items())
    return total.get(level, ZERO)


def are_laws(laws: Sequence[Law]) -> Iterator[Comparison]:
    """Each is a distribution on nonnegative numbers."""
    for j, law in enumerate(laws):
        yield equal("hypothesis: total probability", sum(law.values(), ZERO), ONE, j=j)
        yield at_least("hypothesis: nonnegative", min([*law, *law.values()]), ZERO, j=j)


def tail_is_five_ninths(laws: Sequence[Law], t: Fraction) -> Iterator[Comparison]:
    """Lemma 4.2: means of at most t/6 each and t/3 in all reach t/2 with chance at most 5/9."""
    yield from have_small_means(laws, t / 6, t / 3)
    yield at_most("the tail", tail(laws, t / 2), Fraction(5, 9), t=t)


def tail_is_37_in_64(laws: Sequence[Law], t: Fraction) -> Iterator[Comparison]:
    """Not in the paper: with means of at most t/8 each and 3t/8 in all, that chance is 37/64."""
    yield from have_small_means(laws, t / 8, 3 * t / 8)
    yield at_most("the tail", tail(laws, t / 2), Fraction(37, 64), t=t)


def have_small_means(laws: Sequence[Law], each: Fraction, total: Fraction) -> Iterator[Comparison]:
    """They are distributions, and their means are within these limits."""
    yield from are_laws(laws)
    for j, law in enumerate(laws):
        yield at_most("hypothesis: each mean", mean(law), each, j=j)
    yield at_most("hypothesis: all means", sum(map(mean, laws), ZERO), total)


def samuels_cases(means: Sequence[Fraction], level: Fraction) -> list[Fraction]:
    """For k = 1 to n, the tail when the k largest means gamble and the rest are constant."""
    return cases_in_order(sorted(means, reverse=True), level)


def cases_in_order(mu: Sequence[Fraction], level: Fraction) -> list[Fraction]:
    """The same, for means that are in falling order. It works on symbols too."""
    return [
        ONE - prod(1 - m / (level - sum(mu[k:])) for m in mu[:k]) for k in range(1, len(mu) + 1)
    ]


def samuels_bound(laws: Sequence[Law], level: Fraction) -> Iterator[Comparison]:
    """Conjecture 8.1, a theorem of Samuels for n ≤ 4: no tail exceeds the largest of the cases."""
    yield from are_laws(laws)
    means = [mean(law) for law in laws]
    if sum(means) >= level:
        yield equal("hypothesis: the level is above the mean", ZERO, ONE)
    else:
        yield at_most("the tail", tail(laws, level), max(samuels_cases(means, level)), n=len(laws))


def beta(r: Fraction, cap: Fraction) -> Fraction:
    """β(r, p_max): as many chances at the cap as fit in r, and one with what is left."""
    full = floor(r / cap)
    return 1 - (1 - cap) ** full * (1 - (r - full * cap))


def product_bound(chances: Sequence[Fraction], r: Fraction, cap: Fraction) -> Iterator[Comparison]:
    """Lemma 8.2: 1 − Π(1−p) ≤ β ≤ 1 − (1−cap)^(r/cap). The power is cleared of its root."""
    for j, p in enumerate(chances):
        yield at_least("hypothesis: nonnegative", p, ZERO, j=j)
        yield at_most("hypothesis: each chance", p, cap, j=j)
    yield at_most("hypothesis: the cap is a probability", cap, ONE)
    yield at_most("hypothesis: all chances", sum(chances, ZERO), r)
    yield at_most("at most beta", ONE - prod(1 - p for p in chances), beta(r, cap))
    top, bottom = (r / cap).as_integer_ratio()
    yield at_least("beta is below the power", (1 - beta(r, cap)) ** bottom, (1 - cap) ** top)
