"""The LP bound of an instance, with the evidence that ``checks`` accepted for it."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Literal, TypeAlias, get_args

from checks import ExpPoint, Layered, PolyPoint
from checks.comparison import equal
from checks.lps import exp_lp, linear, poly_lp, prices
from checks.lps.linear import Program
from refimpl.display import Tabular
from refimpl.errors import CheckFailedError, require
from refimpl.limits import checkpoint
from refimpl.lp.exp import exp_point, exp_program
from refimpl.lp.poly import poly_point, poly_prices, poly_program
from refimpl.model.instance import Instance, require_instance
from refimpl.model.processes import Pick
from refimpl.model.reductions import layer, reduce, unit_arms
from refimpl.model.validation import one_of
from refimpl.numbers import both_ways

if TYPE_CHECKING:
    from refimpl.lp.general import Answer

__all__ = ["Bound", "ExpSolution", "bound", "solve_exp_lp"]

Solver: TypeAlias = Literal["auto", "simplex", "scip-exact"]
SOLVERS = get_args(Solver)


@dataclass(frozen=True, repr=False)
class Bound(Tabular):
    """The optimum of PolyLP or PolyLP′: ``point`` attains ``value``, and ``prices`` cap it."""

    value: Fraction
    point: PolyPoint
    prices: tuple[Fraction, ...]
    solver: str
    instance: Instance
    layered: Layered
    pick: Pick = "action"

    def rows(self) -> list[tuple[str, str]]:
        """The result as a table."""
        name = "PolyLP" + " with picks as chains" * (
            self.pick == "chain" and self.instance.picks_best
        )
        return [("LP bound", both_ways(self.value)), _solved(self.layered, name, self.solver)]


@dataclass(frozen=True, repr=False)
class ExpSolution(Tabular):
    """The optimum of ExpLP or ExpLP′, which is that of the instance."""

    value: Fraction
    point: ExpPoint
    solver: str
    layered: Layered

    def rows(self) -> list[tuple[str, str]]:
        """The result as a table."""
        return [("LP value", both_ways(self.value)), _solved(self.layered, "ExpLP", self.solver)]


def bound(instance: Instance, solver: Solver = "auto", *, pick: Pick = "action") -> Bound:
    """Solve PolyLP, or PolyLP′ without preemption. No policy earns more than its value.

    ``"auto"`` decomposes by prices. ``"simplex"`` and ``"scip-exact"`` solve the paper's rows as
    they stand, by our exact simplex method and by SCIP's exact mode. ``pick`` is as in ``reduce``.
    """
    one_of(solver, SOLVERS, "solver", "solver")
    arms = unit_arms(require_instance(instance), pick)
    layered = layer(arms, instance.horizon, instance.preemption)
    if solver == "auto":
        from refimpl.lp.decomposition.exact_master import solve_by_prices

        x, charged = solve_by_prices(arms, layered.budget, layered.preemption)
        point, name = poly_lp.completed(layered, x), "price-decomposition"
    else:
        answer = _optimal(poly_program(layered), solver)
        point, charged, name = poly_point(answer.point), poly_prices(layered, answer.duals), solver
    checkpoint("verifying the bound")
    value = poly_lp.objective(layered, point.x)
    require(prices.optimal(layered, point, charged, value), "the LP's solution")
    return Bound(value, point, charged, name, instance, layered, pick)


def solve_exp_lp(
    instance: Instance, solver: Solver = "auto", *, pick: Pick = "action"
) -> ExpSolution:
    """Solve ExpLP, or ExpLP′ without preemption. This is for small instances only."""
    one_of(solver, SOLVERS, "solver", "solver")
    layered = reduce(instance, pick=pick)
    program = exp_program(layered)
    answer = _optimal(program, solver)
    point = exp_point(answer.point)
    require(exp_lp.feasible(layered, point), "the LP's solution")
    value = exp_lp.objective(layered, point)
    require([equal("no duality gap", value, linear.dual_value(program, answer.duals))], "the value")
    return ExpSolution(value, point, "simplex" if solver == "auto" else solver, layered)


def _optimal(program: Program, solver: str) -> "Answer":
    method: Callable[[Program], Answer]
    if solver == "scip-exact":
        from refimpl.lp.scip_exact import solve_with_scip as method
    else:
        from refimpl.lp.general import solve_program as method
    answer = method(program)
    if answer.status != "optimal":
        raise CheckFailedError(f"the LP came out {answer.status}, which it cannot be")
    return answer


def _solved(layered: Layered, name: str, solver: str) -> tuple[str, str]:
    program = name if layered.preemption else name.replace("LP", "LP'")
    return "solver", f"{solver}, on {program}; verified by checks"
