"""Wrong solvers for the task `lp_bound`."""

from fractions import Fraction

from tests.solvers.documents import beta_arm, chain, instance, job, pick_best, steady, to
from tests.solvers.lp_bound import LpBound


class WaitsOnARevisitedRoot(LpBound):
    """Without preemption, an arm may wait on its root even after it has been played, because the
    process was not unrolled into layers."""

    def may_wait(self, place):
        return self.preemption or place.node == self.root(place.kind)

    @staticmethod
    def witness():
        loop = chain({"a": [to("a", "1/2", 2), to("a", "1/2", 2, time=2)]})
        return instance(5, loop, job((1, "1/2", 3), (3, "1/2", 9)))


class NoPauseBetweenSizes(LpBound):
    """A cancellable job can pause only at one of its possible sizes. That leaves the optimum as it
    is, but with preemption it can lower the LP bound."""

    def next_decision(self, ran, next_size):
        return next_size

    @staticmethod
    def witness():
        pausable = job((2, "1/2", 8), (4, "1/2", 9), cancel=True)
        return instance(5, pausable, job((2, "1/2", 3), (4, "1/2", 6)), preemption=True)


class EveryJobCancellable(LpBound):
    """The steps inside a job are not marked as bridges, so every job can be cancelled."""

    def job_moves(self, arm, ran):
        return super().job_moves({**arm, "cancel": True}, ran)

    @staticmethod
    def witness():
        return instance(2, job((1, "1/2", 2), (3, "1/2", 0), copies=2))


class PickOneStepShort(LpBound):
    """The pick takes T steps instead of T+1, so a pick at time 1 leaves room for another."""

    def pick_steps(self):
        return max(self.budget, 1)

    @staticmethod
    def witness():
        return pick_best(2, beta_arm(copies=2))


class TwentyPulls(LpBound):
    """A Beta arm's posteriors come from a table for 20 pulls, as far as factorials fit into 64
    bits, and after those the arm is finished."""

    def beta_moves(self, arm, node):
        return super().beta_moves(arm, node) if sum(node) < 20 else []

    @staticmethod
    def witness():
        return instance(21, beta_arm())


class SixDecimalsInTheModel(LpBound):
    """The objective goes to the LP solver through a text file with six decimals, which spoils small
    rewards."""

    def expected_reward(self, move, steps_left):
        return round(Fraction(super().expected_reward(move, steps_left)), 6)

    @staticmethod
    def witness():
        return instance(100, steady("1/3000000"))


class RewardsInThirtyTwoBits(LpBound):
    """A reward that is written as an integer is read into 32 bits, and saturates at 2**31 - 1."""

    def reward(self, written):
        return super().reward(min(written, 2**31 - 1) if isinstance(written, int) else written)

    @staticmethod
    def witness():
        return instance(1, job((1, 1, 3_000_000_000)))


class DurationInOneByte(LpBound):
    """The time that a transition takes is kept in one byte, and saturates at 255 steps."""

    def moves(self, kind, node):
        return [
            [each._replace(time=min(each.time, 255)) for each in move]
            for move in super().moves(kind, node)
        ]

    @staticmethod
    def witness():
        return instance(260, job((300, 1, 1)))
