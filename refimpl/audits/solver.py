"""The solver from which an audit, or a run of the property suite, takes its LP optima."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from refimpl.answers.bound import Bound, bound
from refimpl.errors import CheckFailedError
from refimpl.model.instance import Instance
from refimpl.model.validation import one_of
from refimpl.paper.jobs_and_bandits import Pick
from refimpl.paper.lp_optima import SOLVERS, Solver

_chosen: ContextVar[Solver] = ContextVar("solver", default="auto")


class SolverFailedError(CheckFailedError):
    """The solver gave no optimum that ``checks`` accepts. That says nothing against any claim."""


@contextmanager
def solving_by(solver: Solver) -> Iterator[None]:
    """Within this block, ``lp_optimum`` uses this solver. A missing one is reported at once."""
    one_of(solver, SOLVERS, "solver", "solver")
    if solver == "scip-exact":
        from refimpl.lp.scip_exact import find_scip

        find_scip()
    token = _chosen.set(solver)
    try:
        yield
    finally:
        _chosen.reset(token)


def lp_optimum(instance: Instance, *, pick: Pick = "action") -> Bound:
    """The optimum of PolyLP or PolyLP′, by the solver in force."""
    solver = _chosen.get()
    try:
        return bound(instance, solver, pick=pick)
    except CheckFailedError as error:
        raise SolverFailedError(f"the solver {solver} failed on an LP: {error}") from error
