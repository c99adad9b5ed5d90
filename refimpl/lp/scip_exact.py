"""Solve a linear program in SCIP's exact mode, through PySCIPOpt or a ``scip`` program.

SCIP gives only a primal point, so the dual program is solved too. ``checks`` then judges both.
"""

import os
import shutil
import sys
from collections.abc import Collection, Hashable
from fractions import Fraction
from functools import cache

from checks import MalformedError
from checks.lps.linear import Program
from checks.numerals import parse
from refimpl.errors import CheckFailedError, MissingToolError, at
from refimpl.lp.duality import dual
from refimpl.lp.general import Answer, checked_optimum
from refimpl.lp.scip_process import BrokenImportError, ScipProgram, running_scip
from refimpl.lp.text import lp_text, variable_names
from refimpl.text.messages import note

_ADVICE = (
    "Exact mode needs SCIP 10 or later, built with it; the PySCIPOpt wheel on PyPI is not. "
    "In a clone of refimpl, `conda env create -f environment.yml` (or the same with mamba or "
    "micromamba) makes an environment named refimpl that has it. The default solver is exact too."
)


def find_scip() -> ScipProgram:
    """PySCIPOpt if it has exact mode, else ``REFIMPL_SCIP``, else ``scip`` on PATH."""
    python = os.environ.get("REFIMPL_SCIP_PYTHON") or sys.executable
    program = os.environ.get("REFIMPL_SCIP") or "scip"
    return _first_exact(located(python, is_python=True), located(program, is_python=False))


def located(name: str, is_python: bool) -> ScipProgram:
    """The route through a program, by its absolute path if it can be found."""
    found = shutil.which(name)
    return ScipProgram(os.path.abspath(found) if found else name, is_python)


def require_exact_mode(route: ScipProgram) -> None:
    """Raise ``MissingToolError``, with the reason, unless this route leads to an exact SCIP."""
    if not shutil.which(route.program):
        raise MissingToolError(f"{route} was not found")
    with running_scip(route):
        pass


@cache
def _first_exact(*routes: ScipProgram) -> ScipProgram:
    refusals: list[MissingToolError] = []
    for route in routes:
        try:
            require_exact_mode(route)
        except MissingToolError as refusal:
            refusals.append(refusal)
            continue
        for earlier in refusals:
            if isinstance(earlier, BrokenImportError):
                note(f"{earlier}, so {route} is used")
        return route
    reasons = ", and ".join(map(str, refusals))
    raise MissingToolError(f"there is no exact SCIP: {reasons}. {_ADVICE}")


def solve_with_scip(program: Program) -> Answer:
    """Solve a program that has an optimum. Any other outcome is an error."""
    route = find_scip()
    # SCIP takes numbers from 1e20 up as infinite, even in exact mode.
    top = max(map(abs, program.objective.values()), default=0) or Fraction(1)
    top = top if top > 10**12 else Fraction(1)
    scaled = Program({name: gain / top for name, gain in program.objective.items()}, program.rows)
    point = _solve(route, scaled, ())
    turned = dual(scaled)
    y = _solve(route, turned.program, turned.free)
    signed = zip(turned.signs, turned.variables, strict=True)
    return checked_optimum(program, point, (top * s * y.get(v, Fraction()) for s, v in signed))


def _solve(
    route: ScipProgram, program: Program, free: Collection[Hashable]
) -> dict[Hashable, Fraction]:
    variables = {short: name for name, short in variable_names(program).items()}
    problem = lp_text(program, free=free, legend=False)
    with running_scip(route) as scip:
        text = scip.solve(problem)
    rows = [words for line in text.splitlines() if len(words := line.split()) > 1]
    with at(source="SCIP's solution"):
        try:
            return {variables[name]: parse(value) for name, value, *_ in rows if name in variables}
        except MalformedError as error:
            raise CheckFailedError(str(error)) from None
