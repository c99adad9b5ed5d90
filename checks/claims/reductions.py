"""§2.1 and §2.4: the reductions keep the optimum, and their result is of polynomial size."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction

from checks.comparison import Comparison, at_most, equal
from checks.model import Layered


def reductions_keep_the_optimum(written: Fraction, reduced: Fraction) -> Iterator[Comparison]:
    """The instance as written and its layered form have the same optimum."""
    yield equal("the same optimum", written, reduced)


def reductions_are_small(instance: Layered, unary: Sequence[int]) -> Iterator[Comparison]:
    """An arm of ``unary`` nodes, with its times written out, has at most B+1 copies of each."""
    nodes = Counter(u.arm for u in instance.moves)
    for arm, size in enumerate(unary):
        most = Fraction((instance.budget + 1) * size)
        yield at_most("the layered arm is small", Fraction(nodes[arm]), most, arm=arm)
