"""Right and wrong solvers for the tasks of `conform`, to measure how many bugs it catches.

The solvers were written from the protocol and the paper, without sight of how `conform` chooses its
cases, and they import nothing from the project. An instance of a solver is called with a request,
and returns the reply's value, or None for "unsupported".

`RIGHT` maps each task to its right solver. `WRONG` lists subclasses of those, each with one bug:
either a misreading of the model, or a limit on some count or magnitude. A wrong solver has a
`task`, the `tolerance` that its author would ask for, and a `witness()`, which returns an instance
on which it is wrong and the right solver is right.
"""

from tests.solvers import (
    wrong_assorted,
    wrong_flow_decomposition,
    wrong_lp_bound,
    wrong_lp_solution,
    wrong_optimum_limits,
    wrong_optimum_model,
    wrong_policy_runs,
    wrong_policy_value,
    wrong_start_probabilities,
)
from tests.solvers.flow_decomposition import FlowDecomposition
from tests.solvers.lp_bound import LpBound
from tests.solvers.lp_solution import LpSolution
from tests.solvers.optimum import Optimum
from tests.solvers.policy_runs import PolicyRuns
from tests.solvers.policy_value import PolicyValue
from tests.solvers.start_probabilities import StartProbabilities

RIGHT = {
    solver.task: solver
    for solver in (
        Optimum,
        LpBound,
        LpSolution,
        FlowDecomposition,
        StartProbabilities,
        PolicyValue,
        PolicyRuns,
    )
}

WRONG = [
    solver
    for module in (
        wrong_optimum_model,
        wrong_optimum_limits,
        wrong_lp_bound,
        wrong_lp_solution,
        wrong_flow_decomposition,
        wrong_start_probabilities,
        wrong_policy_value,
        wrong_policy_runs,
        wrong_assorted,
    )
    for solver in vars(module).values()
    if isinstance(solver, type) and hasattr(solver, "witness")
]
