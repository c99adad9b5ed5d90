"""On how many seeds ``conform`` catches each wrong solver of ``tests/solvers``.

Run it from a clone, as ``python -m benchmarks.wrong_solvers [FIRST_SEED [SEEDS [NAME ...]]]``.
Each solver gets the default size and count, its own task, and the tolerance that it asks for.
"""

import sys

import refimpl
from benchmarks.__main__ import row
from refimpl.oracle import conformance
from tests.solvers import WRONG

if __name__ == "__main__":
    first, count = (int(word) for word in (*sys.argv[1:3], *("100", "10")[len(sys.argv) - 1 :]))
    conformance.SHRINK_SECONDS = 0
    row("wrong solver", "task", f"caught on, of {count} seeds", "first by", header=True)
    for solver in WRONG:
        if sys.argv[3:] and solver.__name__ not in sys.argv[3:]:
            continue
        results = (
            refimpl.conform(solver(), tasks=[solver.task], tolerance=solver.tolerance, seed=seed)
            for seed in range(first, first + count)
        )
        caught = [result.counterexample for result in results if result.verdict == "wrong"]
        origin = caught[0].origin.partition(", which")[0] if caught else ""
        row(solver.__name__, solver.task, str(len(caught)), origin)
