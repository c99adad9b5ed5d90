"""A policy of the user's own, beside the optimum and the LP bound."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from refimpl.answers.bound import Bound, bound
from refimpl.answers.checking import Proposal
from refimpl.errors import InputError, SizeLimitError, require_ordered
from refimpl.model.instance import Instance
from refimpl.numbers import readable
from refimpl.paper.exact_evaluation import require_policy
from refimpl.paper.policy import HasPolicy
from refimpl.paper.reductions import reduce
from refimpl.policies import FunctionPolicy, LookaheadPolicy, Policy, evaluate, lookahead_policy
from refimpl.policies.function_policy import Rule
from refimpl.text.display import Tabular


@dataclass(frozen=True, repr=False)
class Assessment(Tabular):
    """A policy's exact value beside the optimum (``None`` if too large) and the LP bound."""

    value: Fraction
    optimum: Fraction | None
    lp_bound: Fraction
    checked: bool = False

    @property
    def gap_to_optimum(self) -> Fraction | None:
        """The reward that the policy leaves behind."""
        return None if self.optimum is None else self.optimum - self.value

    @property
    def gap_to_bound(self) -> Fraction:
        """At least as much as any policy could gain over this one."""
        return self.lp_bound - self.value

    def rows(self) -> list[tuple[str, str]]:
        """The result as a table."""
        numbers = {
            "LP bound": self.lp_bound,
            "optimum": self.optimum,
            "policy": self.value,
            "  gap to optimum": self.gap_to_optimum,
            "  gap to LP bound": self.gap_to_bound,
        }
        rows = {name: "too large" if x is None else readable(x) for name, x in numbers.items()}
        rows["optimum"] += "; not checked" * (self.optimum is not None and not self.checked)
        return list(rows.items())


def assess(instance: Instance, policy: Policy[Any] | HasPolicy | Rule) -> Assessment:
    """Evaluate a policy or a plan exactly; or a plain function, as ``FunctionPolicy`` describes."""
    lp = bound(instance)
    if isinstance(policy, Policy | HasPolicy) or not callable(policy):
        value = _value(require_policy(policy), lp)
    else:
        value = evaluate(FunctionPolicy(lp.layered, policy)).value
    require_ordered(value, lp.value, "the assessment")
    try:
        found = lookahead_policy(lp).found
    except SizeLimitError:
        return Assessment(value, None, lp.value)
    require_ordered(value, found.at_most, "the assessment")
    if found.value < found.at_most:
        return Assessment(value, None, lp.value)
    checked = Proposal(instance, found, found, lp).confirm(None)
    return Assessment(value, found.value, lp.value, checked)


def _value(policy: Policy[Any], lp: Bound) -> Fraction:
    """A look-ahead policy knows its value, at sizes where its runs could not be listed."""
    if (
        isinstance(policy, LookaheadPolicy)
        and policy.is_exact
        and _problem(policy.instance) == _problem(lp.instance)
    ):
        return policy.value
    if policy.layered != lp.layered and policy.layered != reduce(lp.instance, pick="chain"):
        raise InputError("the policy was built for another instance")
    return evaluate(policy).value


def _problem(instance: Instance) -> object:
    arms = [(arm.behaviour, members) for arm, members in instance.kinds]
    return instance.budget, instance.preemption, instance.objective, arms
