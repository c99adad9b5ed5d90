"""Independent random variables at and around the extremal laws of Samuels' bound."""

from fractions import Fraction

from hypothesis import strategies as st

from checks.claims.tails import samuels_cases
from refimpl.audits.claims.tails import gamble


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
def variables(draw, means, level):
    """Variables with these means, whose sum is below the level in the mean.

    Some are constant, and each of the others gambles on making up the rest of the level alone.
    Half the time they are the extremal ones, those of the largest of Samuels' cases. Otherwise any
    of them gamble, and some may then give way to arbitrary variables.
    """
    is_extremal = not draw(st.booleans())
    order = sorted(means, reverse=True) if is_extremal else draw(st.permutations(means))
    cases = samuels_cases(means, level)
    gambling = cases.index(max(cases)) + 1 if is_extremal else draw(st.integers(1, len(order)))
    prize = level - sum(order[gambling:])
    chosen = [gamble(mean, prize) for mean in order[:gambling]]
    chosen += [{mean: Fraction(1)} for mean in order[gambling:]]
    if not is_extremal:
        for k in draw(st.sets(st.sampled_from(range(len(order))))):
            chosen[k] = draw(laws(order[k], level))
    return chosen


@st.composite
def free_variables(draw, count):
    """``count`` variables, and a level above the sum of their means.

    A middle case of Samuels' bound is the largest only where some means are nearly equal and the
    others are far smaller, and the level is above their sum by about 3/4 of a large mean.
    """
    large = draw(st.integers(1, count))
    means = [Fraction(draw(st.integers(19, 20))) for _ in range(large)]
    means += [Fraction(draw(st.integers(1, 4))) for _ in range(count - large)]
    level = sum(means) + draw(st.just(15) | st.integers(1, 60))
    return draw(variables(means, level)), level


@st.composite
def capped_variables(draw, total, most, level):
    """Up to ``most`` variables, with means of at most 1 each and at most ``total`` in all.

    The means take what the earlier ones have left, and half of them take as much as they may.
    """
    means, left = [], Fraction(total)
    for _ in range(draw(st.integers(1, most))):
        if mean := min(Fraction(min(12 - draw(st.integers(0, 11)), 6), 6), left):
            means.append(mean)
            left -= mean
    return draw(variables(means, Fraction(level)))


@st.composite
def capped_chances(draw):
    """Up to six probabilities, and a cap that none is above."""
    twelfths = st.integers(1, 12).map(lambda k: Fraction(k, 12))
    cap = draw(twelfths)
    return [cap * share for share in draw(st.lists(twelfths, min_size=1, max_size=6))], cap
