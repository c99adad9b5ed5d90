"""The three types of arm, read from an instance into one form.

A *kind* is the position of an entry in the instance's list of arms, and stands for all its copies.
A *move* is one action on one node, given as the list of its outcomes.
"""

from collections import namedtuple
from fractions import Fraction

from tests.solvers.base import Solver

Outcome = namedtuple("Outcome", "prob time rewards to")
"""One way in which a move turns out. The rewards are those of its last steps, one for each."""

DONE = -1
"""The node of a job that has ended. A job's other nodes are the numbers of steps it has run."""


class InstanceSolver(Solver):
    """A solver that works from the instance, and not from its layered form."""

    def read(self, instance):
        """Store the rules and the arms of the instance."""
        self.budget = instance["budget"]
        self.preemption = instance["preemption"]
        self.pick_best = instance.get("objective") == "pick-best"
        self.arms = instance["arms"]
        self.copies = self.read_copies()
        self.known_moves = {}

    def read_copies(self):
        """Return the number of arms of each kind."""
        return tuple(arm.get("copies", 1) for arm in self.arms)

    def root(self, kind):
        """Return the node on which an arm starts. A Beta arm's is (successes, failures)."""
        arm = self.arms[kind]
        return {"job": 0, "beta-bernoulli": (0, 0), "mdp": arm.get("root")}[arm["type"]]

    def moves(self, kind, node):
        """Return the moves from a node, without their impossible outcomes."""
        if (kind, node) not in self.known_moves:
            arm = self.arms[kind]
            list_moves = {
                "job": self.job_moves,
                "beta-bernoulli": self.beta_moves,
                "mdp": self.mdp_moves,
            }[arm["type"]]
            moves = [[each for each in move if each.prob] for move in list_moves(arm, node)]
            self.spend(2 + 3 * sum(map(len, moves)))
            self.known_moves[kind, node] = [move for move in moves if move]
        return self.known_moves[kind, node]

    def job_outcomes(self, arm):
        """Return the outcomes of a job that is run from its start to its end."""
        self.spend(2 * len(arm["outcomes"]))
        return [
            Outcome(self.probability(o["prob"]), o["size"], (self.reward(o["reward"]),), DONE)
            for o in arm["outcomes"]
        ]

    def job_moves(self, arm, ran):
        """Return the move that runs a job until the next decision, given that it has not ended."""
        if ran == DONE:
            return []
        possible = [each for each in self.job_outcomes(arm) if each.prob and each.time > ran]
        if not possible or not arm["cancel"]:
            return [possible]
        stop = self.next_decision(ran, min(each.time for each in possible))
        alive = sum(each.prob for each in possible)
        move = [
            each._replace(prob=each.prob / alive, time=stop - ran)
            for each in possible
            if each.time == stop
        ]
        return [[*move, Outcome(Fraction(1) - sum(e.prob for e in move), stop - ran, (), stop)]]

    def next_decision(self, ran, next_size):
        """Return the age at which a cancellable job may next be left.

        Nothing is learnt between two possible sizes, so an optimal policy need not stop there.
        """
        return next_size

    def posterior_mean(self, arm, node):
        """Return the probability that a Beta arm's next pull succeeds."""
        successes, failures = node
        alpha, beta = self.number(arm["alpha"]), self.number(arm["beta"])
        return (alpha + successes) / (alpha + beta + successes + failures)

    def beta_moves(self, arm, node):
        """Return the one move of a Beta arm, its pull."""
        successes, failures = node
        mean, time = self.posterior_mean(arm, node), arm.get("time", 1)
        success = Outcome(mean, time, (1,), (successes + 1, failures))
        return [[success, Outcome(1 - mean, time, (), (successes, failures + 1))]]

    def mdp_moves(self, arm, node):
        """Return a move for each action of a process's node."""
        return [list(map(self.mdp_outcome, action)) for action in arm["nodes"][node].values()]

    def mdp_outcome(self, written):
        """Read one outcome of a process's action."""
        rewards = written["reward"] if isinstance(written["reward"], list) else [written["reward"]]
        self.spend(len(rewards) / 2)
        prob = self.probability(written["prob"])
        return Outcome(prob, written["time"], tuple(map(self.reward, rewards)), written["to"])

    def earned(self, outcome, steps_left):
        """Return the part of an outcome's rewards that is paid within the budget."""
        steps_lost = max(outcome.time - steps_left, 0)
        return sum(outcome.rewards[: max(len(outcome.rewards) - steps_lost, 0)])

    def expected_reward(self, move, steps_left):
        """Return the mean of what a move pays within the budget."""
        self.spend(sum(1 + len(each.rewards) for each in move) / 3)
        return sum(each.prob * self.earned(each, steps_left) for each in move)

    def pick_value(self, kind, node):
        """Return what picking an arm on this node is worth under pick-best."""
        arm = self.arms[kind]
        if arm["type"] == "beta-bernoulli":
            return self.posterior_mean(arm, node)
        return self.reward(arm.get("values", {}).get(node, 0))
