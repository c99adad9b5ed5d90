"""Whether the marginals of every policy satisfy a row."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from checks import Layered, PolyPoint
from checks.claims.projection import marginals
from checks.comparison import equal
from checks.lps import exp_lp, valid_rows
from refimpl.errors import require
from refimpl.model.instance import Instance
from refimpl.numbers import readable
from refimpl.paper.exact_evaluation import evaluate
from refimpl.paper.jobs_and_bandits import Pick
from refimpl.paper.policy import Policy
from refimpl.paper.reductions import checked_reduction
from refimpl.policies.function_policy import FunctionPolicy
from refimpl.rows.induction import best_choices
from refimpl.rows.row import PolyRow, require_row
from refimpl.text.display import Tabular

__all__ = ["RowVerdict", "check_row"]

DIRECTIONS = {"<=": (1,), ">=": (-1,), "==": (1, -1)}
"""The directions in which a left side can violate each relation: 1 is up, and -1 is down."""


@dataclass(frozen=True, repr=False)
class RowVerdict(Tabular):
    """Whether a row is valid on one instance. The verdict is true exactly if the row is valid.

    Attributes
    ----------
    valid : bool
        Whether the marginals of every policy satisfy the row.
    extreme : Fraction
        The greatest left side over all policies for ``<=``, and the least for ``>=``. For ``==``
        it is whichever of the two is farther from the right side, and the greatest in a tie.
    policy : Policy or None
        For an invalid row, a deterministic policy whose left side is ``extreme``.
    point : PolyPoint or None
        For an invalid row, that policy's marginals x and s.
    row : PolyRow
        The row that was checked.
    layered : Layered
        The instance whose nodes the row and the point name.
    """

    valid: bool
    extreme: Fraction
    policy: Policy[None] | None
    point: PolyPoint | None
    row: PolyRow
    layered: Layered

    def __bool__(self) -> bool:
        return self.valid

    def rows(self) -> list[tuple[str, str]]:
        """The result as a table."""
        row = self.row
        verdict = "valid: every policy satisfies it" if self else "invalid: a policy violates it"
        which = {"<=": "greatest", ">=": "least", "==": "farthest"}[row.relation]
        return [
            ("row", f"{row.name + ': ' if row.name else ''}left side {row.relation} right side"),
            ("right side", readable(row.right)),
            (f"{which} left side", readable(self.extreme)),
            ("verdict", f"{verdict}; verified by checks"),
        ]


class _Extreme(NamedTuple):
    """The policy that pushes a left side farthest one way. A positive ``excess`` is a violation."""

    left: Fraction
    excess: Fraction
    policy: Policy[None]
    point: PolyPoint


def check_row(
    instance: Instance, row: PolyRow | Callable[[Layered], PolyRow], *, pick: Pick = "action"
) -> RowVerdict:
    """Decide whether the marginals of every policy satisfy a row. This is for small instances.

    Policies may idle, randomise and remember the past. The method is backward induction over the
    joint states, with the row's coefficients as the rewards.

    Parameters
    ----------
    instance : Instance
        The problem. The verdict says nothing about other instances.
    row : PolyRow or callable
        The row, or a function that takes the layered instance and gives it.
    pick : {"action", "chain"}, optional
        The form of a pick, as in ``reduce``.

    Returns
    -------
    RowVerdict
        A result that is true if the row is valid, and otherwise has a policy that violates it.
        Either way, ``checks`` has confirmed the extreme value of the left side.

    Raises
    ------
    InputError
        If the row names a node, an action or a time that the instance lacks.
    SizeLimitError
        If the instance passes the limit on joint states or on nodes.
    """
    layered = checked_reduction(instance, pick)
    given = require_row(row(layered) if callable(row) else row, layered, "row")
    extremes = [_extreme(layered, given, direction) for direction in DIRECTIONS[given.relation]]
    worst = max(extremes, key=lambda extreme: extreme.excess)
    if worst.excess <= 0:
        return RowVerdict(True, worst.left, None, None, given, layered)
    return RowVerdict(False, worst.left, worst.policy, worst.point, given, layered)


def _extreme(layered: Layered, row: PolyRow, direction: int) -> _Extreme:
    """Maximise ``direction`` times the left side, and confirm the maximum from both sides."""
    rewards = {variable: direction * a for variable, a in row.coefficients.items()}
    values, plays = best_choices(layered, rewards)
    most = values[layered.roots, 1]
    require(valid_rows.bounds_every_policy(layered, rewards, values, most), "the row's value table")

    policy = FunctionPolicy(layered, lambda now: plays[now.nodes, now.time], "extreme")
    policy.basis = f"it {'maximises' if direction > 0 else 'minimises'} the left side of a row"
    law = evaluate(policy).point
    require(exp_lp.feasible(layered, law), "the policy's law")
    point = marginals(law)
    left = row.left(point)
    require([equal("the policy attains the table's value", direction * left, most)], "the policy")
    return _Extreme(left, direction * (left - row.right), policy, point)
