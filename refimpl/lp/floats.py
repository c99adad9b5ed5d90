"""SCIP's LP solver in floating point. It only ever suggests a basis."""

from collections.abc import Sequence

from pyscipopt.scip import LP, PY_SCIP_BASESTAT, PY_SCIP_LPPARAM

from refimpl.limits import checkpoint, seconds_left

Entries = list[tuple[int, float]]

_TOLERANCES = (1e-9, 1e-9, 1e-7, 1e-5)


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

    def add(self, columns: Sequence[Sequence[tuple[int, float]]], costs: list[float]) -> None:
        """Add variables."""
        if columns:
            self.lp.addCols(columns, objs=costs)

    def set_costs(self, costs: Sequence[float]) -> None:
        """Change the costs of the first columns."""
        for j, cost in enumerate(costs):
            self.lp.chgObj(j, cost)

    def drop_worst(self, first: int, keep: int) -> set[int]:
        """From column ``first`` on, keep the basic ones and ``keep`` more. Return the rest."""
        status, gain = self.lp.getBase()[0], self.lp.getRedcost()
        idle = [j for j in range(first, len(status)) if status[j] != PY_SCIP_BASESTAT.BASIC]
        dropped = set(sorted(idle, key=lambda j: -abs(gain[j]))[:-keep])
        for j in sorted(dropped, reverse=True):
            self.lp.delCols(j, j)
        return dropped

    def solve(self, *, dual: bool) -> bool:
        """Optimise from the last basis, and tell whether the solver believes that it did.

        After numerical trouble it starts afresh, with looser and looser tolerances.
        """
        for attempt, tolerance in enumerate(_TOLERANCES):
            self.lp.setIntParam(PY_SCIP_LPPARAM.FROMSCRATCH, int(attempt > 0))
            self.lp.setRealParam(PY_SCIP_LPPARAM.FEASTOL, tolerance)
            self.lp.setRealParam(PY_SCIP_LPPARAM.DUALFEASTOL, tolerance)
            if self._attempt(dual or attempt > 0):
                return True
        return False

    def _attempt(self, dual: bool) -> bool:
        if (seconds := seconds_left()) is not None:
            self.lp.setRealParam(PY_SCIP_LPPARAM.LPTILIM, seconds + 0.01)
        try:
            self.lp.solve(dual=dual)
            solved = bool(self.lp.isOptimal())
        except MemoryError:
            raise
        except Exception:  # PySCIPOpt reports numerical trouble as a bare Exception
            solved = False
        checkpoint()
        return solved

    def duals(self) -> list[float]:
        """The rows' dual values."""
        return list(self.lp.getDual())

    def point(self) -> list[float]:
        """The columns' values."""
        return list(self.lp.getPrimal())

    def value(self) -> float:
        """The objective's value."""
        return float(self.lp.getObjVal())

    def basis(self) -> list[int]:
        """The basic variables."""
        columns, rows = self.lp.getBase()
        basic = PY_SCIP_BASESTAT.BASIC
        return [j for j, status in enumerate([*rows, *columns]) if status == basic]
