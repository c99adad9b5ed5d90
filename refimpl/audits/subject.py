"""An instance under audit, and the objects that the claims speak of, each built at most once."""

import random
from collections.abc import Callable, Hashable
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

from checks import ExpPoint, Layered, PolyPoint
from checks.claims.priority import Analysis, Timing
from checks.claims.projection import marginals
from checks.claims.rule import Paths
from checks.claims.sampling import Sample
from checks.lps.bellman import Table
from refimpl.audits.case import Case
from refimpl.audits.examples import Example
from refimpl.audits.solver import lp_optimum
from refimpl.errors import SizeLimitError
from refimpl.model.points import arbitrary_point
from refimpl.paper.dynamic_program import value_table
from refimpl.paper.jobs_and_bandits import Pick
from refimpl.paper.priority_policy import TIES, PriorityPolicy, Ties, timing
from refimpl.paper.priority_runs import every_path, some_paths
from refimpl.paper.which_policy import analysed_policy, paper_policy
from refimpl.policies import (
    Policy,
    PricePolicy,
    evaluate,
    explicit_solution,
    optimal_policy,
    sampling_policy,
)
from refimpl.policies.arbitrary import ArbitraryPolicy

Built = TypeVar("Built")

OPTIMAL_POINT = "optimal point"
OWN_POINT = "its own point"
SAMPLED_PATHS = 100


class Subject:
    """Claims are tried on an example's own point, if it has one.

    Otherwise they are tried on the LP's optimal point and on ``extra`` arbitrary feasible points.
    """

    def __init__(self, example: Example, seed: int, extra: int, pick: Pick) -> None:
        (self.instance, self.own_point), self.seed = example, seed
        self.bound = lp_optimum(self.instance, pick=pick)
        self.layered = self.bound.layered
        more = range(1, 1 if self.own_point else extra + 1)
        self.points = [OWN_POINT if self.own_point else OPTIMAL_POINT]
        self.points += [f"arbitrary point {k}" for k in more]
        self.policies = ["optimal policy", "price policy", *(f"arbitrary policy {k}" for k in more)]
        self._built: dict[Hashable, Any] = {}

    def point(self, name: str) -> PolyPoint:
        """A feasible point of the LP."""
        if name == OPTIMAL_POINT:
            return self.bound.point
        if self.own_point:
            return self._once(name, partial(self.own_point, self.layered))
        return self._once(name, lambda: arbitrary_point(self.layered, self._dice(name)))

    def opened(self, case: str) -> Case:
        """The instance, with the point or the policy that a case's name begins with."""
        name = case.partition(", ")[0]
        if name in self.policies:
            return Case(self.instance, marginals(self.law(name)), self.bound.pick)
        point = self.point(name if name in self.points else self.points[0])
        return Case(self.instance, point, self.bound.pick)

    def law(self, name: str) -> ExpPoint:
        """The exact law of one of ``policies``."""

        def policy() -> Policy[Any]:
            if name == "optimal policy":
                return optimal_policy(self.instance, pick=self.bound.pick)
            if name == "price policy":
                return PricePolicy(self.bound)
            return ArbitraryPolicy(self.layered, self._dice(name))

        return self._once(name, lambda: evaluate(policy()).point)

    def table(self) -> Table:
        """The optimal value of each state that is reached without idling."""
        return self._once("table", lambda: value_table(self.layered).values)

    def explicit(self, point: str) -> ExpPoint:
        """The solution of §3.2."""
        return self._once(
            ("explicit", point), lambda: explicit_solution(self.layered, self.point(point))
        )

    def followed(self, point: str) -> ExpPoint:
        """The exact law of the paper's policy for this variant."""
        return self._once(
            ("law", point), lambda: evaluate(paper_policy(self.layered, self.point(point))).point
        )

    def sampled(self, point: str, runs: int | None) -> tuple[Layered, PolyPoint, Sample, ExpPoint]:
        """Estimates from so many runs, or the paper's M, and the exact law of Policy on them."""

        def build() -> tuple[Layered, PolyPoint, Sample, ExpPoint]:
            lp = self.point(point)
            policy = sampling_policy(self.layered, lp, epsilon="1/10", samples=runs, seed=self.seed)
            return self.layered, lp, policy.sample, evaluate(policy).point

        return self._once(("sampled", point, runs), build)

    def reward(self, point: str, analysis: Analysis) -> Fraction:
        """What the priority policy of an analysis earns within the budget."""
        return self._once(
            ("reward", point, analysis),
            lambda: evaluate(self._policy(point, analysis, "first")).value,
        )

    def timing(self, point: str, analysis: Analysis, ties: Ties) -> Timing:
        """When that policy plays each status."""
        if ties != "first":
            self.timing(point, analysis, "first")  # if that is too large, spare the other rules
        return self._once(
            (point, analysis, ties), lambda: timing(self._policy(point, analysis, ties))
        )

    def tie_rules(self, point: str) -> tuple[Ties, ...]:
        """Every rule on the first point, and on each other one the default and one more."""
        k = self.points.index(point)
        return (TIES[0], TIES[1:][k % (len(TIES) - 1)]) if k else TIES

    def paths(self, point: str, analysis: Analysis, ties: Ties) -> Paths:
        """The law of that policy's whole run."""
        return self._once(
            ("paths", point, analysis, ties),
            lambda: every_path(self._policy(point, analysis, ties)),
        )

    def sampled_paths(self, point: str, analysis: Analysis, ties: Ties) -> Paths:
        """Some of the paths."""
        return self._once(
            ("some paths", point, analysis, ties),
            lambda: some_paths(self._policy(point, analysis, ties), SAMPLED_PATHS, self.seed),
        )

    def _policy(self, point: str, analysis: Analysis, ties: Ties) -> PriorityPolicy:
        return analysed_policy(self.layered, self.point(point), analysis, ties)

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
