"""§3.1: no policy can be promised more than half of the LP."""

from fractions import Fraction
from functools import partial
from itertools import product

from checks import Layered, PolyPoint
from checks.claims import examples
from refimpl import paper
from refimpl.answers.optimum import optimum
from refimpl.audits.algebra import Inequality, falling, is_nonnegative, is_zero, symbols
from refimpl.audits.case import Case
from refimpl.audits.claim import Cases, Claim, always
from refimpl.audits.solver import lp_optimum
from refimpl.paper.reductions import reduce

VARIANTS = {
    f"{n=}, {cancel=}, {preemption=}": (n, cancel, preemption)
    for n, cancel, preemption in product((2, 3, 5, 10), (False, True), (False, True))
}


def variants() -> Cases[int, Layered, PolyPoint, Fraction, Fraction]:
    """A few N, with and without cancellation and preemption."""

    def build(
        n: int, cancel: bool, preemption: bool
    ) -> tuple[int, Layered, PolyPoint, Fraction, Fraction]:
        instance = paper.tight_family(n, cancel=cancel, preemption=preemption)
        lp = lp_optimum(instance)
        return n, lp.layered, paper.tight_point(n, lp.layered), optimum(instance).value, lp.value

    for name, variant in VARIANTS.items():
        yield name, partial(build, *variant)


def opened(name: str) -> Case:
    """The instance of one of those cases, with the printed point."""
    n, cancel, preemption = VARIANTS[name]
    instance = paper.tight_family(n, cancel=cancel, preemption=preemption)
    return Case(instance, paper.tight_point(n, reduce(instance)))


def for_every_n() -> list[Inequality]:
    """The x are those of ``paper.tight_point``, and the sums over time are left to SymPy."""
    import sympy

    n, t, k = symbols("N t k")
    long, short = paper.tight_chances(n)
    times = falling(n + 1, t, 2)
    on_its_root = 1 - sympy.summation(short, (k, 2, t - 1))
    value = long + sympy.summation(short, (k, 2, n + 1))
    return [
        Inequality(
            "(10c) and (11): for N ≥ 1, the two x at a time after the first are at least 0, and "
            "add up to at most 1.",
            all(is_nonnegative(x, falling(n, 1)) for x in (long, short, 1 - long - short)),
            r"x_{S_{t-1},t} + x_{\rho_2,t} = (1 - \frac{1}{N}) + \frac{1}{N} \le 1",
        ),
        Inequality(
            "(10a) and (13c): for 2 ≤ t ≤ N+1, the short job's x is at most 1 less its earlier x.",
            is_nonnegative(on_its_root - short, times),
            r"\frac{1}{N} \le 1 - \frac{t-2}{N}",
        ),
        Inequality(
            "(9): the rewarded x add up to 2 − 1/N, and 1 over that tends to 1/2.",
            is_zero(value - (2 - 1 / n)) and sympy.limit(1 / value, n, sympy.oo) * 2 == 1,
            r"(1 - \frac{1}{N}) + N \cdot \frac{1}{N} = 2 - \frac{1}{N}",
        ),
    ]


CLAIMS = (
    Claim(
        "section-3.1",
        "One half is the limit",
        "For every N there are two jobs on which the LP earns 2 − 1/N and no policy more than 1.",
        r"\text{OPT}_{\text{ExpLP}} = 1 \quad \text{OPT}_{\text{PolyLP}} \ge 2 - \frac{1}{N}",
        (always(examples.gap_is_nearly_two, variants, opened),),
        section="3.1",
        errata=("E8", "N2"),
        algorithm=(paper.tight_family, paper.tight_point),
        uses=("reductions",),
        theorems=("gap_is_nearly_two", "one_half_is_the_limit"),
        algebra=for_every_n,
        conclusion=("the printed point's value", "the LP's optimum", "the best policy"),
        caveat="Python checks the other constraints and the two optima for a few N only.",
    ),
)
