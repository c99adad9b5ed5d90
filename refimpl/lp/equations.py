"""Square systems of linear equations in exact arithmetic.

A simplex basis is mostly triangular. Pivots that cause little fill are eliminated sparsely, and
FLINT solves the dense core that is left.
"""

from collections.abc import Mapping, Sequence

from flint import fmpq, fmpq_mat

from refimpl.limits import checkpoint

Sparse = Mapping[int, fmpq]

_FILL_LEVELS = (0, 4, 30, 200)
_DENSE_SIZE = 100
"""A core of this size is quicker to solve densely than with any more fill."""


def solve_square(rows: Sequence[Sparse], rhs: Sequence[fmpq]) -> list[fmpq]:
    """The x with ``rows · x = rhs``. Raises ``ZeroDivisionError`` if the system is singular."""
    system = _Elimination(rows, rhs)
    for fill in _FILL_LEVELS:
        if fill == 0 or len(system.rows) > _DENSE_SIZE:
            system.eliminate(fill)
    return system.solve()


class _Elimination:
    def __init__(self, rows: Sequence[Sparse], rhs: Sequence[fmpq]) -> None:
        self.rows = {i: dict(row) for i, row in enumerate(rows)}
        self.rhs = list(rhs)
        self.users: dict[int, set[int]] = {j: set() for j in range(len(rows))}
        for i, row in self.rows.items():
            for j in row:
                self.users[j].add(i)
        self.pivots: list[tuple[int, int, fmpq, dict[int, fmpq]]] = []

    def eliminate(self, fill: int) -> None:
        """Pivot wherever Markowitz's count, (row − 1)·(column − 1), is at most ``fill``."""
        pending = set(self.rows)
        while pending:
            i = pending.pop()
            if row := self.rows.get(i):
                j = min(row, key=lambda j: len(self.users[j]))
                if (len(row) - 1) * (len(self.users[j]) - 1) <= fill:
                    pending |= self.pivot(i, j)

    def pivot(self, i: int, j: int) -> set[int]:
        """Remove unknown j by means of row i, and return the rows that are worth another look."""
        row = self.rows.pop(i)
        lead = row.pop(j)
        self.pivots.append((i, j, lead, row))
        touched = self.users.pop(j) - {i}
        for other in touched:
            target = self.rows[other]
            factor = target.pop(j) / lead
            self.rhs[other] -= factor * self.rhs[i]
            for k, entry in row.items():
                target[k] = target.get(k, 0) - factor * entry
                self.users[k].add(other)
                if not target[k]:
                    del target[k]
                    self.users[k].remove(other)
        for k in row:
            self.users[k].remove(i)
            if len(self.users[k]) == 1:
                touched |= self.users[k]
        if len(self.pivots) % 1024 == 0:
            checkpoint()
        return touched

    def solve(self) -> list[fmpq]:
        """Solve the core, then substitute back."""
        x = [fmpq()] * len(self.rhs)
        if size := len(self.rows):
            position = {j: k for k, j in enumerate(self.users)}
            core = fmpq_mat(size, size)
            for r, row in enumerate(self.rows.values()):
                for j, entry in row.items():
                    core[r, position[j]] = entry
            solution = core.solve(fmpq_mat(size, 1, [self.rhs[i] for i in self.rows]))
            for j, k in position.items():
                x[j] = solution[k, 0]
        for i, j, lead, row in reversed(self.pivots):
            total = self.rhs[i]
            for k, entry in row.items():
                if x[k]:
                    total -= entry * x[k]
            x[j] = total / lead
        return x
