"""Everything about one instance: the bound, the optimum, and what the policies earn."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, Literal, TypeAlias, get_args

from checks.claims.priority import BY_SLACK, IMPROVED
from refimpl.display import Tabular
from refimpl.errors import InputError, SizeLimitError
from refimpl.limits import modest
from refimpl.lp.bound import Bound, Solver, bound
from refimpl.model.instance import Instance, require_instance
from refimpl.model.processes import Pick
from refimpl.model.reductions import reduce
from refimpl.model.validation import one_of
from refimpl.numbers import Number, both_ways, exact_text
from refimpl.optima.best import optimum
from refimpl.policies import (
    Estimate,
    FunctionPolicy,
    Policy,
    PricePolicy,
    evaluate,
    sampling_policy,
    simulate,
)
from refimpl.policies.choice import analysed_policy, paper_policy
from refimpl.policies.function import Rule
from refimpl.policies.simulation import CONFIDENCE

__all__ = ["Assessment", "Performance", "Solution", "assess", "solve"]

OPTIMUM_STATES = 1_000_000
POLICY_STATES = 50_000
SAMPLES = 10_000
"""The Sampling Algorithm's count where the paper's own would need a list of the states."""

Choice: TypeAlias = Literal["auto", "sampling", "improved", "slack"]
CHOICES = get_args(Choice)

Rows = list[tuple[str, str]]


@dataclass(frozen=True)
class Performance:
    """What a policy earns: an exact ``value``, or if that is too large, an ``estimate``."""

    policy: Policy[Any]
    value: Fraction | None
    estimate: Estimate | None

    def rows(self, lp_bound: Fraction, best: Fraction | None) -> Rows:
        """The reward, and its share of the bound and of the optimum."""
        earned = self.estimate.summary() if self.estimate else both_ways(self.value or Fraction())
        rows = [(f"{self.policy.name} policy", earned)]
        for name, whole in (("LP bound", lp_bound), ("optimum", best)):
            if whole:
                rows.append((f"  over {name}", self._share(whole)))
        promised = self.policy.guarantee
        promise = f"{both_ways(promised)} of the LP bound ({self.policy.basis})" if promised else ""
        return [*rows, ("  guarantee", promise or self.policy.basis)]

    def to_json(self, lp_bound: Fraction) -> dict[str, Any]:
        """Exact numbers are strings, and estimates are JSON numbers."""
        guarantee, value, estimate = self.policy.guarantee, self.value, self.estimate
        return {
            "name": self.policy.name,
            "guarantee": None if guarantee is None else exact_text(guarantee),
            "basis": self.policy.basis,
            "value": None if value is None else exact_text(value),
            "ratio": exact_text(value / lp_bound) if value is not None and lp_bound else None,
            "gap": None if value is None else exact_text(lp_bound - value),
            "estimate": estimate and estimate.mean,
            "interval": estimate and list(estimate.interval),
            "confidence": estimate and CONFIDENCE,
            "runs": estimate and estimate.runs,
        }

    def _share(self, whole: Fraction) -> str:
        if self.estimate:
            return f"about {self.estimate.mean / float(whole):.3f} (estimate)"
        return both_ways((self.value or 0) / whole)


@dataclass(frozen=True, repr=False)
class Solution(Tabular):
    """``paper`` is the paper's policy for this variant, and ``practical`` the price policy."""

    bound: Bound
    optimum: Fraction | None
    paper: Performance
    practical: Performance
    notes: tuple[str, ...]

    def rows(self) -> Rows:
        """The result as a table."""
        rows = _yardsticks(self.bound.value, self.optimum)
        rows += self.paper.rows(self.bound.value, self.optimum)
        rows += self.practical.rows(self.bound.value, self.optimum)
        return rows + [("too large", note) for note in self.notes]

    def to_json(self) -> dict[str, Any]:
        """The result as ``refimpl solve --json`` prints it."""
        return {
            "lp_bound": exact_text(self.bound.value),
            "solver": self.bound.solver,
            "optimum": None if self.optimum is None else exact_text(self.optimum),
            "policy": self.paper.to_json(self.bound.value),
            "practical_policy": self.practical.to_json(self.bound.value),
            "notes": list(self.notes),
        }


@dataclass(frozen=True, repr=False)
class Assessment(Tabular):
    """A policy's exact value beside the optimum (``None`` if too large) and the LP bound."""

    value: Fraction
    optimum: Fraction | None
    lp_bound: Fraction

    @property
    def gap_to_optimum(self) -> Fraction | None:
        """The reward that the policy leaves behind."""
        return None if self.optimum is None else self.optimum - self.value

    @property
    def gap_to_bound(self) -> Fraction:
        """At least as much as any policy could gain over this one."""
        return self.lp_bound - self.value

    def rows(self) -> Rows:
        """The result as a table."""
        gaps = (("  gap to optimum", self.gap_to_optimum), ("  gap to LP bound", self.gap_to_bound))
        rows = [*_yardsticks(self.lp_bound, self.optimum), ("policy", both_ways(self.value))]
        return rows + [(name, both_ways(gap)) for name, gap in gaps if gap is not None]


def solve(
    instance: Instance,
    *,
    solver: Solver = "auto",
    policy: Choice = "auto",
    epsilon: Number = Fraction(1, 20),
    samples: int | None = None,
    runs: int = 100_000,
    seed: int = 0,
    pick: Pick = "action",
) -> Solution:
    """Bound an instance, solve it if it is small enough, and value two policies on it.

    The paper's policy is the priority policy with preemption, and the half policy without. The
    Sampling Algorithm, with ``epsilon`` and ``samples``, stands in for the half policy when asked
    or when that is too large. A value that is too large to find is estimated from ``runs`` runs.

    With preemption, ``policy`` may ask for a better guarantee than Theorem 2.6's: ``"improved"`` is
    the paper's rule with C = 4 where there are bridges, and ``"slack"`` is a rule of our own.
    ``pick`` is as in ``reduce``.
    """
    one_of(policy, CHOICES, "policy", "policy")
    if policy != "auto" and require_instance(instance).preemption == (policy == "sampling"):
        variant = "without" if policy == "sampling" else "with"
        raise InputError(f"the {policy} policy is for instances {variant} preemption")
    lp = bound(instance, solver, pick=pick)
    notes: list[str] = []
    best = _optimum_if_small(instance, notes)
    with modest(POLICY_STATES):
        paper = _guaranteed_policy(lp, policy, epsilon, samples, seed, notes)
        shown = [_performance(each, runs, seed, notes) for each in (paper, PricePolicy(lp))]
    return Solution(lp, best, shown[0], shown[1], tuple(dict.fromkeys(notes)))


def assess(instance: Instance, policy: Policy[Any] | Rule) -> Assessment:
    """Evaluate a policy exactly. It may be a plain function, as ``FunctionPolicy`` describes."""
    lp = bound(instance)
    if not isinstance(policy, Policy):
        policy = FunctionPolicy(lp.layered, policy)
    elif policy.layered != lp.layered and policy.layered != reduce(instance, pick="chain"):
        raise InputError("the policy was built for another instance")
    return Assessment(evaluate(policy).value, _optimum_if_small(instance, []), lp.value)


def _guaranteed_policy(
    lp: Bound, choice: str, epsilon: Number, samples: int | None, seed: int, notes: list[str]
) -> Policy[Any]:
    """The first that is not too large: the paper's, sampling as asked, and by separate runs."""
    if choice == "slack" or (choice == "improved" and lp.layered.bridges):
        return analysed_policy(lp.layered, lp.point, BY_SLACK if choice == "slack" else IMPROVED)
    sampling = partial(sampling_policy, lp.layered, lp.point, epsilon=epsilon, seed=seed)
    attempts: list[Callable[[], Policy[Any]]]
    attempts = [partial(paper_policy, lp.layered, lp.point), partial(sampling, samples=samples)]
    for attempt in attempts[1:] if choice == "sampling" else attempts:
        try:
            return attempt()
        except SizeLimitError as error:
            notes.append(str(error))
    return sampling(samples=SAMPLES)


def _optimum_if_small(instance: Instance, notes: list[str]) -> Fraction | None:
    try:
        with modest(OPTIMUM_STATES):
            return optimum(instance).value
    except SizeLimitError as error:
        notes.append(str(error))
        return None


def _performance(policy: Policy[Any], runs: int, seed: int, notes: list[str]) -> Performance:
    try:
        return Performance(policy, evaluate(policy).value, None)
    except SizeLimitError as error:
        notes.append(str(error))
        return Performance(policy, None, simulate(policy, runs, seed))


def _yardsticks(lp_bound: Fraction, best: Fraction | None) -> Rows:
    rows = [("LP bound", both_ways(lp_bound))]
    rows.append(("optimum", "too large to enumerate" if best is None else both_ways(best)))
    return rows + ([("  over LP bound", both_ways(best / lp_bound))] if best else [])
