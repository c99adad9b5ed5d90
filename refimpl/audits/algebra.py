"""What can be proved for all parameters, proved with SymPy each time that it is asked for.

A sign is proved by writing the domain in nonnegative variables and finding that a numerator and a
denominator then have no negative coefficient. That gives the sign wherever all the variables are
positive, and continuity gives it on the boundary. The steps are checked by machine; how they fit
together is argued in their sentences.
"""

from fractions import Fraction
from typing import Any, NamedTuple

from checks.claims.priority import IF_SAMUELS, MULTI_PERIOD, UNIT_TIMES, Analysis
from checks.claims.tails import beta


class Step(NamedTuple):
    """A statement for all parameters, and whether SymPy confirmed it."""

    statement: str
    proved: bool


def is_nonnegative(expression: Any) -> bool:
    """A sufficient test that a rational function of positive variables is never negative."""
    import sympy

    factor, parts = sympy.factor_list(sympy.prod(sympy.fraction(sympy.cancel(expression))))
    odd = sympy.expand(factor * sympy.prod(base for base, power in parts if power % 2))
    return all(c >= 0 for c in odd.as_coefficients_dict().values()) and bool(odd.is_polynomial())


def is_zero(expression: Any) -> bool:
    """Whether an expression is identically zero."""
    import sympy

    return bool(sympy.simplify(expression) == 0)


def _positive(names: str) -> Any:
    import sympy

    return sympy.symbols(names, positive=True)


def product_bound() -> list[Step]:
    """Lemma 8.2."""
    import sympy

    low, gap, shift, u, f = _positive("low gap shift u f")
    high, rest = low + gap, u / (1 + u)  # rest is 1 − p_max
    spread = (1 - high) * (1 - low) - (1 - high - shift) * (1 - low + shift)
    excess = 1 - f * (1 - rest) - rest**f
    curvature = sympy.diff(excess, f, 2)
    return [
        Step(
            "Moving chance from a smaller p to a larger one never raises Π(1−p), so at the maximum "
            "all but one p are 0 or p_max.",
            is_nonnegative(spread),
        ),
        Step(
            "1 − f·p − (1−p)^f is zero at f = 0 and f = 1, and concave in f. So it is nonnegative "
            "between them, which bounds β by the power.",
            all(is_zero(excess.subs(f, end)) for end in (0, 1))
            and is_zero(curvature + rest**f * sympy.log(rest) ** 2),
        ),
    ]


def tail_bound(analysis: Analysis) -> list[Step]:
    """The cases of Samuels' bound, with means of at most 1 each and C−1 in all, and the level C."""
    import sympy

    c, tail = analysis.scale, 1 - analysis.on_time
    j, extra, u, w = _positive("j extra u w")
    most = 2 * (c - 1) - 1
    constant = c - 1 - j  # the constant variables' sum, where j is left for the others
    log_miss = j * sympy.log(j / (j + 1))
    slope = sympy.diff(log_miss, j)
    mu = u / (u + w)
    return [
        Step(
            f"Among more than {most} means, the two smallest add up to at most the cap, so "
            f"variables can be merged until {most} are left.",
            is_nonnegative(1 - 2 * (c - 1) / (most + 1 + extra)),
        ),
        Step(
            f"If no variable is constant, the tail is at most β({c - 1}/{c}, 1/{c}) = {tail}.",
            beta(Fraction(c - 1, c), Fraction(1, c)) == tail,
        ),
        Step(
            "If the constant ones leave j of the total mean, Lemma 8.2 applies with "
            "p_max = 1/(j+1) and r/p_max = j, and bounds the tail by 1 − (j/(j+1))^j.",
            is_zero(1 - 1 / (c - constant) - j / (j + 1)),
        ),
        Step(
            "The slope of j·ln(j/(j+1)) increases and tends to 0, so it is negative, and that "
            f"bound grows with j. Its maximum is at j = {c - 1}, where it is {tail}.",
            is_nonnegative(sympy.diff(slope, j))
            and sympy.limit(slope, j, sympy.oo) == 0
            and is_zero(1 - sympy.exp(log_miss.subs(j, c - 1)) - tail),
        ),
        Step(
            f"If one variable with mean μ gambles, the tail is at most μ/(1+μ) ≤ 1/2 ≤ {tail}.",
            is_nonnegative(sympy.Rational(1, 2) - mu / (1 + mu)) and tail >= Fraction(1, 2),
        ),
    ]


def best_scale(analysis: Analysis) -> list[Step]:
    """The choice of C."""
    (c,) = _positive("c,")
    argument, on_time = {
        UNIT_TIMES: ("Two variables at the cap allow no more than (1−1/C)²", (1 - 1 / c) ** 2),
        MULTI_PERIOD: ("Markov's inequality gives 1−3/C", 1 - 3 / c),
        IF_SAMUELS: ("Three variables at the cap allow no more than (1−1/C)³", (1 - 1 / c) ** 3),
    }[analysis]
    share = on_time / c
    return [
        Step(
            f"{argument} for being on time. Divided by C, that is at most {analysis.ratio} for "
            f"every C ≥ 1, with equality at C = {analysis.scale}.",
            is_nonnegative((analysis.ratio - share).subs(c, 1 + c))
            and is_zero(on_time.subs(c, analysis.scale) - analysis.on_time),
        )
    ]


def tight_family() -> list[Step]:
    """The point of §3.1, for every N."""
    import sympy

    before, after, n = _positive("before after N")
    t = sympy.Symbol("t", integer=True)
    long, short = 1 - 1 / n, 1 / n  # x on S_(t−1) and on the short job's root, for t = 2 to N+1
    waiting = 1 - (t - 2) * short  # s on the short job's root
    somewhen = {t: 2 + before, n: 1 + before + after}
    return [
        Step(
            "(10c) and (11): the plays at each time from 2 to N+1 are nonnegative and add up to 1.",
            is_zero(long + short - 1)
            and all(is_nonnegative(x.subs(n, 1 + after)) for x in (long, short)),
        ),
        Step(
            "(10b) and (13d): the long job is played on with just the chance that it did not end.",
            is_zero(1 * (1 - 1 / n) - long),
        ),
        Step(
            "(13c) and (10a): the short job is still on its root with chance 1 − (t−2)/N ≥ 1/N.",
            is_zero(waiting.subs(t, 2) - 1)
            and is_zero(waiting.subs(t, t + 1) - waiting + short)
            and is_nonnegative((waiting - short).subs(somewhen)),
        ),
        Step(
            "(9): the value is 2 − 1/N, so 1 over it tends to 1/2.",
            is_zero(long + n * short - (2 - 1 / n))
            and sympy.limit(1 / (long + n * short), n, sympy.oo) == sympy.Rational(1, 2),
        ),
    ]
