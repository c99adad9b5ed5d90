"""A script: solve one LP file by PySCIPOpt in exact mode. With no arguments, only try that mode.

It runs in a process of its own, which can be killed and whose noise can be kept off our output.
It imports nothing of ours, so any Python with a suitable PySCIPOpt can run it.
"""

import sys


def main(arguments: list[str]) -> None:
    """Files are the only rational way in and out."""
    from pyscipopt import SCIP_PARAMSETTING, Model  # type: ignore[attr-defined]

    model = Model()
    model.freeProb()
    model.enableExactSolving(True)
    if arguments:
        problem, solution = arguments
        model.setPresolve(SCIP_PARAMSETTING.OFF)
        model.setCharParam("exact/safedbmethod", "e")
        model.readProblem(problem)
        model.optimize()
        model.writeBestSol(solution)


if __name__ == "__main__":
    main(sys.argv[1:])
