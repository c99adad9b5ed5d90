"""PolyLP or PolyLP′ with a user's rows, solved exactly and judged by ``checks``."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from checks import Layered, PolyPoint
from checks.lps import added_rows
from checks.lps.added_rows import DualPrices
from checks.lps.linear import Program, Row
from checks.numerals import brief
from refimpl.errors import CheckFailedError, InputError, require
from refimpl.limits import checkpoint
from refimpl.lp.general import Answer, solve_program
from refimpl.lp.scip_exact import solve_with_scip
from refimpl.model.instance import Instance
from refimpl.model.validation import listed, one_of
from refimpl.numbers import readable
from refimpl.paper.jobs_and_bandits import Pick
from refimpl.paper.lp_optima import SOLVERS, Solver
from refimpl.paper.poly_lp import poly_point, poly_prices, poly_program
from refimpl.paper.reductions import checked_reduction
from refimpl.rows.row import PolyRow, require_row
from refimpl.text.display import Tabular

__all__ = ["RowsSolution", "bound_with_rows"]

MAX_ROWS_NAMED = 10
"""How many rows a table or an error message names, so that it fits on a screen."""


@dataclass(frozen=True, repr=False)
class RowsSolution(Tabular):
    """The optimum of PolyLP or PolyLP′ with added rows. It bounds policies only if those are valid.

    Attributes
    ----------
    value : Fraction
        The optimal value.
    point : PolyPoint
        An optimal point. It is feasible for the LP without the rows, so the policies accept it.
    added : tuple of PolyRow
        The added rows, in the order in which they were given.
    row_prices : tuple of Fraction
        The dual price of each added row: nonnegative for ``<=``, and nonpositive for ``>=``.
    prices : tuple of Fraction
        The dual price of (11) at each time.
    solver : str
        The solver that found the point and the prices.
    layered : Layered
        The instance whose nodes the point and the rows name.
    """

    value: Fraction
    point: PolyPoint
    added: tuple[PolyRow, ...]
    row_prices: tuple[Fraction, ...]
    prices: tuple[Fraction, ...]
    solver: str
    layered: Layered

    def rows(self) -> list[tuple[str, str]]:
        """The result as a table."""
        program = _program_name(self.layered)
        priced = _priced(self.added, self.row_prices)
        table = [
            ("LP value", readable(self.value)),
            ("solver", f"{self.solver}, on {program} with the added rows; verified by checks"),
            ("added rows", f"{len(self.added):,}; their validity was not checked"),
        ]
        table += [(f"  {name}", f"dual price {readable(y)}") for name, y in priced[:MAX_ROWS_NAMED]]
        if len(priced) > MAX_ROWS_NAMED:
            table.append((f"  {len(priced) - MAX_ROWS_NAMED:,} more", "nonzero dual prices"))
        return table


def bound_with_rows(
    instance: Instance,
    rows: Iterable[PolyRow] | Callable[[Layered], Iterable[PolyRow]],
    solver: Solver = "auto",
    *,
    pick: Pick = "action",
) -> RowsSolution:
    """Solve PolyLP, or PolyLP′ without preemption, with further rows.

    The value is an upper bound on every policy's reward only if the rows are valid. This function
    does not test that; ``check_row`` does.

    Parameters
    ----------
    instance : Instance
        The problem.
    rows : iterable of PolyRow, or callable
        The rows to add, or a function that takes the layered instance and gives them.
    solver : {"auto", "simplex", "scip-exact"}, optional
        Our exact simplex method, which ``"auto"`` means too, or SCIP's exact mode.
    pick : {"action", "chain"}, optional
        The form of a pick, as in ``reduce``.

    Returns
    -------
    RowsSolution
        The optimal value, with a point and dual prices that ``checks`` has accepted.

    Raises
    ------
    InputError
        If a row names a node, an action or a time that the instance lacks. Also if the rows make
        the LP infeasible; the message then names the rows that the proof of infeasibility uses.
    CheckFailedError
        If SCIP gives no solution to a feasible LP, or one that ``checks`` rejects.
    MissingToolError
        If SCIP's exact mode is asked for and is not installed.
    SizeLimitError
        If the layered instance passes the limit on nodes.
    """
    one_of(solver, SOLVERS, "solver", "solver")
    layered = checked_reduction(instance, pick)
    given = listed(rows(layered) if callable(rows) else rows, "rows", empty=True)
    added = tuple(require_row(row, layered, f"rows[{k}]") for k, row in enumerate(given))

    paper = poly_program(layered)
    lp_rows = [_in_the_program(k, row) for k, row in enumerate(added)]
    answer = _solve(Program(paper.objective, [*paper.rows, *lp_rows]), solver)
    scaled_duals = zip(answer.duals[len(paper.rows) :], added, strict=True)
    row_prices = tuple(y / _scale(row) for y, row in scaled_duals)
    prices = poly_prices(layered, answer.duals)

    checkpoint("verifying the LP with the added rows")
    as_given = [_as_given(k, row) for k, row in enumerate(added)]
    duals = DualPrices(prices, row_prices)
    if answer.status == "infeasible":
        require(added_rows.infeasible(layered, as_given, duals), "the proof of infeasibility")
        raise _infeasibility(layered, added, row_prices)
    point = poly_point(answer.point)
    value = point.value(layered)
    require(added_rows.optimal(layered, as_given, point, duals, value), "the LP's solution")
    used = "simplex" if solver == "auto" else solver
    return RowsSolution(value, point, added, row_prices, prices, used, layered)


def _in_the_program(number: int, row: PolyRow) -> Row:
    """A row in the variables of ``poly_program``. Its name is a number, never the user's text.

    A node of depth d cannot be reached before time d+1, so its earlier variables are zero. The
    program does not have them, and would leave them unconstrained if this row brought them in.
    """
    scale = _scale(row)
    terms: dict[Hashable, Fraction] = {
        ("x" if len(variable) == 3 else "s", *variable): coefficient / scale
        for variable, coefficient in row.coefficients.items()
        if coefficient and variable[-1] > variable[0].depth
    }
    return Row(("added", number), terms, row.relation, row.right / scale)


def _scale(row: PolyRow) -> Fraction:
    """What a row is divided by, since SCIP takes 1e20 as infinite, even in exact mode."""
    return max(map(abs, [row.right, *row.coefficients.values()])) or Fraction(1)


def _as_given(number: int, row: PolyRow) -> Row:
    """A row for ``checks``, with every term that the user wrote."""
    terms: dict[Any, Fraction] = dict(row.coefficients)
    return Row(number, terms, row.relation, row.right)


def _solve(program: Program, solver: Solver) -> Answer:
    """SCIP gives no proof of infeasibility, so where it fails, our simplex method looks for one."""
    if solver != "scip-exact":
        return solve_program(program)
    try:
        return solve_with_scip(program)
    except CheckFailedError:
        if (answer := solve_program(program)).status == "infeasible":
            return answer
        raise


def _infeasibility(
    layered: Layered, added: Sequence[PolyRow], farkas_duals: Sequence[Fraction]
) -> InputError:
    names = [name for name, _ in _priced(added, farkas_duals)]
    more = len(names) - MAX_ROWS_NAMED
    listing = ", ".join(names[:MAX_ROWS_NAMED]) + f" and {more:,} more" * (more > 0)
    program = _program_name(layered)
    return InputError(f"rows: the LP is infeasible: no point of {program} satisfies {listing}")


def _priced(added: Sequence[PolyRow], prices: Sequence[Fraction]) -> list[tuple[str, Fraction]]:
    """The place and name of each row whose dual price is not zero, with that price."""
    return [
        (f"rows[{k}]" + f" ({brief(row.name)!r})" * bool(row.name), price)
        for k, (row, price) in enumerate(zip(added, prices, strict=True))
        if price
    ]


def _program_name(layered: Layered) -> str:
    return "PolyLP" if layered.preemption else "PolyLP'"
