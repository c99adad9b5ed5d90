"""Any linear program, exactly: floats suggest a basis, rationals finish, ``checks`` accepts."""

from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from checks.lps import linear
from checks.lps.linear import Program, Vector
from refimpl.errors import require
from refimpl.limits import checkpoint
from refimpl.lp.floats import LARGEST_ENTRY, FloatProgram
from refimpl.lp.rationals import fast, fraction
from refimpl.lp.refinement import IntegerProgram, refined
from refimpl.lp.simplex import LpStatus, Simplex


@dataclass(frozen=True)
class Answer:
    """The outcome with its evidence: a point and duals, Farkas duals, or a point and a ray."""

    status: LpStatus
    value: Fraction | None
    point: Vector = field(repr=False)
    duals: tuple[Fraction, ...] = field(repr=False)


def columns_of(program: Program) -> dict[Hashable, dict[int, Fraction]]:
    """Each variable's coefficients, by row."""
    columns: dict[Hashable, dict[int, Fraction]] = {name: {} for name in program.objective}
    for i, row in enumerate(program.rows):
        for name, factor in row.terms.items():
            columns.setdefault(name, {})[i] = factor
    return columns


def solve_program(program: Program) -> Answer:
    """Solve a linear program, and have the evidence for the outcome checked."""
    columns = columns_of(program)
    simplex = Simplex([row.relation for row in program.rows], [fast(r.limit) for r in program.rows])
    names = {
        simplex.add(
            {i: fast(a) for i, a in column.items()}, fast(program.objective.get(name, Fraction()))
        ): name
        for name, column in columns.items()
    }
    simplex.start(basis := suggested_basis(program, columns))
    if basis and not simplex.is_optimal:
        simplex.start(_refined_basis(simplex) or basis)
    status = simplex.optimise()
    values = zip(simplex.basis, simplex.values, strict=True)
    point = {names[j]: fraction(value) for j, value in values if value and j in names}
    duals = tuple(map(fraction, simplex.duals))
    if status == "infeasible":
        scale = abs(linear.dual_value(program, duals))
        duals = tuple(y / scale for y in duals)
        require(linear.infeasible(program, duals), "the proof of infeasibility")
        return Answer(status, None, {}, duals)
    if status == "unbounded":
        ray = {names[j]: fraction(rate) for j, rate in simplex.ray.items() if j in names}
        gain = linear.dot(program.objective, ray)
        require(linear.unbounded(program, point, {k: v / gain for k, v in ray.items()}), "the ray")
        return Answer(status, None, point, ())
    return checked_optimum(program, point, duals)


def checked_optimum(program: Program, point: Vector, duals: Iterable[Fraction]) -> Answer:
    """An optimal answer, if ``checks`` accepts it."""
    answer = Answer("optimal", linear.dot(program.objective, point), point, tuple(duals))
    require(linear.optimal(program, point, answer.duals), "the solver's answer")
    return answer


def suggested_basis(
    program: Program, columns: Mapping[Hashable, Mapping[int, Fraction]]
) -> list[int]:
    """The basis that is optimal in floating point, or nothing if the solver finds none."""
    if not program.rows or not columns:
        return []
    checkpoint("solving in floating point")
    top = max(map(abs, program.objective.values()), default=None) or Fraction(1)
    rough = FloatProgram(
        [r.relation for r in program.rows], [_float(r.limit) for r in program.rows]
    )
    rough.add(
        [
            [(i, f) for i, a in column.items() if abs(f := _float(a)) > 1e-15]
            for column in columns.values()
        ],
        [float(program.objective.get(name, 0) / top) for name in columns],
    )
    return rough.basis() if rough.solve("dual") else []


def _refined_basis(simplex: Simplex) -> list[int] | None:
    """What floats could not see would take many exact pivots, so magnify it for them."""
    signs = [column[i] for i, column in enumerate(simplex.columns[: len(simplex.rhs)])]
    columns = [{i: a * signs[i] for i, a in column.items()} for column in simplex.columns]
    rhs = [limit * sign for limit, sign in zip(simplex.rhs, signs, strict=True)]
    program = IntegerProgram.of(columns, simplex.costs, rhs, simplex.fixed)
    with suppress(OverflowError):
        if vertex := refined(program, np.array(simplex.basis, np.intp)):
            return list(map(int, vertex.basis))
    return None


def _float(number: Fraction) -> float:
    """The nearest float that HiGHS accepts. Exact pivots mend a basis that this makes wrong."""
    largest = Fraction(LARGEST_ENTRY)
    return float(max(-largest, min(number, largest)))
