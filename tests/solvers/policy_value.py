"""A right solver for the task `policy_value`, which carries the state's distribution forward."""

from collections import defaultdict
from fractions import Fraction

from tests.solvers.layered import LayeredSolver

ARMS_PER_UNIT = 20
"""Building a joint node costs one more unit of work for every this many arms."""


class PolicyValue(LayeredSolver):
    """Computes the expected reward of a policy that is given as a table."""

    task = "policy_value"

    def solve(self, request):
        self.read(request["layered"])
        self.spend(len(request["policy"]))
        self.table = {
            self.key(tuple(row["nodes"]), row["time"]): row["plays"] for row in request["policy"]
        }
        states, total = {tuple(self.roots): Fraction(1)}, Fraction(0)
        for time in range(1, self.budget + 1):
            states, reward = self.step(states, time)
            total += reward
            self.spend_on(total)
        return total

    def key(self, joint, time):
        """Return the key of a state in the policy's table."""
        return joint, time

    def step(self, states, time):
        """Return the distribution of the joint node after one step, and the step's mean reward."""
        after, reward = defaultdict(Fraction), 0
        for joint, prob in states.items():
            plays = self.plays(joint, time)
            for arm, name, share in plays:
                action = self.nodes[joint[arm]].actions[name]
                reward += prob * share * action.reward
                self.spend_on(reward)
                others = self.left_alone(joint)
                for node, chance in action.to.items():
                    moved = (*others[:arm], node, *others[arm + 1 :])
                    self.add(after, moved, prob * share * chance)
            self.add(after, self.after_no_play(joint), prob * (1 - sum(p for *_, p in plays)))
        return after, reward

    def plays(self, joint, time):
        """Return the policy's plays in a state, as (arm, action, probability) triples."""
        for arm, node in enumerate(joint):
            if node is not None and self.must_be_played(node):
                return [(arm, self.bridge_action(node), 1)]
        return self.read_plays(joint, self.table.get(self.key(joint, time), []))

    def read_plays(self, joint, written):
        """Read one row of the table, leaving out any play that this joint node does not allow."""
        return [
            (play["arm"], play["action"], self.number(play["prob"]))
            for play in written
            if joint[play["arm"]] is not None
            and play["action"] in self.nodes[joint[play["arm"]]].actions
        ]

    def left_alone(self, joint):
        """Return what becomes of each arm if it is not played. An abandoned arm's node is None."""
        if self.preemption:
            return joint
        return tuple(u if u == root else None for u, root in zip(joint, self.roots, strict=True))

    def after_no_play(self, joint):
        """Return the joint node after a step in which no arm is played."""
        return self.left_alone(joint)

    def add(self, states, joint, prob):
        """Add probability to a joint node of a distribution."""
        self.spend(1 + len(joint) / ARMS_PER_UNIT)
        if prob:
            states[joint] += prob
            self.spend_on(states[joint])
