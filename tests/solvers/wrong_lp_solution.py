"""Wrong solvers for the task `lp_solution`."""

from fractions import Fraction
from types import MappingProxyType

from tests.solvers.documents import instance, job, long_shot, steady
from tests.solvers.lp_solution import LpSolution


class BridgeIsAnInequality(LpSolution):
    """A bridge has x ≤ s like any other node, instead of x = s."""

    def may_rest(self, node):
        return True

    @staticmethod
    def witness():
        return instance(2, job((1, "1/2", 2), (3, "1/2", 0), copies=2))


class WaitsAfterTheFirstPlay(LpSolution):
    """Without preemption, an arm may still wait at depth 1, as if depths were counted from 1."""

    def may_wait(self, node):
        return self.preemption or self.nodes[node].depth <= 1

    @staticmethod
    def witness():
        pausable = job((2, "1/2", 8), (4, "1/2", 1), cancel=True)
        return instance(4, pausable, job((2, "1/2", 8), (3, "1/2", 2)))


class OmitsTinyValues(LpSolution):
    """An x below 1e-9 is reported as zero, however great its reward."""

    # An ordinary LP solver in floats has this fault too, so it is sought only on request.
    caps = MappingProxyType({"rarity": 10**12, "reward": 10**12})

    def reported(self, value):
        return value if value >= Fraction(1, 10**9) else 0

    @staticmethod
    def witness():
        return instance(2, long_shot(10**10, 10**10))


class SnapsToSimpleFractions(LpSolution):
    """Each x is tidied into the nearest fraction whose denominator is at most 10,000."""

    def reported(self, value):
        return value.limit_denominator(10_000)

    @staticmethod
    def witness():
        return instance(2, long_shot(30_000, 30_000))


class SixtyFourTimes(LpSolution):
    """The array of variables has room for 64 times, so nothing is played after time 64."""

    def horizon(self):
        return min(self.budget, 64)

    @staticmethod
    def witness():
        return instance(65, job((65, 1, 1)))


class ThirtyTwoRoots(LpSolution):
    """The roots are read into an array of 32, so any later arm is never played."""

    def supplies(self):
        return dict.fromkeys(self.roots[:32], 1)

    @staticmethod
    def witness():
        return instance(1, steady(1, copies=32), steady(2))
