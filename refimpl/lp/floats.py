"""HiGHS, an LP solver in floating point. It only ever suggests a basis."""

import signal
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Literal, NamedTuple, TypeAlias

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray

from refimpl.errors import MissingToolError
from refimpl.limits import checkpoint

Entries: TypeAlias = list[tuple[int, float]]
Method: TypeAlias = Literal["primal", "dual", "interior"]

TOLERANCE = 1e-9

LARGEST_ENTRY = 10**15 - 1
"""HiGHS refuses a matrix with an entry of 10^15 or more, which is its ``large_matrix_value``."""

_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "small_matrix_value": 1e-12,
    "factor_pivot_threshold": 0.5,
    "primal_simplex_bound_perturbation_multiplier": 0.0,
    "ipm_iteration_limit": 200,
}
_METHODS: dict[Method, dict[str, Any]] = {
    "primal": {"solver": "simplex", "simplex_strategy": 4},
    "dual": {"solver": "simplex", "simplex_strategy": 1},
    "interior": {"solver": "ipx", "simplex_strategy": 1},
}
"""The interior-point solver is named, since "ipm" means HiPO where highspy-extras is installed."""

_MENDING = {
    "dual_simplex_cost_perturbation_multiplier": 0.0,
    "simplex_dual_edge_weight_strategy": 1,
}
"""Shaking the LP would lose what is right already, and exact edge weights are slow to set up."""

_AFRESH: tuple[tuple[Method, float], ...] = (
    ("interior", TOLERANCE),
    ("dual", 1e-7),
    ("primal", 1e-5),
)
"""The methods and tolerances that are tried in turn after numerical trouble."""

_PIVOTS_OF_A_ROW = 50
"""The simplex method is taken to be lost after so many pivots for each row."""

_SECONDS_BETWEEN_CHECKPOINTS = 0.02
_BASIC, _NONBASIC = highspy.HighsBasisStatus.kBasic, highspy.HighsBasisStatus.kNonbasic
_ERROR = highspy.HighsStatus.kError


class Columns(NamedTuple):
    """Column j has the ``rows`` and ``entries`` from ``starts[j]`` up to ``starts[j + 1]``."""

    starts: NDArray[np.intp]
    rows: NDArray[np.intp]
    entries: NDArray[Any]

    def only(self, chosen: NDArray[np.intp]) -> "Columns":
        """Some of the columns, in the order given."""
        counts = self.starts[chosen + 1] - self.starts[chosen]
        starts = np.append(0, counts.cumsum())
        kept = np.arange(starts[-1]) + np.repeat(self.starts[chosen] - starts[:-1], counts)
        return Columns(starts, self.rows[kept], self.entries[kept])

    def times(self, weights: NDArray[Any]) -> NDArray[Any]:
        """Each column's sum under ``weights`` on the rows. No column may be empty."""
        return np.add.reduceat(self.entries * weights[self.rows], self.starts[:-1])


class FloatProgram:
    """Maximise over nonnegative columns. Indices are as in ``Simplex``: the slacks come first.

    HiGHS may refuse a change, such as a column with too large an entry. It then holds another
    program than the caller's, so ``refused`` is set and no later solve reports success.
    """

    def __init__(self, relations: Sequence[str], rhs: ArrayLike) -> None:
        self.highs = highspy.Highs()  # type: ignore[no-untyped-call]
        self.highs.disableCallbacks()  # type: ignore[no-untyped-call]
        self.highs.callbacks.clear()  # they refer to the solver, and would keep it in memory
        self.refused = False
        self._set(_OPTIONS)
        _require(self.highs.changeObjectiveSense(highspy.ObjSense.kMaximize), "to maximise")
        kinds, limits, none = np.array(relations), np.array(rhs, float), np.zeros(0, np.int32)
        lower = np.where(kinds == "<=", -np.inf, limits)
        upper = np.where(kinds == ">=", np.inf, limits)
        self._record(self.highs.addRows(len(limits), lower, upper, 0, none, none, np.zeros(0)))

    def add(self, columns: Sequence[Sequence[tuple[int, float]]], costs: list[float]) -> None:
        """Add variables, each as pairs of a row and an entry."""
        rows = np.array([row for column in columns for row, _ in column], np.intp)
        entries = np.array([entry for column in columns for _, entry in column], float)
        self.add_arrays(Columns(np.cumsum([0, *map(len, columns)]), rows, entries), costs)

    def add_arrays(
        self, columns: Columns, costs: ArrayLike, lower: ArrayLike = 0.0, upper: ArrayLike = np.inf
    ) -> None:
        """Add variables, which may have other bounds."""
        starts, rows, entries = columns
        count = len(starts) - 1
        gain, low, high = (np.full(count, each, float) for each in (costs, lower, upper))
        status = self.highs.addCols(count, gain, low, high, len(rows), starts[:-1], rows, entries)
        self._record(status)

    def set_costs(self, costs: Sequence[float]) -> None:
        """Change the costs of the first columns."""
        count = len(costs)
        self._record(self.highs.changeColsCost(count, np.arange(count), np.array(costs, float)))

    def start(self, basic: NDArray[np.intp]) -> None:
        """Begin from these basic variables, or from none if HiGHS does not take them as a basis."""
        if self.refused:
            return
        basis, rows = highspy.HighsBasis(), self.highs.getNumRow()
        status = [_NONBASIC] * (rows + self.highs.getNumCol())
        for j in basic.tolist():
            status[j] = _BASIC
        basis.row_status, basis.col_status, basis.alien = status[:rows], status[rows:], False
        if self.highs.setBasis(basis) == _ERROR:
            self._record(self.highs.clearSolver())

    def drop_worst(self, first: int, keep: int) -> set[int]:
        """From column ``first`` on, keep the basic ones and ``keep`` more. Return the rest."""
        status, gain = self.highs.getBasis().col_status, self.highs.getSolution().col_dual
        idle = [j for j in range(first, len(status)) if status[j] != _BASIC]
        dropped = sorted(sorted(idle, key=lambda j: -abs(gain[j]))[:-keep])
        self._record(self.highs.deleteCols(len(dropped), np.array(dropped, np.int32)))
        return set(dropped)

    def solve(self, method: Method, pivots: int | None = None) -> bool:
        """Optimise from the last basis, and tell whether the solver believes that it did.

        After numerical trouble, or more than so many ``pivots``, it starts afresh by other methods.
        """
        most = 1000 + _PIVOTS_OF_A_ROW * self.highs.getNumRow()
        if self._attempt(method, pivots or most):
            return True
        for other, tolerance in _AFRESH:
            self._record(self.highs.clearSolver())
            if self._attempt(other, most, tolerance):
                return True
        return False

    def mend(self, method: Method) -> bool:
        """The same for a basis that is nearly right, with few pivots and no second try."""
        self._set(_MENDING)
        return self._attempt(method, 100 + self.highs.getNumRow() // 3)

    def _attempt(self, method: Method, pivots: int, tolerance: float = TOLERANCE) -> bool:
        if self.refused:
            return False
        self._set({"simplex_iteration_limit": pivots})
        sides = "primal_feasibility_tolerance", "dual_feasibility_tolerance"
        self._set(_METHODS[method] | dict.fromkeys(sides, tolerance))
        # HiGHS keeps one pool of threads, and refuses a program that asks for another number.
        self.highs.resetGlobalScheduler(False)
        with _watched(self.highs):
            status = self.highs.run()
        self.highs.resetGlobalScheduler(False)
        checkpoint()
        return (
            status != _ERROR
            and self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
            and self.highs.getInfo().basis_validity == highspy.kBasisValidityValid
        )

    def duals(self) -> list[float]:
        """The rows' dual values."""
        return list(self.highs.getSolution().row_dual)

    def point(self) -> list[float]:
        """The columns' values."""
        return list(self.highs.getSolution().col_value)

    def value(self) -> float:
        """The objective's value."""
        return float(self.highs.getObjectiveValue())

    def basis(self) -> list[int]:
        """The basic variables."""
        basis, basic = self.highs.getBasis(), int(_BASIC)
        return [
            j for j, s in enumerate(map(int, basis.row_status + basis.col_status)) if s == basic
        ]

    def _set(self, options: dict[str, Any]) -> None:
        for name, value in options.items():
            _require(self.highs.setOptionValue(name, value), f"the option {name} = {value}")

    def _record(self, status: highspy.HighsStatus) -> None:
        """Read the status of a change. A warning, as of a tiny entry dropped, is harmless."""
        self.refused |= status == _ERROR


def _require(status: highspy.HighsStatus, setting: str) -> None:
    """Read the status of a setting, which no instance can affect."""
    if status == _ERROR:
        raise MissingToolError(
            f"HiGHS refused {setting}; refimpl is tested with highspy 1.16.1, so install that"
        )


@contextmanager
def _watched(highs: highspy.Highs) -> Iterator[None]:
    """Checkpoints within HiGHS. It swallows exceptions, so they and Ctrl-C are held to the end."""
    held: list[BaseException] = []
    due = time.monotonic() + _SECONDS_BETWEEN_CHECKPOINTS

    def look(_kind: object, _message: str, _state: object, orders: Any, _data: object) -> None:
        nonlocal due
        if (now := time.monotonic()) >= due:
            due = now + _SECONDS_BETWEEN_CHECKPOINTS
            try:
                checkpoint("solving in floating point")
            except BaseException as error:
                held.append(error)
        orders.user_interrupt = bool(held)

    _require(highs.setCallback(look, None), "a callback")
    kinds = highspy.cb.HighsCallbackType
    for kind in (kinds.kCallbackSimplexInterrupt, kinds.kCallbackIpmInterrupt):
        _require(highs.startCallback(kind), f"the callback {kind.name}")
    in_main = threading.current_thread() is threading.main_thread()
    if holding := in_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, lambda *_: held.append(KeyboardInterrupt()))
    try:
        yield
    finally:
        if holding:
            signal.signal(signal.SIGINT, signal.default_int_handler)
    if held:
        raise held[0]
