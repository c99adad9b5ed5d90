"""§3.1 and Appendix A: what the paper says of its own examples."""

from collections.abc import Iterator
from fractions import Fraction

from checks.claims.reductions import reductions_keep_the_optimum as reductions_keep_the_optimum
from checks.comparison import ONE, Comparison, equal
from checks.lps import poly_lp
from checks.model import Layered, PolyPoint


def gap_is_nearly_two(
    n: int, instance: Layered, point: PolyPoint, optimum: Fraction, bound: Fraction
) -> Iterator[Comparison]:
    """§3.1: the printed point is feasible and earns 2 − 1/N, while no policy earns more than 1."""
    value = 2 - Fraction(1, n)
    yield from poly_lp.feasible(instance, point)
    yield equal("the printed point's value", poly_lp.objective(instance, point.x), value, N=n)
    yield equal("the LP's optimum", bound, value, N=n)
    yield equal("the best policy", optimum, ONE, N=n)


def preemption_helps(preempting: Fraction, cancelling: Fraction) -> Iterator[Comparison]:
    """Appendix A: the optimum is 23/2 with preemption, and 11 with cancellation alone."""
    yield equal("with preemption", preempting, Fraction(23, 2))
    yield equal("with cancellation alone", cancelling, Fraction(11))
