"""What every check yields: both sides of one inequality, and where it arose."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Literal, NamedTuple, TypeVar

from checks.numerals import brief, exact_text

ZERO = Fraction(0)
ONE = Fraction(1)

Key = TypeVar("Key")


class Comparison(NamedTuple):
    """The claim ``left relation right``, made by ``rule`` at the indices in ``where``."""

    rule: str
    left: Fraction
    relation: Literal["<=", ">=", "=="]
    right: Fraction
    where: Mapping[str, object]

    @property
    def holds(self) -> bool:
        """Whether the claim is true."""
        if self.left == self.right:
            return True
        return self.relation == ("<=" if self.left < self.right else ">=")

    @property
    def slack(self) -> Fraction:
        """The room to spare: zero when tight, negative when violated."""
        gap = abs(self.left - self.right)
        return gap if self.holds else -gap

    def __str__(self) -> str:
        place = ", ".join(f"{name}={value}" for name, value in self.where.items())
        left, right = brief(exact_text(self.left)), brief(exact_text(self.right))
        return f"{self.rule}{place and ' at ' + place}: {left} {self.relation} {right}"


def at_most(rule: str, left: Fraction, right: Fraction, **where: object) -> Comparison:
    """Claim that ``left <= right``."""
    return Comparison(rule, left, "<=", right, where)


def at_least(rule: str, left: Fraction, right: Fraction, **where: object) -> Comparison:
    """Claim that ``left >= right``."""
    return Comparison(rule, left, ">=", right, where)


def equal(rule: str, left: Fraction, right: Fraction, **where: object) -> Comparison:
    """Claim that ``left == right``."""
    return Comparison(rule, left, "==", right, where)


def assuming(comparisons: Iterable[Comparison]) -> Iterator[Comparison]:
    """The same comparisons, marked as a claim's hypotheses and not its conclusion."""
    return (each._replace(rule=f"hypothesis: {each.rule}") for each in comparisons)


def violations(comparisons: Iterable[Comparison]) -> list[Comparison]:
    """The comparisons that are false."""
    return [comparison for comparison in comparisons if not comparison.holds]


def totals(terms: Iterable[tuple[Key, Fraction]]) -> defaultdict[Key, Fraction]:
    """Add up the terms that share a key. A key with no term reads as zero."""
    sums: defaultdict[Key, Fraction] = defaultdict(lambda: ZERO)
    for key, term in terms:
        sums[key] = sums[key] + term if key in sums else term
    return sums


def paired(
    left: Mapping[Key, Fraction], right: Mapping[Key, Fraction]
) -> list[tuple[Key, Fraction, Fraction]]:
    """Both values at every key of either mapping; at all other keys both are zero."""
    return [(key, left.get(key, ZERO), right.get(key, ZERO)) for key in {**left, **right}]
