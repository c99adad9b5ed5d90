"""Appendix C: Samuels' bound, the product bound β, and Lemma 4.2."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations_with_replacement, product
from typing import Any

from checks.claims import tails
from checks.claims.tails import Law
from checks.comparison import ONE, ZERO
from refimpl.audits.algebra import Inequality, falling, is_nonnegative, is_zero, symbols
from refimpl.audits.claim import Cases, Claim, always

_LARGE_MEAN = Fraction(20)
"""The mean of a variable that gambles, beside constant ones of 1."""

_LEVEL_ABOVE_THE_MEANS = Fraction(15)
"""By how much the level exceeds the sum of the means: 3/4 of a large mean."""


def gamble(mean: Fraction, prize: Fraction) -> Law:
    """The variable that is ``prize`` or 0, with the given mean."""
    return {prize: mean / prize, ZERO: 1 - mean / prize}


def gambles(count: int, total: int, level: int, bar: int) -> Cases[list[Law], Fraction]:
    """A grid of gambles, extremal ones among them, each case with the number ``bar``.

    Their means are at most 1 each and ``total`` in all, and their prizes go up to ``level``.
    """
    choices = list(product((Fraction(1), Fraction(2, 3), Fraction(1, 3)), range(1, level + 1)))
    for chosen in combinations_with_replacement(choices, count):
        if sum(mean for mean, _ in chosen) <= total:
            name = ", ".join(f"{prize} with mean {mean}" for mean, prize in chosen)
            laws = [gamble(mean, Fraction(prize)) for mean, prize in chosen]
            yield name, partial(lambda laws: (laws, Fraction(bar)), laws)


def extremal_laws() -> Cases[list[Law], Fraction]:
    """Each of Samuels' cases, at means and a level at which it is the largest.

    A middle case is the largest only where some means are equal and the others are far smaller.
    """
    for count, gambling in ((3, 1), (3, 2), (3, 3), (4, 1), (4, 2), (4, 3), (4, 4)):
        means = [_LARGE_MEAN] * gambling + [ONE] * (count - gambling)
        level = sum(means, _LEVEL_ABOVE_THE_MEANS)
        prize = level - (count - gambling)
        laws = [gamble(_LARGE_MEAN, prize)] * gambling + [{ONE: ONE}] * (count - gambling)
        name = (
            f"{gambling} of {count} gamble on {prize} with mean {_LARGE_MEAN}, and the rest are 1"
        )
        yield name, partial(lambda *case: case, laws, level)


def sixths() -> Cases[Sequence[Fraction], Fraction, Fraction]:
    """All triples of sixths, with their sum and their largest."""
    for p in combinations_with_replacement([Fraction(k, 6) for k in range(1, 7)], 3):
        yield ", ".join(map(str, p)), partial(lambda p: (p, sum(p, ZERO), max(p)), p)


def product_algebra() -> list[Inequality]:
    """The two facts behind Lemma 8.2."""
    import sympy

    high, low, shift, f = symbols("high low shift f")
    spread = (1 - high) * (1 - low) - (1 - high - shift) * (1 - low + shift)
    rest = sympy.Symbol("rest", positive=True)  # 1 − p_max
    excess = 1 - f * (1 - rest) - rest**f
    return [
        Inequality(
            "Moving chance from a smaller p to a larger one never raises (1−p)(1−p′).",
            is_nonnegative(spread, falling(1 - shift, high, low, shift, 0)),
            r"(1 - p - h)(1 - p' + h) \le (1 - p)(1 - p')",
        ),
        Inequality(
            "For p < 1, 1 − f·p − (1−p)^f is zero at f = 0 and at f = 1, and its second derivative "
            "in f is never positive.",
            all(is_zero(excess.subs(f, end)) for end in (0, 1))
            and bool(sympy.diff(excess, f, 2).is_nonpositive),
            r"\frac{d^2}{df^2} (1 - f p - (1-p)^f) \le 0",
        ),
    ]


def merging(most: int, total: int) -> Inequality:
    """Among more than ``most`` means, the second smallest is below at least ``most`` − 1 others."""
    a, b = symbols("a b")
    region = [*falling(b, a, 0), a + most * b <= total]
    return Inequality(
        f"If 0 ≤ a ≤ b and a + {most}b ≤ {total}, then a + b ≤ 1.",
        is_nonnegative(1 - a - b, region),
        rf"a + {most} b \le {total} \Rightarrow a + b \le 1",
    )


def every_case(
    means: Sequence[Any], region: list[Any], level: int, most: Fraction, given: str
) -> Iterator[Inequality]:
    """Each case of Samuels' bound, from the same function that the checks use."""
    for k, case in enumerate(tails.cases_in_order(means, Fraction(level)), 1):
        statement = f"For {given}, Samuels' case k = {k} at the level {level} is at most {most}."
        rest = rf" - \sum_{{j > {k}}} \mu_j" * (k < len(means))
        formula = rf"1 - \prod_{{i \le {k}}} (1 - \frac{{\mu_i}}{{{level}{rest}}}) \le {most}"
        yield Inequality(statement, is_nonnegative(most - case, region), formula)


def capped_cases(count: int, total: int, level: int, most: Fraction) -> Iterator[Inequality]:
    """Every case, for means of at most 1 each and ``total`` in all."""
    mu = symbols(f"mu:{count}")
    region = [*falling(1, *mu, 0), sum(mu) <= total]
    given = f"{count} means of at most 1 each and {total} in all"
    return every_case(mu, region, level, most, given)


def five_ninths_algebra() -> list[Inequality]:
    """In units of t/6."""
    return [merging(3, 2), *capped_cases(3, 2, 3, Fraction(5, 9))]


CLAIMS = (
    Claim(
        "conjecture-8.1",
        "Samuels' bound",
        "Independent nonnegative variables with given means are likeliest to reach a level when "
        "the smaller ones are constant and each of the others gambles on getting there alone.",
        r"\Pr[\sum_i X_i \ge \lambda] \le 1 - \min_k \prod_{i \le k} (1 - "
        r"\frac{\mu_i}{\lambda_k}) \quad \text{where } \lambda_k = \lambda - \sum_{j > k} \mu_j",
        (
            always(tails.samuels_bound, lambda: [*gambles(3, 3, 4, 4), *gambles(4, 3, 3, 4)]),
            always(tails.samuels_bound, extremal_laws),
        ),
        section="8.2",
        caveat="Samuels proved it for up to four variables. We cite and test it, not prove it.",
    ),
    Claim(
        "lemma-8.2",
        "The product bound β",
        "Chances of at most p_max that add up to at most r have 1 − Π(1−p) ≤ β(r, p_max), which is "
        "at most 1 − (1−p_max)^(r/p_max).",
        r"1 - \prod_i (1 - p_i) \le \beta(r, p_{\text{max}}) \quad "
        r"\beta(r, p_{\text{max}}) \le 1 - (1 - p_{\text{max}})^{r / p_{\text{max}}}",
        (always(tails.product_bound, sixths),),
        section="8.2",
        errata=("E10",),
        algebra=product_algebra,
        caveat="By the first proved step, all but one p can be 0 or p_max, which gives β. The "
        "second gives the power.",
        theorems=("product_bound",),
    ),
    Claim(
        "lemma-4.2",
        "The tail is at most 5/9",
        "Independent nonnegative variables with means of at most t/6 each, and t/3 in all, add up "
        "to t/2 or more with chance at most 5/9.",
        r"\text{If E}[Y_j] \le \frac{t}{6} \text{ and } \sum_j \text{E}[Y_j] \le \frac{t}{3}, "
        r"\quad \text{then } \Pr[\sum_j Y_j \ge \frac{t}{2}] \le \frac{5}{9}",
        (always(tails.tail_is_five_ninths, lambda: [*gambles(2, 2, 3, 6), *gambles(4, 2, 3, 6)]),),
        section="4.2",
        uses=("conjecture-8.1", "lemma-8.2"),
        algebra=five_ninths_algebra,
        caveat="In units of t/6, the first proved step merges the variables down to three. The "
        "others bound Samuels' cases directly, where the paper goes through Lemma 8.2. "
        "The proof in Coq is about finite laws, and needs nothing from Samuels.",
        theorems=("tail_is_five_ninths",),
    ),
)
