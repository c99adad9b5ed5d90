"""The ratios that can be searched for. Each is exact."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from checks.lps import exp_lp
from refimpl.answers.bound import Bound, bound
from refimpl.answers.checking import Proposal
from refimpl.answers.optimum import optimum
from refimpl.errors import require, require_ordered
from refimpl.model.instance import Instance
from refimpl.paper.reductions import checked_reduction
from refimpl.paper.which_policy import paper_policy
from refimpl.policies import Policy, PricePolicy, evaluate, lookahead_policy

ROUNDS = 3
"""How far ``lookahead-gap`` looks. Without a limit, it would find the optimum of such instances."""


class Target(NamedTuple):
    """``measure`` gives the values named ``top`` and ``bottom``. A ``sign`` of 1 minimises."""

    top: str
    bottom: str
    sign: int
    measure: Callable[[Instance], tuple[Fraction, Fraction]]

    def ratio(self, instance: Instance) -> Fraction:
        """The ratio, or 1 where nothing can be earned."""
        top, bottom = self.measure(instance)
        lower, upper = (top, bottom) if self.sign == 1 else (bottom, top)
        require_ordered(lower, upper, "the ratio")
        return top / bottom if bottom else Fraction(1)


def _over_bound(
    value: Callable[[Bound], Fraction],
) -> Callable[[Instance], tuple[Fraction, Fraction]]:
    def measure(instance: Instance) -> tuple[Fraction, Fraction]:
        lp = bound(instance)
        return value(lp), lp.value

    return measure


def _earned(lp: Bound, policy: Policy[Any]) -> Fraction:
    """A policy's value, once its law is found feasible on the checker's own reduction."""
    law = evaluate(policy)
    require(exp_lp.feasible(checked_reduction(lp.instance, lp.pick), law.point), "the policy's law")
    return law.value


def _looking_ahead(instance: Instance) -> tuple[Fraction, Fraction]:
    found = lookahead_policy(lp := bound(instance), rounds=ROUNDS).found
    Proposal(instance, found, found, lp).confirm(True)
    return found.value, optimum(instance, check=True).value


def _with_and_without(instance: Instance) -> tuple[Fraction, Fraction]:
    pausing, plain = (optimum(replace(instance, preemption=p), check=True) for p in (True, False))
    return pausing.value, plain.value


TARGETS = {
    "lp-gap": Target(
        "optimum", "lp_bound", 1, _over_bound(lambda lp: optimum(lp.instance, check=True).value)
    ),
    "policy-gap": Target(
        "policy",
        "lp_bound",
        1,
        _over_bound(lambda lp: _earned(lp, paper_policy(lp.layered, lp.point))),
    ),
    "price-gap": Target(
        "policy", "lp_bound", 1, _over_bound(lambda lp: _earned(lp, PricePolicy(lp)))
    ),
    "lookahead-gap": Target("policy", "optimum", 1, _looking_ahead),
    "preemption-gain": Target("optimum", "optimum_without_preemption", -1, _with_and_without),
}
