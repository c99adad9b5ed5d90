"""An instance under audit, and the objects that the claims speak of, each built at most once."""

import random
from collections.abc import Callable, Hashable
from fractions import Fraction
from typing import Any, TypeVar

from checks import ExpPoint, PolyPoint
from checks.claims.priority import Analysis, Timing
from checks.claims.sampling import Sample
from refimpl.errors import SizeLimitError
from refimpl.lp.bound import bound
from refimpl.model.instance import Instance
from refimpl.model.processes import Pick
from refimpl.policies import (
    PricePolicy,
    PriorityPolicy,
    evaluate,
    explicit_solution,
    half_policy,
    optimal_policy,
    sampling_policy,
)
from refimpl.policies.arbitrary import ArbitraryPolicy, arbitrary_point
from refimpl.policies.priority import Ties, timing

Built = TypeVar("Built")

OPTIMAL_POINT = "optimal point"


class Subject:
    """Claims are tried on the LP's optimal point and on ``extra`` arbitrary feasible points."""

    def __init__(self, instance: Instance, seed: int, extra: int, pick: Pick) -> None:
        self.instance, self.seed = instance, seed
        self.bound = bound(instance, pick=pick)
        self.layered = self.bound.layered
        self.points = [OPTIMAL_POINT, *(f"arbitrary point {k + 1}" for k in range(extra))]
        self.policies = ["optimal policy", "price policy"]
        self.policies += [f"arbitrary policy {k + 1}" for k in range(extra)]
        self._built: dict[Hashable, Any] = {}

    def point(self, name: str) -> PolyPoint:
        """A feasible point of the LP."""
        if name == OPTIMAL_POINT:
            return self.bound.point
        return self._once(name, lambda: arbitrary_point(self.layered, self._dice(name)))

    def law(self, policy: str) -> ExpPoint:
        """The exact law of one of ``policies``."""
        if policy == "optimal policy":
            return evaluate(optimal_policy(self.instance, pick=self.bound.pick)).point
        if policy == "price policy":
            return evaluate(PricePolicy(self.bound)).point
        return evaluate(ArbitraryPolicy(self.layered, self._dice(policy))).point

    def explicit(self, point: str) -> ExpPoint:
        """The solution of §3.2."""
        return self._once(
            ("explicit", point), lambda: explicit_solution(self.layered, self.point(point))
        )

    def followed(self, point: str) -> ExpPoint:
        """The exact law of the paper's policy for this variant."""
        make = PriorityPolicy if self.layered.preemption else half_policy
        return self._once(
            ("law", point), lambda: evaluate(make(self.layered, self.point(point))).point
        )

    def sampled(self, point: str) -> tuple[Sample, ExpPoint]:
        """Estimates from the paper's own M runs, and the exact law of Policy on them."""

        def build() -> tuple[Sample, ExpPoint]:
            lp = self.point(point)
            policy = sampling_policy(self.layered, lp, epsilon=Fraction(1, 10), seed=self.seed)
            return policy.sample, evaluate(policy).point

        return self._once(("sampled", point), build)

    def priority(self, point: str, analysis: Analysis, ties: Ties = "first") -> PriorityPolicy:
        """The priority policy with the C of an analysis."""
        return PriorityPolicy(self.layered, self.point(point), scale=analysis.scale, ties=ties)

    def timing(self, point: str, analysis: Analysis, ties: Ties) -> Timing:
        """When that policy plays each status."""
        if ties != "first":
            self.timing(point, analysis, "first")  # if that is too large, spare the other rules
        return self._once(
            (point, analysis, ties), lambda: timing(self.priority(point, analysis, ties))
        )

    def _dice(self, purpose: str) -> Callable[[int, int], int]:
        return random.Random(f"{self.seed} {purpose}").randint

    def _once(self, key: Hashable, build: Callable[[], Built]) -> Built:
        if key not in self._built:
            try:
                self._built[key] = build()
            except SizeLimitError as error:
                self._built[key] = error
        result: Built | SizeLimitError = self._built[key]
        if isinstance(result, SizeLimitError):
            raise result
        return result
