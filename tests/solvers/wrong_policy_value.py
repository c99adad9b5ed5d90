"""Wrong solvers for the task `policy_value`."""

from fractions import Fraction

from tests.solvers.documents import beta_arm, instance, job, steady
from tests.solvers.policy_value import PolicyValue


class IdlingKeepsTheArm(PolicyValue):
    """Without preemption, an arm is abandoned when another is played, but not in a step with no
    play."""

    def after_no_play(self, joint):
        return joint

    @staticmethod
    def witness():
        return instance(6, beta_arm(copies=3))


class NormalisesThePlays(PolicyValue):
    """The plays of a state are scaled to add up to 1, so the policy idles only if it has none."""

    def read_plays(self, joint, written):
        plays = super().read_plays(joint, written)
        total = sum(prob for *_, prob in plays)
        return [(arm, action, prob / total) for arm, action, prob in plays if prob]

    @staticmethod
    def witness():
        return instance(5, beta_arm(copies=2), preemption=True)


class FinishedIsNotAbandoned(PolicyValue):
    """Without preemption, a finished arm keeps its node instead of becoming null, so the states
    that follow are not found in the policy."""

    def left_alone(self, joint):
        return tuple(
            node if node is not None and not self.nodes[node].actions else left
            for node, left in zip(joint, super().left_alone(joint), strict=True)
        )

    @staticmethod
    def witness():
        return instance(6, job((1, "1/2", 1), (2, "1/2", 3), copies=4))


class NodesInOneByteEach(PolicyValue):
    """The table's key has one byte for each arm's node, so nodes 256 apart share their plays."""

    def key(self, joint, time):
        return tuple(None if node is None else node & 0xFF for node in joint), time

    @staticmethod
    def witness():
        return instance(30, beta_arm(), preemption=True)


class KeyHoldsEightArms(PolicyValue):
    """The table's key is a 64-bit word with room for eight arms, so states that differ only in
    later arms share their plays."""

    def key(self, joint, time):
        return joint[:8], time

    @staticmethod
    def witness():
        return instance(4, job((9, 1, 0)), beta_arm(copies=11), preemption=True)


class DropsUnlikelyStates(PolicyValue):
    """A contribution below 1e-12 to a state's probability is dropped, but the answer is still
    offered as exact."""

    def add(self, states, joint, prob):
        super().add(states, joint, prob if prob >= Fraction(1, 10**12) else 0)

    @staticmethod
    def witness():
        return instance(5, beta_arm(1, 10**13, copies=2), preemption=True)


class FractionsCutShort(PolicyValue):
    """A number is copied into a buffer of 32 bytes, so a longer fraction loses the last digits of
    its denominator, or all of them."""

    def reward(self, written):
        return super().reward(str(written)[:31].rstrip("/"))

    @staticmethod
    def witness():
        return instance(5, steady(f"{10**16 + 1}/{10**16}", copies=2), preemption=True)
