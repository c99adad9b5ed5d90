"""A linear program whose numbers are all finite decimals, with the same optimum.

Exact solvers read ``1/3``, but floating-point solvers refuse it or take it for 1. Both read 0.25.
So a row is multiplied through, or where that would make its numbers long, the terms that share a
denominator are gathered in a helper: (x + 2y)/3 becomes h, with the row 3h = x + 2y. The objective
always takes helpers, since multiplying it would change the optimum.
"""

from collections.abc import Hashable
from fractions import Fraction
from math import gcd, lcm

from checks.lps.linear import Program, Row, Vector
from checks.numerals import exact_text

_LARGEST_FACTOR = 1000


def in_decimals(program: Program) -> Program:
    """The same rows in the same order, followed by those that define the helpers."""
    helpers: list[Row] = []
    objective = _gathered(program.objective, helpers)
    rows = []
    for row in program.rows:
        factor = lcm(*map(_awkward_part, row.terms.values()))
        if factor > _LARGEST_FACTOR:
            row, factor = row._replace(terms=_gathered(row.terms, helpers)), 1
        rows.append(_multiplied(row, lcm(factor, _awkward_part(row.limit))))
    return Program(objective, rows + helpers)


def decimal(number: Fraction) -> str:
    """Every digit of a finite decimal."""
    if number.denominator == 1:
        return exact_text(number)
    places = number.denominator.bit_length()
    digits = exact_text(abs(number) * 10**places).zfill(places + 1)
    return f"{'-' * (number < 0)}{digits[:-places]}.{digits[-places:].rstrip('0')}"


def _gathered(terms: Vector, helpers: list[Row]) -> Vector:
    """The terms with helpers in place of awkward ones. A sign apiece keeps helpers nonnegative."""
    groups: dict[tuple[int, int], dict[Hashable, Fraction]] = {}
    kept = {}
    for name, a in terms.items():
        if (denominator := _awkward_part(a)) == 1:
            kept[name] = a
        else:
            groups.setdefault((denominator, 1 if a > 0 else -1), {})[name] = -abs(a)
    for (denominator, sign), group in groups.items():
        helper = ("helper", len(helpers))
        definition = Row(("defines", *helper), {helper: Fraction(1)} | group, "==", Fraction())
        helpers.append(_multiplied(definition, denominator))
        kept[helper] = Fraction(sign)
    return kept


def _multiplied(row: Row, factor: int) -> Row:
    """A large factor is brought back by a power of ten, since solvers mind the size of numbers."""
    if factor == 1:
        return row
    scale = Fraction(factor, 10 ** max(len(exact_text(factor)) - 3, 0))
    terms = {name: a * scale for name, a in row.terms.items()}
    return row._replace(terms=terms, limit=row.limit * scale)


def _awkward_part(number: Fraction) -> int:
    """The denominator without its factors 2 and 5."""
    denominator = number.denominator
    return denominator // gcd(denominator, 10 ** denominator.bit_length())
