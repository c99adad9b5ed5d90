"""SCIP's LP solver in floating point. It only ever suggests a basis."""

from collections.abc import Sequence

from pyscipopt.scip import LP, PY_SCIP_BASESTAT, PY_SCIP_LPPARAM

from refimpl.errors import RefimplError
from refimpl.limits import checkpoint, seconds_left

Entries = list[tuple[int, float]]

_TOLERANCE = 1e-9


class FloatProgram:
    """Maximise over nonnegative columns. Indices are as in ``Simplex``: the slacks come first."""

    def __init__(self, relations: Sequence[str], rhs: Sequence[float]) -> None:
        self.lp = LP(sense="maximize")
        infinity = self.lp.infinity()
        sides = list(zip(relations, rhs, strict=True))
        self.lp.addRows(
            [[] for _ in sides],
            lhss=[-infinity if relation == "<=" else b for relation, b in sides],
            rhss=[infinity if relation == ">=" else b for relation, b in sides],
        )
        self.lp.setRealParam(PY_SCIP_LPPARAM.FEASTOL, _TOLERANCE)
        self.lp.setRealParam(PY_SCIP_LPPARAM.DUALFEASTOL, _TOLERANCE)

    def add(self, columns: list[Entries], costs: list[float]) -> None:
        """Add variables."""
        if columns:
            self.lp.addCols(columns, objs=costs)

    def drop_worst(self, first: int, keep: int) -> set[int]:
        """Of the columns from ``first`` on, keep the basic ones and ``keep`` more. Return the rest."""
        status, gain = self.lp.getBase()[0], self.lp.getRedcost()
        idle = [j for j in range(first, len(status)) if status[j] != PY_SCIP_BASESTAT.BASIC]
        dropped = set(sorted(idle, key=lambda j: -abs(gain[j]))[:-keep])
        for j in sorted(dropped, reverse=True):
            self.lp.delCols(j, j)
        return dropped

    def solve(self, *, dual: bool) -> bool:
        """Optimise from the last basis, and tell whether the solver believes that it did."""
        if (seconds := seconds_left()) is not None:
            self.lp.setRealParam(PY_SCIP_LPPARAM.LPTILIM, seconds + 0.01)
        try:
            self.lp.solve(dual=dual)
            solved = bool(self.lp.isOptimal())
        except (RefimplError, MemoryError):
            raise
        except Exception:  # PySCIPOpt reports numerical trouble as a bare Exception
            solved = False
        checkpoint()
        return solved

    def duals(self) -> list[float]:
        """The rows' dual values."""
        return list(self.lp.getDual())

    def value(self) -> float:
        """The objective's value."""
        return float(self.lp.getObjVal())

    def basis(self) -> list[int]:
        """The basic variables."""
        columns, rows = self.lp.getBase()
        basic = PY_SCIP_BASESTAT.BASIC
        return [j for j, status in enumerate([*rows, *columns]) if status == basic]
