"""The layered instance and the point of PolyLP that come with a request."""

from collections import defaultdict, namedtuple
from fractions import Fraction

from tests.solvers.base import Solver

Action = namedtuple("Action", "reward to")
"""An action's mean reward, and a dictionary from each next node to its probability."""

Node = namedtuple("Node", "arm depth bridge actions")
"""A node of the layered instance. Its actions are a dictionary from names to Actions."""

Status = namedtuple("Status", "node action time")
"""What one x of the LP is the probability of."""


class LayeredSolver(Solver):
    """A solver that works from the layered instance."""

    def read(self, layered):
        """Store the rules and the nodes of the layered instance."""
        self.spend(len(layered["nodes"]))
        self.budget = layered["budget"]
        self.preemption = layered["preemption"]
        self.roots = layered["roots"]
        self.nodes = [
            Node(node["arm"], node["depth"], node["bridge"], self.read_actions(node["actions"]))
            for node in layered["nodes"]
        ]

    def read_actions(self, written):
        """Read the actions of one node."""
        return {
            name: Action(self.reward(action["reward"]), self.read_transitions(action["to"]))
            for name, action in written.items()
        }

    def read_transitions(self, written):
        """Read where one action leads."""
        self.spend(len(written))
        to = {}
        for each in written:
            if prob := self.probability(each["prob"]):
                to[each["node"]] = to.get(each["node"], 0) + prob
        return to

    def read_point(self, solution):
        """Store x by status and by (node, time), and the flow that it sends into each node."""
        self.x = {}
        self.played = defaultdict(dict)
        self.arrived = defaultdict(Fraction)
        for entry in solution:
            if value := self.number(entry["value"]):
                status = Status(entry["node"], entry["action"], entry["time"])
                self.x[status] = self.played[status.node, status.time][status.action] = value
                for node, prob in self.transitions(status.node, status.action).items():
                    self.arrived[node, status.time + 1] += value * prob
                    self.spend_on(self.arrived[node, status.time + 1])

    def transitions(self, node, action):
        """Return the probability of each node that an action can lead to."""
        return self.nodes[node].actions[action].to

    def bridge_action(self, node):
        """Return the name of the one action of a bridge."""
        return next(iter(self.nodes[node].actions))

    def must_be_played(self, node):
        """Say whether an arm on this node has to be played in the next step."""
        return self.nodes[node].bridge and bool(self.nodes[node].actions)

    def total_played(self, node, time):
        """Return the paper's x_{u,t}, the sum of x over a node's actions."""
        return sum(self.played[node, time].values())

    def action_probabilities(self, node, time):
        """Return the probability of each action in step 2a of the half policy."""
        total = self.total_played(node, time)
        return {action: x / total for action, x in self.played[node, time].items()}

    def stay_probability(self, node, time):
        """Return the probability x/s that the half policy keeps its arm in step 2b."""
        total = self.total_played(node, time)
        return total / self.arrived[node, time] if total else 0
