"""Wrong solvers for the task `start_probabilities`."""

from fractions import Fraction

from tests.solvers.documents import beta_arm, finished, instance, job
from tests.solvers.start_probabilities import StartProbabilities


class AssumesIndependence(StartProbabilities):
    """The probability f is computed as a product, as if having no current arm were independent of
    this arm being on its root."""

    def free_probability(self, states, arm):
        self.spend(2 * len(states))
        idle = sum(prob for (_, current), prob in states.items() if current is None)
        taken = sum(prob for (started, _), prob in states.items() if started & self.bit(arm))
        return idle * (1 - taken)

    @staticmethod
    def witness():
        others = job((1, "1/2", 9), (5, "1/2", 6), copies=3)
        return instance(5, job((1, "1/2", 1), (3, "1/2", 6)), others)


class UnionBoundForF(StartProbabilities):
    """The union bound of the feasibility proof is used for f itself, so a run in which this arm is
    the current one is subtracted twice."""

    def free_probability(self, states, arm):
        self.spend(2 * len(states))
        busy = sum(prob for (_, current), prob in states.items() if current is not None)
        taken = sum(prob for (started, _), prob in states.items() if started & self.bit(arm))
        return 1 - busy - taken

    @staticmethod
    def witness():
        others = job((1, "1/2", 4), (5, "1/2", 1), copies=2)
        return instance(7, job((2, "1/2", 5), (3, "1/2", 6)), others)


class NeverLeavesEarly(StartProbabilities):
    """In step 2b the current arm is kept whenever x is positive, and not with probability x/s."""

    def stay_probability(self, node, time):
        return 1 if self.total_played(node, time) else 0

    @staticmethod
    def witness():
        return instance(10, beta_arm(copies=4))


class ShiftWrapsAtThirtyTwo(StartProbabilities):
    """The mask is built with a 32-bit shift, whose count wraps around, so arms 0 and 32 share a
    bit."""

    def bit(self, arm):
        return 1 << (arm % 32)

    @staticmethod
    def witness():
        short = job((1, 1, 1), copies=3)
        return instance(10, short, finished(29), short)


class PrunesUnlikelyStates(StartProbabilities):
    """A contribution below 1e-12 to a state's probability is dropped to keep the states few, but
    the answer is still offered as exact."""

    def add(self, states, state, prob):
        super().add(states, state, prob if prob >= Fraction(1, 10**12) else 0)

    @staticmethod
    def witness():
        rare = job((1, f"1/{10**13}", 1), (2, f"{10**13 - 1}/{10**13}", 1), copies=4)
        return instance(6, rare)


class SixtyFourBitReply(StartProbabilities):
    """A start probability is converted to the nearest fraction whose terms fit into 64 bits."""

    def start_probability(self, states, arm, time):
        return super().start_probability(states, arm, time).limit_denominator(2**63 - 1)

    @staticmethod
    def witness():
        rare, usual = f"1/{10**20}", f"{10**20 - 1}/{10**20}"
        return instance(13, job((1, rare, 1), (2, usual, 2), copies=3))
