"""The dual of a linear program."""

from collections.abc import Hashable
from fractions import Fraction
from typing import NamedTuple

from checks.lps.linear import Program, Row
from refimpl.lp.general import columns_of


class DualOf(NamedTuple):
    """The dual's variable for a row."""

    number: int
    row: Hashable


class Dual(NamedTuple):
    """Minimise y·b subject to yA ≥ c, written as the greatest value of −y·b.

    ``variables[i]`` is ``signs[i]`` times the y of row i. It is nonnegative unless it is ``free``.
    """

    program: Program
    variables: list[Hashable]
    signs: list[int]
    free: list[Hashable]


def dual(program: Program) -> Dual:
    """A variable for each row, and a row for each variable."""
    variables: list[Hashable] = [DualOf(i, row.name) for i, row in enumerate(program.rows)]
    signs = [-1 if row.relation == ">=" else 1 for row in program.rows]
    rows = [
        Row(
            name,
            {variables[i]: a * signs[i] for i, a in column.items()},
            ">=",
            program.objective.get(name, Fraction()),
        )
        for name, column in columns_of(program).items()
    ]
    listed = list(zip(variables, signs, program.rows, strict=True))
    objective = {y: -row.limit * sign for y, sign, row in listed if row.limit}
    free = [y for y, _, row in listed if row.relation == "=="]
    return Dual(Program(objective, rows), variables, signs, free)
