"""The revised simplex method in rationals, from any starting basis.

It maximises c·x subject to Ax = b and x ≥ 0. Column i, for each row i, is that row's slack; the
slack of an equation is fixed at zero.
"""

from collections.abc import Sequence
from typing import Literal, TypeAlias

from flint import fmpq

from refimpl.limits import checkpoint
from refimpl.lp.equations import Sparse, solve_square

Status: TypeAlias = Literal["optimal", "infeasible", "unbounded"]

_STALLS_BEFORE_BLAND = 20


class Simplex:
    """After ``optimise``: the basic ``values``, the ``duals``, and if unbounded a ``ray``."""

    def __init__(self, relations: Sequence[str], rhs: Sequence[fmpq]) -> None:
        self.rhs = list(rhs)
        self.columns: list[Sparse] = [
            {i: fmpq(-1 if relation == ">=" else 1)} for i, relation in enumerate(relations)
        ]
        self.costs = [fmpq()] * len(rhs)
        self.fixed = {i for i, relation in enumerate(relations) if relation == "=="}
        self.basis: list[int] = []
        self.values: list[fmpq] = []
        self.duals: list[fmpq] = []
        self.ray: dict[int, fmpq] = {}
        self._duals_are_for: object = None

    def add(self, column: Sparse, cost: fmpq) -> int:
        """Add a variable at zero, and return its index."""
        self.columns.append({i: entry for i, entry in column.items() if entry})
        self.costs.append(cost)
        return len(self.columns) - 1

    def start(self, basis: Sequence[int] = ()) -> None:
        """Begin from ``basis``, or from the slacks if that is not a basis in exact arithmetic."""
        self.basis = list(basis)
        try:
            if len(self.basis) == len(self.rhs):
                self.values = self._in_basis(dict(enumerate(self.rhs)))
                return
        except ZeroDivisionError:
            pass
        self.start(range(len(self.rhs)))

    def optimise(self) -> Status:
        """Pivot to the end. If the LP is infeasible, the duals are those that show it."""
        if not self._make_feasible():
            return "infeasible"
        return self._maximise(self.costs)

    def _make_feasible(self) -> bool:
        """Phase one: a single artificial column absorbs every violation, and is driven to zero."""
        excess = {
            k: value
            for k, (j, value) in enumerate(zip(self.basis, self.values, strict=True))
            if value < 0 or (value and j in self.fixed)
        }
        if not excess:
            return True
        column: dict[int, fmpq] = {}
        for k, value in excess.items():
            self.values[k] = fmpq()
            for i, entry in self.columns[self.basis[k]].items():
                column[i] = column.get(i, 0) + value * entry
        artificial, k = self.add(column, fmpq()), next(iter(excess))
        self.basis[k], self.values[k] = artificial, fmpq(1)
        self._maximise([fmpq(-(j == artificial)) for j in range(len(self.columns))])
        self.fixed.add(artificial)
        return artificial not in self.basis or not self.values[self.basis.index(artificial)]

    def _maximise(self, costs: Sequence[fmpq]) -> Status:
        stalls = pivots = 0
        while True:
            self._find_duals(costs)
            entering = self._entering(costs, bland=stalls >= _STALLS_BEFORE_BLAND)
            if entering is None:
                return "optimal"
            direction = self._in_basis(self.columns[entering])
            blockers = [
                (self.values[k] / rate, j, k)
                for k, (j, rate) in enumerate(zip(self.basis, direction, strict=True))
                if rate > 0 or (rate and j in self.fixed)
            ]
            if not blockers:
                self.ray = {j: -rate for j, rate in zip(self.basis, direction, strict=True)}
                self.ray[entering] = fmpq(1)
                return "unbounded"
            step, _, k = min(blockers)
            self.values = [v - step * rate for v, rate in zip(self.values, direction, strict=True)]
            self.basis[k], self.values[k] = entering, step
            stalls, pivots = 0 if step else stalls + 1, pivots + 1
            checkpoint(f"exact pivot {pivots:,}")

    def _find_duals(self, costs: Sequence[fmpq]) -> None:
        basic_costs = [costs[j] for j in self.basis]
        if self._duals_are_for != (self.basis, basic_costs):
            self.duals = solve_square([self.columns[j] for j in self.basis], basic_costs)
            self._duals_are_for = (list(self.basis), basic_costs)

    def _entering(self, costs: Sequence[fmpq], bland: bool) -> int | None:
        """The column that gains most; or under Bland's rule, which cannot cycle, the first."""
        barred = self.fixed.union(self.basis)
        best, most = None, fmpq()
        for j, column in enumerate(self.columns):
            if j not in barred:
                gain = costs[j] - sum((self.duals[i] * a for i, a in column.items()), fmpq())
                if gain > most:
                    if bland:
                        return j
                    best, most = j, gain
        return best

    def _in_basis(self, column: Sparse) -> list[fmpq]:
        """The combination of the basic columns that makes ``column``."""
        rows: list[dict[int, fmpq]] = [{} for _ in self.rhs]
        for k, j in enumerate(self.basis):
            for i, entry in self.columns[j].items():
                rows[i][k] = entry
        zero = fmpq()
        return solve_square(rows, [column.get(i, zero) for i in range(len(rows))])
