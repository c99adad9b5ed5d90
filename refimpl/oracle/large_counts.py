"""Instances in which one or two counts are large, and everything else is small.

Each method takes the size ``n`` of the count that it stretches. A large count shows a bug only if
its last items matter to the answer. So the last arm and the last action are the best, and every
outcome, node and successor is reached by the optimal policy and has a reward of its own.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import TypeVar

from refimpl.model.arms import Arm, BetaBernoulli, Job, Mdp, Transition
from refimpl.model.generate import Maker
from refimpl.model.instance import Instance

Item = TypeVar("Item")

_HALF = Fraction(1, 2)

_CHILDREN_IN_A_TREE = 4
"""With four children to a node, a budget of 7 reaches every node of a tree of a thousand."""


class LargeCounts(Maker):
    """The scope must say whether there is preemption. What is built may lie outside it."""

    def many_jobs(self, n: int) -> Instance:
        """Two of ``n`` jobs fit. The first and the last are best, so a mask must hold both."""
        others = [self._short_job(1, 20) for _ in range(n - 2)]
        first, last = (Job([(1, 1, self.dice(50, 99))], cancel=self.cancel()) for _ in range(2))
        return self.total(2, [first, *others, last])

    def many_processes(self, n: int) -> Instance:
        """The same, with processes that pay once."""
        others = [self._paying_once(self.dice(1, 20)) for _ in range(n - 2)]
        first, last = (self._paying_once(self.dice(50, 99)) for _ in range(2))
        return self.total(2, [first, *others, last])

    def many_beta_arms(self, n: int) -> Instance:
        """The last arm is pulled first, and after a failure the first arm is."""
        return self.total(2, self._beta_arms(n))

    def many_picks(self, n: int) -> Instance:
        """The same arms, with one step to explore."""
        return self.picking(1, self._beta_arms(n))

    def many_items(self, n: int) -> Instance:
        """Jobs of certain sizes, of which all but a few are needed."""
        sizes = [self.dice(1, 2) if self.scope.multi_period else 1 for _ in range(n)]
        jobs = [Job([(size, 1, self.dice(20, 40))], cancel=self._rigid()) for size in sizes]
        return self.total(sum(sizes) - self.dice(1, 3), jobs)

    def copies_of_an_item(self, n: int) -> Instance:
        """Every copy fits, and then a job that pays less does."""
        item = Job([(1, 1, self.dice(21, 40))], cancel=self.cancel(), copies=n)
        return self.total(n + 2, self._in_any_order([item, self._short_job(1, 9)]))

    def copies_of_a_job(self, n: int) -> Instance:
        """Whether the last copy fits depends on the sizes of the others."""
        outcomes = [(1, _HALF, self.dice(1, 9)), (2, _HALF, self.dice(5, 20))]
        return self.total(n + n // 2, [Job(outcomes, cancel=self.cancel(), copies=n)])

    def copies_of_a_risky_job(self, n: int) -> Instance:
        """A copy mostly takes one step, and otherwise overruns, so its mean size says little."""
        outcomes = [(1, 1 - Fraction(1, n), self.dice(1, 9)), (n * n, Fraction(1, n), 1)]
        return self.total(n, [Job(outcomes, cancel=self._rigid(), copies=n)])

    def copies_of_a_process(self, n: int) -> Instance:
        """Every copy is played once."""
        return self.total(n + 1, [self._paying_once(self.dice(1, 20), copies=n)])

    def copies_of_a_beta_arm(self, n: int) -> Instance:
        """A failure makes a fresh copy the best, so after failures only, every copy is tried."""
        return self.total(n, [BetaBernoulli(self.dice(1, 2), self.dice(1, 3), copies=n)])

    def many_sizes(self, n: int) -> Instance:
        """A job with every size up to ``n``, in any order, which pays for running to its end."""
        sizes = self._in_any_order(range(1, n + 1))
        rewards = (2 * size + self.dice(0, 9) for size in sizes)
        job = Job(zip(sizes, self.chances(n), rewards, strict=True), cancel=self.cancel())
        return self.total(n + self.dice(0, 1), self._in_any_order([job, self._short_job(1, 3)]))

    def many_outcomes(self, n: int) -> Instance:
        """Two jobs, whose ``n`` outcomes each share a few sizes."""

        def job() -> Job:
            outcomes = [(self.dice(1, 4), p, self.dice(0, 99)) for p in self.chances(n)]
            return Job(outcomes, cancel=self.cancel())

        return self.total(self.dice(4, 6), [job(), job()])

    def tree_of_nodes(self, n: int) -> Instance:
        """Every node is reached within a few steps, and its leaves lead back into the tree."""
        nodes = {}
        for k in range(n):
            children = range(_CHILDREN_IN_A_TREE * k + 1, min(_CHILDREN_IN_A_TREE * (k + 1) + 1, n))
            nodes[f"n{k}"] = {"x": self._leading_to(children or [self.dice(0, k)])}
        return self._beside_a_rival(n.bit_length() // 2 + 2, nodes)

    def line_of_nodes(self, n: int) -> Instance:
        """The nodes follow one another, so the last is at the depth ``n`` − 1. A few can fail."""
        risky = {self.dice(0, n - 2) for _ in range(3)}
        nodes = {
            f"n{k}": {"x": self._leading_to([k + 1, n - 1] if k in risky else [k + 1])}
            for k in range(n - 1)
        }
        return self._beside_a_rival(n, nodes | {f"n{n - 1}": {}})

    def many_actions(self, n: int) -> Instance:
        """Two nodes have ``n`` actions each, of which the last pays most."""

        def actions(successors: Sequence[int]) -> dict[str, list[Transition]]:
            listed = {f"a{k}": self._leading_to(successors) for k in range(n - 1)}
            return listed | {f"a{n - 1}": self._leading_to(successors, least=60)}

        return self._beside_a_rival(3, {"n0": actions([1, 2]), "n1": actions([2]), "n2": {}})

    def many_successors(self, n: int) -> Instance:
        """One action leads to each of ``n`` nodes, which pay differently."""
        leaves = {f"n{k}": {"x": self._leading_to([n + 1])} for k in range(1, n + 1)}
        root = {"x": self._leading_to(self._in_any_order(range(1, n + 1)))}
        return self._beside_a_rival(3, {"n0": root, **leaves, f"n{n + 1}": {}})

    def many_transitions(self, n: int) -> Instance:
        """Each action has ``n`` transitions to the same few nodes."""
        nodes = {
            f"n{k}": {"x": self._leading_to([self.dice(0, 1) for _ in range(n)], times=[1, 1, 2])}
            for k in range(2)
        }
        return self._beside_a_rival(4, nodes)

    def long_jobs(self, n: int) -> Instance:
        """Four jobs in a budget of ``n``. One pair of sizes just fits, and one just fails to."""
        sizes = [[self.dice(1, 2 * n // 3) for _ in range(3)] for _ in range(4)]
        sizes[3][:2] = n - sizes[0][0], n - sizes[1][0] + 1
        return self.total(n, [self._job_of_sizes(own, self._rigid()) for own in sizes])

    def sizes_a_power_apart(self, n: int) -> Instance:
        """Two sizes of a job differ by a power of two, so a short key confuses what follows."""
        power, short = _just_past_a_power(n) - 1, self.dice(1, 2)
        sizes = [[short, short + power], [1, n - short], [2, n - short - 2]]
        return self.total(n, [self._job_of_sizes(own, self._rigid()) for own in sizes])

    def one_long_job(self, n: int) -> Instance:
        """It takes nearly all of a budget of ``n``, or else just too long."""
        job = self._job_of_sizes([n - self.dice(0, 2), n + self.dice(1, 3)], self._rigid())
        return self.total(n, [job])

    def long_cancellable_jobs(self, n: int) -> Instance:
        """Two jobs that end early or drag on, in a budget of ``n``."""
        sizes = ([self.dice(1, n // 3), self.dice(n // 3, n), self.dice(n // 2, n)] for _ in "ab")
        return self.total(n, [self._job_of_sizes(own, True) for own in sizes])

    def short_jobs_in_a_long_budget(self, n: int) -> Instance:
        """The layered graph stays small, so the tasks on it can be asked at late times."""
        return self.total(n, [self._short_job(1, 9) for _ in range(2)])

    def one_long_process(self, n: int) -> Instance:
        """A process that never finishes, so that each of its nodes is met at every time."""
        return self.total(n, [self._cycling()])

    def two_long_processes(self, n: int) -> Instance:
        """Two processes that never finish."""
        return self.total(n, [self._cycling(), self._cycling()])

    def one_long_beta_arm(self, n: int) -> Instance:
        """One arm is pulled ``n`` times."""
        return self.total(n, [self._beta_arm()])

    def two_long_beta_arms(self, n: int) -> Instance:
        """Two arms share ``n`` pulls."""
        return self.total(n, [self._beta_arm(), self._beta_arm()])

    def long_exploration(self, n: int) -> Instance:
        """Two Beta arms are explored for ``n`` steps."""
        return self.picking(n, [self._beta_arm(), self._beta_arm()])

    def long_search_for_a_node(self, n: int) -> Instance:
        """Each of ``n`` steps may find the node that is worth most."""
        found = Fraction(1, self.dice(3, 4))
        nodes = {"a": {"x": [Transition("a", 1 - found), Transition("b", found)]}, "b": {}}
        return self.picking(n, [Mdp("a", nodes, values={"a": self.dice(0, 3), "b": 9})])

    def long_transitions(self, n: int) -> Instance:
        """Two processes whose transitions take up to ``n`` steps."""
        times = [n, n, self.dice(n // 2, n), self.dice(n // 2, n)]
        return self.total(2 * n + self.dice(0, n), [self._cycling(times), self._cycling(times)])

    def long_lists_of_rewards(self, n: int) -> Instance:
        """A transition pays on each of its ``n`` steps, and the budget cuts its second turn."""
        paid = [self.dice(0, 9) for _ in range(n)]
        nodes = {"n0": {"x": [Transition("n0", _HALF, n, paid), Transition("n1", _HALF, 2, 9)]}}
        nodes["n1"] = {"x": [Transition("n0", 1, n, paid[::-1])]}
        return self._beside_a_rival(2 * n - 1, nodes)

    def long_pulls(self, n: int) -> Instance:
        """Two Beta arms, whose pulls take up to ``n`` steps."""
        arms = [self._beta_arm(n), self._beta_arm(self.dice(n // 2, n))]
        return self.total(3 * n - 1, arms)

    def overlong_job(self, n: int) -> Instance:
        """A size just above a power of two never fits, unless it wraps round in a narrow type."""
        outcomes = [(_just_past_a_power(n), _HALF, 99), (1, _HALF, self.dice(1, 9))]
        return self.total(4, [Job(outcomes, cancel=self.cancel()), self._short_job(1, 9)])

    def overlong_transition(self, n: int) -> Instance:
        """The same for a process."""
        overlong = Transition("n0", _HALF, _just_past_a_power(n), 99)
        return self._beside_a_rival(4, {"n0": {"x": [overlong, Transition("n0", _HALF, 1, 30)]}})

    def long_names(self, n: int) -> Instance:
        """The names of nodes, and those of actions, differ only in their ``n``-th character."""
        first, second, last = (("the same words " * n)[: n - 1] + letter for letter in "abc")
        nodes = {
            first: {
                first: [Transition(second, 1, 1, self.dice(1, 9))],
                second: [Transition(last, 1, 1, self.dice(10, 19))],
            },
            second: {first: [Transition(last, 1, 1, self.dice(30, 60))]},
            last: {},
        }
        return self.total(3, [Mdp(first, nodes), self._paying_once(self.dice(1, 9))])

    def total(self, budget: int, arms: Sequence[Arm]) -> Instance:
        """An instance whose objective is the total reward."""
        return Instance(budget, self.either(self.scope.preemption), arms)

    def picking(self, budget: int, arms: Sequence[Arm]) -> Instance:
        """An instance whose objective is pick-best."""
        return Instance(budget, self.either(self.scope.preemption), arms, "pick-best")

    def _rigid(self) -> bool:
        """A job's ``cancel``: false unless the scope needs it, since that keeps the states few."""
        return bool(self.scope.cancel or not self.scope.multi_period)

    def _in_any_order(self, items: Sequence[Item]) -> list[Item]:
        left = list(items)
        return [left.pop(self.dice(0, len(left) - 1)) for _ in items]

    def _short_job(self, least: int, most: int) -> Job:
        sizes = [1, 2] if self.scope.multi_period or self.scope.cancel is not False else [1, 1]
        outcomes = zip(sizes, self.chances(2), (self.dice(least, most) for _ in sizes), strict=True)
        return Job(outcomes, cancel=self.cancel())

    def _job_of_sizes(self, sizes: Sequence[int], cancel: bool) -> Job:
        rewards = (self.dice(10, 99) for _ in sizes)
        return Job(zip(sizes, self.chances(len(sizes)), rewards, strict=True), cancel=cancel)

    def _beta_arm(self, time: int = 1) -> BetaBernoulli:
        return BetaBernoulli(self.dice(1, 3), self.dice(1, 3), time=time)

    def _beta_arms(self, count: int) -> list[Arm]:
        others = [BetaBernoulli(self.dice(1, 2), self.dice(4, 20)) for _ in range(count - 2)]
        return [BetaBernoulli(self.dice(6, 7), 5), *others, BetaBernoulli(2, 1)]

    def _paying_once(self, reward: int, copies: int = 1) -> Mdp:
        nodes = {"a": {"x": [Transition("b", 1, 1, reward)]}, "b": {}}
        return Mdp("a", nodes, copies=copies)

    def _leading_to(
        self, successors: Sequence[int], least: int = 10, times: Sequence[int] = (1,)
    ) -> list[Transition]:
        """An action whose transitions each pay from ``least`` to 40 more."""
        return [
            Transition(f"n{k}", p, self.time(times), self.dice(least, least + 40))
            for k, p in zip(successors, self.chances(len(successors)), strict=True)
        ]

    def _beside_a_rival(
        self, budget: int, nodes: dict[str, dict[str, list[Transition]]]
    ) -> Instance:
        """A process from the node n0, beside one that pays less than any of its plays."""
        arms = [Mdp("n0", nodes), self._paying_once(self.dice(1, 9))]
        return self.total(budget, self._in_any_order(arms))

    def _cycling(self, times: Sequence[int] = (1, 1, 2)) -> Mdp:
        """Its probabilities are halves, which keeps exact values short. Tenths are not floats."""

        def action() -> list[Transition]:
            return [
                Transition(to, _HALF, self.time(times), Fraction(self.dice(1, 99), 10))
                for to in "ab"
            ]

        return Mdp("a", {"a": {"x": action(), "y": action()}, "b": {"x": action()}})


def _just_past_a_power(n: int) -> int:
    """One more than the largest power of two below ``n``."""
    return (1 << (n - 1).bit_length() - 1) + 1
