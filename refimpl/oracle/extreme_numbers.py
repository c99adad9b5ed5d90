"""Instances whose rewards, priors or probabilities are very large, very small or very long.

Each method takes the size ``n`` of the magnitude that it stretches. Most change the numbers of a
*base*: a small instance, which half of the time has a count that is stretched a little too.
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from math import floor

from refimpl.model.arms import Arm, BetaBernoulli, Job, Mdp, Transition
from refimpl.model.instance import Instance
from refimpl.oracle.dimensions import rewards
from refimpl.oracle.large_counts import LargeCounts
from refimpl.oracle.rewriting import Branches, in_proportion, with_distributions, with_rewards

_FAMILIES_WITH_REWARDS = ("jobs", "cancelling", "pausing", "branching", "revisiting")
"""The families of small instances in which several arms have rewards and probabilities."""


class ExtremeNumbers(LargeCounts):
    """As with its base class, what is built may lie outside the scope."""

    def large_rewards(self, n: int) -> Instance:
        """Rewards go up to ``n``, in every arm or in just one. Their low digits are random."""
        base = self._base()
        top, only = max(rewards(base)) or 1, self.dice(-len(base.arms), len(base.arms) - 1)

        def enlarged(reward: Fraction) -> Fraction:
            return Fraction(self._nearly(floor(reward * n / top)))

        arms = (
            with_rewards(arm, enlarged) if only < 0 or only == k else arm
            for k, arm in enumerate(base.arms)
        )
        return replace(base, arms=tuple(arms))

    def tiny_rewards(self, n: int) -> Instance:
        """Every reward is a small multiple of 1/``n``."""
        return self._changed(lambda arm: with_rewards(arm, lambda r: Fraction(floor(r), n)))

    def close_rewards(self, n: int) -> Instance:
        """Two of four arms fit, and their rewards differ by multiples of 1/``n``."""
        paid = [1 + Fraction(k, n) for k in self._in_any_order(range(4))]
        if "job" in self.scope.arms:
            return self.total(2, [Job([(1, 1, reward)], cancel=self.cancel()) for reward in paid])
        return self.total(2, [Mdp.chain("a", {"a": [("b", 1, 1, r)], "b": []}) for r in paid])

    def long_probabilities(self, n: int) -> Instance:
        """Each distribution has a denominator of its own, near ``n``."""

        def lengthened(branches: Branches) -> Branches:
            total = max(self._nearly(n), 2 * len(branches))
            weights = [self.dice(1, total // len(branches)) for _ in branches[1:]]
            return in_proportion(branches, [total - sum(weights), *weights])

        return self._changed(lambda arm: with_distributions(arm, lengthened))

    def rare_outcome(self, n: int) -> Instance:
        """A job's longest outcome has the probability 1/``n``, and mostly pays to make up."""
        rare, prize = Fraction(1, n), self._prize(n)
        outcomes = [(1, 1 - rare, self.dice(1, 3)), (self.dice(1, 3), rare, prize)]
        return self.total(4, [Job(outcomes, cancel=self.cancel()), self._short_job(1, 9)])

    def rare_node(self, n: int) -> Instance:
        """A node is reached with the probability 1/``n``, and its own play mostly makes up."""
        rare = Fraction(1, n)
        nodes = {
            "n0": {"x": [Transition("n0", 1 - rare, 1, 10), Transition("n1", rare)]},
            "n1": {"x": [Transition("n2", 1, 1, self._prize(n))]},
            "n2": {},
        }
        return self._beside_a_rival(3, nodes)

    def strong_priors(self, n: int) -> Instance:
        """One arm is well known, with both parameters near ``n``, and the other is not known."""
        known = BetaBernoulli(self._nearly(n), n * self.dice(7, 9) // 10)
        return self._of_beta_arms([known, BetaBernoulli(1, 1)])

    def lopsided_priors(self, n: int) -> Instance:
        """Both arms nearly always fail, or both nearly always succeed."""
        order = self.pick([1, -1])
        priors = ((self.dice(1, 3), self._nearly(n))[::order] for _ in range(2))
        return self._of_beta_arms([BetaBernoulli(*prior) for prior in priors])

    def weak_priors(self, n: int) -> Instance:
        """The parameters are near 1/``n``, so that one pull tells nearly everything."""
        priors = ([Fraction(self.dice(1, 3), n) for _ in "ab"] for _ in range(2))
        return self._of_beta_arms([BetaBernoulli(*prior) for prior in priors])

    def _base(self) -> Instance:
        """A small instance with rewards, which is within the scope if we know of one."""
        usual = [name for name in _FAMILIES_WITH_REWARDS if name in self.scope.families()]
        if usual and self.dice(0, 1):
            return self.instance(self.pick(usual))
        stretched = [self.many_jobs, self.many_sizes, self.tree_of_nodes, self.two_long_processes]
        built = [build(self.dice(5, 9)) for build in (*stretched, self.long_search_for_a_node)]
        return self.pick([each for each in built if self.scope.admits(each)] or built)

    def _changed(self, change: Callable[[Arm], Arm]) -> Instance:
        base = self._base()
        return replace(base, arms=tuple(map(change, base.arms)))

    def _nearly(self, n: int) -> int:
        """A number up to a tenth below ``n``."""
        return n - self.dice(0, n // 10)

    def _prize(self, n: int) -> int:
        """Mostly so large that an event of probability 1/``n`` shows even within a tolerance."""
        return self._nearly(n) if self.dice(0, 3) else self.dice(10, 99)

    def _of_beta_arms(self, arms: list[Arm]) -> Instance:
        is_total = self.pick(self.scope.objectives) == "total-reward"
        return (self.total if is_total else self.picking)(3, self._in_any_order(arms))
