"""On how many seeds ``conform`` catches each wrong solver of ``tests/solvers``.

Run it from a clone, as ``python -m benchmarks.wrong_solvers [FIRST_SEED [SEEDS [NAME ...]]]``.
Each solver gets the default size and count, and its own task, tolerance and caps.
"""

import sys

from benchmarks.__main__ import row
from refimpl.oracle import conformance
from tests.solvers import WRONG
from tests.solvers.running import conformance_of


def caught_on(solver: type, seeds: range) -> tuple[int, str]:
    """On how many seeds a solver is found wrong, and the first case that shows it.

    The vectors are the same on every seed, so one run settles it for a solver that they catch.
    """
    origins = []
    for seed in seeds:
        if (result := conformance_of(solver, seed=seed)).verdict == "wrong":
            origins.append(result.counterexample.origin.partition(", which")[0])
            if origins[-1].startswith("vector"):
                return len(seeds), origins[-1]
    return len(origins), next(iter(origins), "")


if __name__ == "__main__":
    first, count = (int(word) for word in (*sys.argv[1:3], *("100", "10")[len(sys.argv) - 1 :]))
    conformance.SHRINK_SECONDS = 0
    row("wrong solver", "task", f"caught on, of {count} seeds", "first by", header=True)
    for solver in WRONG:
        if sys.argv[3:] and solver.__name__ not in sys.argv[3:]:
            continue
        row(solver.__name__, solver.task, *caught_on(solver, range(first, first + count)))
