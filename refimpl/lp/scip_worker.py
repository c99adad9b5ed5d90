"""A script that solves LP files by PySCIPOpt in exact mode, until its input ends.

Each line of its input is a folder, as a JSON string. If the folder holds ``in.lp``, the worker
writes that program's solution to ``out.sol``. Either way it then creates the file ``done``.
Files are the only way to pass rational numbers to and from PySCIPOpt.

It runs in a process of its own, which can be killed and whose noise can be kept off our output.
It imports nothing of ours, so any Python with a suitable PySCIPOpt can run it.
"""

import json
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Any

NOT_INSTALLED = 10
"""The exit status if this Python has no PySCIPOpt."""

IMPORT_FAILED = 11
"""The exit status if importing PySCIPOpt raised an error, which is then the last line printed."""

NO_EXACT_MODE = 12
"""The exit status if PySCIPOpt, or the SCIP that it is linked to, lacks exact mode."""


def exact_model() -> Any:
    """An empty model in exact mode. ``scip_process`` gives the reasons for the two settings."""
    if find_spec("pyscipopt") is None:
        sys.exit(NOT_INSTALLED)
    try:
        from pyscipopt import SCIP_PARAMSETTING, Model  # type: ignore[attr-defined]
    except Exception as error:
        print(f"\n{type(error).__name__}:", *str(error).split())
        sys.exit(IMPORT_FAILED)
    model = Model()
    model.freeProb()  # the mode can be changed only while there is no problem
    try:
        model.enableExactSolving(True)
    except Exception:  # PySCIPOpt raises no narrower class
        sys.exit(NO_EXACT_MODE)
    model.setPresolve(SCIP_PARAMSETTING.OFF)
    model.setCharParam("exact/safedbmethod", "e")
    return model


def main() -> None:
    """Answer each request in turn."""
    model = exact_model()
    for line in sys.stdin:
        folder = Path(json.loads(line))
        if (folder / "in.lp").exists():
            model.readProblem(str(folder / "in.lp"))
            model.optimize()
            model.writeBestSol(str(folder / "out.sol"))
            model.freeProb()
        (folder / "done").touch()


if __name__ == "__main__":
    main()
