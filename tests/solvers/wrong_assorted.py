"""Wrong solvers for all seven tasks, with bugs that a port written for speed might have.

The first five take an unsound shortcut. The last five are right only up to some count or magnitude.
"""

from collections import Counter
from math import ceil

from tests.solvers.documents import beta_arm, chain, instance, job, process, to
from tests.solvers.flow_decomposition import FlowDecomposition
from tests.solvers.lp_bound import LpBound
from tests.solvers.lp_solution import LpSolution
from tests.solvers.optimum import Optimum
from tests.solvers.policy_runs import PolicyRuns, with_remainder
from tests.solvers.policy_value import PolicyValue
from tests.solvers.start_probabilities import StartProbabilities


class SamePosteriorSameArm(Optimum):
    """The memo's key treats Beta arms with the same posterior as interchangeable, even if their
    pulls take different numbers of steps."""

    def key(self, state):
        arms = Counter(self.signature(kind, node) for kind, node in state.started)
        for kind, count in enumerate(state.fresh):
            if count:
                arms[self.signature(kind, None)] += count
        return state.steps_left, frozenset(arms.items())

    def signature(self, kind, node):
        """Return what stands for one arm in the key. The node of an unplayed arm is None."""
        arm = self.arms[kind]
        if arm["type"] != "beta-bernoulli":
            return kind, node
        successes, failures = node or (0, 0)
        alpha, beta = self.number(arm["alpha"]), self.number(arm["beta"])
        return alpha + successes, beta + failures, node is None

    @staticmethod
    def witness():
        return instance(6, beta_arm(), beta_arm(time=2), preemption=True)


class CopiesThatFitOnAverage(LpBound):
    """A job that cannot be cancelled keeps only as many copies as fill the budget at its mean size.
    The LP can start more, because the steps that overrun the budget cost nothing."""

    def read_copies(self):
        copies = list(super().read_copies())
        for kind, arm in enumerate(self.arms):
            if arm["type"] == "job" and not arm["cancel"]:
                mean_size = sum(each.prob * each.time for each in self.job_outcomes(arm))
                copies[kind] = min(copies[kind], ceil(self.budget / mean_size))
        return tuple(copies)

    @staticmethod
    def witness():
        return instance(4, job((1, "3/4", 1), (20, "1/4", 1), copies=4))


class PrunesWorthlessNodes(LpSolution):
    """A node from which no reward can be reached gets no variables, even if it is a bridge, which
    has to be played and so takes up a step."""

    def read(self, layered):
        super().read(layered)
        self.useful = set()
        for number, node in sorted(enumerate(self.nodes), key=lambda pair: -pair[1].depth):
            if any(a.reward or not self.useful.isdisjoint(a.to) for a in node.actions.values()):
                self.useful.add(number)

    def plays(self, node, time):
        return super().plays(node, time) if node in self.useful else []

    @staticmethod
    def witness():
        return instance(4, job((1, "1/2", 3), (3, "1/2", 0), copies=3))


class SuccessorsCachedByNode(StartProbabilities):
    """The distribution of the next node is computed once for each node and reused at later times,
    although the choices of step 2 depend on the time."""

    def read(self, layered):
        super().read(layered)
        self.known_successors = {}

    def successors(self, current, time):
        if current not in self.known_successors:
            self.known_successors[current] = super().successors(current, time)
        return self.known_successors[current]

    @staticmethod
    def witness():
        return instance(8, beta_arm(copies=4))


class FlowsForgetTheAction(PolicyRuns):
    """The priority policy files each q under its source's node and time without the action, so the
    flows of two actions that lead to the same node overwrite each other."""

    def priority_runs(self, request):
        self.rows = None
        return super().priority_runs(request)

    def next_statuses(self, status, node):
        if self.must_be_played(node):
            return super().next_statuses(status, node)
        if self.rows is None:
            self.rows = {
                (source.node, source.time, reached): row
                for (source, reached), row in self.flows.items()
            }
        return with_remainder(self.rows.get((status.node, status.time, node), {}))

    @staticmethod
    def witness():
        careful = [to("good", "1/2", 1), to("bad", "1/2", 1)]
        bold = [to("good", "3/4"), to("bad", "1/4")]
        nodes = {
            "start": {"careful": careful, "bold": bold},
            "good": {"use": [to("start", reward=4)]},
            "bad": {"mend": [to("start")]},
        }
        return instance(6, process(nodes, copies=2), preemption=True)


class CrossProductsOverflow(Optimum):
    """Two values are compared by cross-multiplying in signed 64-bit integers, so the worse move can
    win once a product passes 2**63, although both fractions fit."""

    def better(self, best, candidate):
        old = self.wrapped(best.numerator * candidate.denominator)
        new = self.wrapped(candidate.numerator * best.denominator)
        terms = best.numerator, best.denominator, candidate.numerator, candidate.denominator
        if max(terms) >= 2**63:
            # Fractions that do not fit into machine words take the slow path, which is right.
            return super().better(best, candidate)
        return candidate if new > old else best

    @staticmethod
    def wrapped(product):
        """Return an integer as a signed 64-bit word holds it."""
        return (product + 2**63) % 2**64 - 2**63

    @staticmethod
    def witness():
        return instance(8, beta_arm(101, 100), beta_arm(52, 51), beta_arm(2, 3), preemption=True)


class ThirtyTwoStepRewards(LpBound):
    """A transition's rewards for each step are read into an array of 32, and its later steps pay
    nothing."""

    def mdp_outcome(self, written):
        outcome = super().mdp_outcome(written)
        kept = outcome.rewards[:32]
        return outcome._replace(rewards=kept + (0,) * (len(outcome.rewards) - len(kept)))

    @staticmethod
    def witness():
        return instance(40, chain({"lease": [to("over", reward=[1] * 36, time=36)]}))


class TimesSortedAsText(FlowDecomposition):
    """The statuses are put in order by comparing their times as text, as JavaScript's default sort
    does, so time 10 comes before time 2."""

    def match(self, node, sources, targets):
        sources = sorted(sources, key=lambda status: str(status.time))
        targets = sorted(targets, key=lambda status: str(status.time))
        return super().match(node, sources, targets)

    @staticmethod
    def witness():
        return instance(14, job((2, 1, 1), copies=7), preemption=True)


class HashStandsForTheState(PolicyValue):
    """The table's key is the hash h = 31·h + node, and the states themselves are never compared, so
    two states can share their plays once an arm has more than 31 nodes."""

    def key(self, joint, time):
        hashed = 0
        for node in joint:
            hashed = (31 * hashed + (-1 if node is None else node)) % 2**64
        return hashed, time

    @staticmethod
    def witness():
        wide = {"start": [to(f"b{k}", "1/40", 1) for k in range(40)]}
        wide |= {f"b{k}": [to("over", reward=k)] for k in range(40)}
        return instance(3, chain(wide, copies=2), preemption=True)


class TimeSpillsIntoTheNode(StartProbabilities):
    """The sums x_{u,t} are filed under 128·node + time, so from time 129 on they are added to those
    of the next node."""

    def read_point(self, solution):
        super().read_point(solution)
        self.totals = Counter()
        for (node, _, time), value in self.x.items():
            self.totals[128 * node + time] += value

    def total_played(self, node, time):
        return self.totals[128 * node + time]

    @staticmethod
    def witness():
        return instance(260, job((130, 1, 1), copies=2))
