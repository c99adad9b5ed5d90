"""Put one of the solvers to the test, as its author would."""

import refimpl


def conformance_of(solver, **options):
    """The result of `conform` on a solver's own task, with its own tolerance and caps."""
    own = {"tasks": [solver.task], "tolerance": solver.tolerance, "caps": solver.caps}
    return refimpl.conform(solver(), **own | options)
