"""Weak duality for any linear program: maximise c·x over rows ≤, ≥ or =, with x ≥ 0."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, NamedTuple

from checks.comparison import ONE, ZERO, Comparison, at_least, equal, paired, totals

Vector = Mapping[Hashable, Fraction]
"""Numbers by variable. A variable that is not listed has zero."""


class Row(NamedTuple):
    """The constraint ``terms · x relation limit``."""

    name: Hashable
    terms: Vector
    relation: Literal["<=", ">=", "=="]
    limit: Fraction


@dataclass(frozen=True)
class Program:
    """Maximise ``objective · x`` over the nonnegative x that satisfy the rows."""

    objective: Vector = field(repr=False)
    rows: Sequence[Row] = field(repr=False)


def dot(terms: Vector, x: Vector) -> Fraction:
    """The inner product."""
    return sum((factor * x[name] for name, factor in terms.items() if name in x), ZERO)


def feasible(rows: Sequence[Row], x: Vector) -> Iterator[Comparison]:
    """``x`` is nonnegative and satisfies every row."""
    for name, value in x.items():
        yield at_least("nonnegative", value, ZERO, variable=name)
    for row in rows:
        yield Comparison("row", dot(row.terms, x), row.relation, row.limit, {"row": row.name})


def dominates(program: Program, duals: Sequence[Fraction]) -> Iterator[Comparison]:
    """The duals have the right signs, and combine the rows into at least the objective."""
    weighted = list(zip(duals, program.rows, strict=True))
    for dual, row in weighted:
        if row.relation != "==":
            signed = dual if row.relation == "<=" else -dual
            yield at_least("dual sign", signed, ZERO, row=row.name)
    combined = totals((name, y * a) for y, row in weighted if y for name, a in row.terms.items())
    for name, cover, gain in paired(combined, program.objective):
        yield at_least("dual row", cover, gain, variable=name)


def dual_value(program: Program, duals: Sequence[Fraction]) -> Fraction:
    """The same combination of the rows' limits."""
    return sum((y * row.limit for y, row in zip(duals, program.rows, strict=True)), ZERO)


def optimal(program: Program, x: Vector, duals: Sequence[Fraction]) -> Iterator[Comparison]:
    """``x`` is feasible, and the duals show that no feasible point is better."""
    yield from feasible(program.rows, x)
    yield from dominates(program, duals)
    yield equal("no duality gap", dot(program.objective, x), dual_value(program, duals))


def infeasible(program: Program, duals: Sequence[Fraction]) -> Iterator[Comparison]:
    """Farkas: the duals combine the rows into the false claim 0 ≤ −1."""
    yield from dominates(Program({}, program.rows), duals)
    yield equal("contradiction", dual_value(program, duals), -ONE)


def unbounded(program: Program, x: Vector, ray: Vector) -> Iterator[Comparison]:
    """``x`` is feasible and stays so along ``ray``, where the objective grows at rate 1."""
    yield from feasible(program.rows, x)
    yield from feasible([row._replace(limit=ZERO) for row in program.rows], ray)
    yield equal("the ray improves", dot(program.objective, ray), ONE)
