"""What ``solve`` finds, as text and as JSON."""

import sys
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from refimpl.answers.bound import Bound
from refimpl.answers.checking import Proposal, not_checked
from refimpl.errors import SizeLimitError
from refimpl.numbers import between, decimal_text, earned, exact_text, ratio, readable, rounded_up
from refimpl.policies import Estimate, LookaheadPolicy, Policy
from refimpl.policies.simulation import CONFIDENCE
from refimpl.text.display import Tabular

if TYPE_CHECKING:
    from refimpl.plans.tree import Decision

Rows = list[tuple[str, str]]

_LABEL = 18
"""The width of the first column, which is fixed so that rows can be shown as they come."""


@dataclass(frozen=True)
class Performance:
    """What a policy earns: a ``value``, or if that is too large, an ``estimate``."""

    policy: Policy[Any]
    value: Fraction | None
    estimate: Estimate | None

    @property
    def is_exact(self) -> bool:
        """Whether the policy earns just ``value``. A look-ahead policy may earn at least that."""
        return (
            self.policy.is_exact if isinstance(self.policy, LookaheadPolicy) else not self.estimate
        )

    def rows(self, lp_bound: Fraction | None, best: Fraction | None) -> Rows:
        """The reward, and its share of the bound and of the optimum."""
        value = (
            self.estimate.summary()
            if self.estimate
            else earned(self.value or Fraction(), self.is_exact)
        )
        rows = [(f"{self.policy.name} policy", value)]
        for name, whole in (("LP bound", lp_bound), ("optimum", best)):
            if whole:
                rows.append((f"  over {name}", self._share(whole)))
        promised = self.policy.guarantee
        promise = f"{readable(promised)} of the LP bound ({self.policy.basis})" if promised else ""
        return [*rows, ("  guarantee", promise or self.policy.basis)]

    def to_json(self, lp_bound: Fraction | None) -> dict[str, Any]:
        """Exact numbers are strings, and estimates are JSON numbers."""
        guarantee, value, estimate = self.policy.guarantee, self.value, self.estimate
        return {
            "name": self.policy.name,
            "guarantee": None if guarantee is None else exact_text(guarantee),
            "basis": self.policy.basis,
            "value": None if value is None else exact_text(value),
            "value_is_exact": self.is_exact,
            "ratio": exact_text(value / lp_bound) if value is not None and lp_bound else None,
            "gap": None if value is None or lp_bound is None else exact_text(lp_bound - value),
            "estimate": estimate and estimate.mean,
            "interval": estimate and list(estimate.interval),
            "confidence": estimate and CONFIDENCE,
            "runs": estimate and estimate.runs,
        }

    def _share(self, whole: Fraction) -> str:
        if self.estimate and whole < sys.float_info.min:
            return "not estimated: the rewards are too small for a float"
        if self.estimate:
            return f"about {ratio(Fraction(self.estimate.mean), whole):.3f} (estimate)"
        return earned((self.value or 0) / whole, self.is_exact)


@dataclass(frozen=True, repr=False)
class Solution(Tabular):
    """``paper`` is the paper's policy for this variant, and ``practical`` the price policy.

    ``optimum_between`` is a real policy's value and a number that no policy's is above. Where they
    are equal, that is the ``optimum``. ``recommended`` is the best policy that was found. The ends
    are ``checked`` if ``checks`` has confirmed both. ``first`` is the first play of the optimal or
    the look-ahead policy.

    A part is ``None`` if it is too large, as ``notes`` then says, or if the solution is not yet
    ``complete``.
    """

    bound: Bound | None
    optimum: Fraction | None
    paper: Performance | None
    practical: Performance | None
    notes: tuple[str, ...]
    optimum_between: tuple[Fraction, Fraction] | None = None
    recommended: Performance | None = None
    complete: bool = True
    checked: bool = False
    proposal: Proposal | None = field(default=None, compare=False)
    first: "Decision | None" = None

    def certificate(self) -> dict[str, Any]:
        """A certificate of the optimum or two ends. With ``check=True``, they are those shown."""
        if self.proposal is None:
            raise SizeLimitError("no optimum was found, so there is nothing to certify")
        return self.proposal.checkable().certificate()

    @property
    def lp_bound(self) -> Fraction | None:
        """The value of ``bound``."""
        return self.bound.value if self.bound else None

    def parts(self) -> list[Rows]:
        """The rows of each part that is known."""
        lp, best = self.lp_bound, self.optimum
        parts = [self._optimum(), [] if lp is None else [("LP bound", readable(lp))]]
        parts.append([("optimum / LP bound", readable(best / lp))] if lp and best else [])
        valued = {each.policy.name: each for each in (self.paper, self.practical) if each}
        parts += [each.rows(lp, best) for each in valued.values()]
        parts += [self._recommended(), *([("too large", n)] for n in self.notes if self.complete)]
        return [[(label.ljust(_LABEL), text) for label, text in rows] for rows in parts if rows]

    def rows(self) -> Rows:
        """The result as a table."""
        return [row for rows in self.parts() for row in rows]

    def to_json(self) -> dict[str, Any]:
        """The result as ``refimpl solve --json`` prints it."""
        lp, ends = self.lp_bound, self.optimum_between
        return {
            "lp_bound": None if lp is None else exact_text(lp),
            "solver": self.bound and self.bound.solver,
            "optimum": None if self.optimum is None else exact_text(self.optimum),
            "optimum_between": ends and list(map(exact_text, ends)),
            "checked": self.checked,
            "policy": self.paper and self.paper.to_json(lp),
            "practical_policy": self.practical and self.practical.to_json(lp),
            "recommended_policy": self.recommended and self.recommended.to_json(lp),
            "first": self.first and self.first.play(),
            "notes": list(self.notes),
            "complete": self.complete,
        }

    def _optimum(self) -> Rows:
        doubt = "" if self.checked else f"; {not_checked()}"
        if self.optimum is not None:
            return [("optimum", readable(self.optimum) + doubt)]
        if self.optimum_between is None:
            return [("optimum", "too large to enclose")] * self.complete
        low, high = self.optimum_between
        ends = between(low, high)
        apart = (
            f"; at most {decimal_text(rounded_up((high / low - 1) * 100, 2))}% apart" if low else ""
        )
        return [("optimum", ends + apart + doubt)]

    def _recommended(self) -> Rows:
        if self.recommended is None:
            return []
        name, value = self.recommended.policy.name, self.recommended.value
        earns = "" if value is None else f", which earns {earned(value, self.recommended.is_exact)}"
        rows = [("recommended", f"the {name} policy{earns}")]
        follows = self.first and isinstance(self.recommended.policy, LookaheadPolicy)
        return [*rows, ("  first play", self.first.words)] if self.first and follows else rows
