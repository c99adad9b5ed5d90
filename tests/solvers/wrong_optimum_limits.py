"""Wrong solvers for the task `optimum` that are right only up to some count or magnitude."""

import sys
from fractions import Fraction

import numpy as np

from tests.solvers.documents import beta_arm, chain, instance, job, long_shot, process, steady, to
from tests.solvers.optimum import Optimum


class TimeInSixteenBits(Optimum):
    """The memo's key keeps 16 bits of the time, so states 65,536 steps apart share a value."""

    def key(self, state):
        return state._replace(steps_left=state.steps_left & 0xFFFF)

    @staticmethod
    def witness():
        either = job((1, "1/2", 4), (65_537, "1/2", 4))
        return instance(65_540, either, job((10, "1/2", 1), (65_540, "1/2", 1)))


class CountsInFourBits(Optimum):
    """The memo's key packs a Beta arm's successes and failures into four bits each, so a sixteenth
    failure carries over into the successes."""

    def key(self, state):
        packed = tuple(
            (kind, (node[0] << 4 | node[1]) & 0xFF if isinstance(node, tuple) else node)
            for kind, node in state.started
        )
        return state._replace(started=packed)

    @staticmethod
    def witness():
        return instance(18, beta_arm())


class SixtyFourArms(Optimum):
    """The unplayed arms are the bits of a 64-bit mask, so any later arm is never played."""

    def read_copies(self):
        room, kept = 64, []
        for copies in super().read_copies():
            kept.append(min(copies, room))
            room -= kept[-1]
        return tuple(kept)

    @staticmethod
    def witness():
        return instance(1, job((1, 1, 1), copies=64), job((1, 1, 2)))


class CopiesInOneByte(Optimum):
    """The number of unplayed copies of an arm is kept in one byte, and wraps around at 256."""

    def read_copies(self):
        return tuple(copies & 0xFF for copies in super().read_copies())

    @staticmethod
    def witness():
        return instance(3, job((1, 1, 1), copies=257))


class ThousandSteps(Optimum):
    """The table of values has rows for 1,000 steps, and a larger budget is clamped to fit."""

    def read(self, instance):
        super().read(instance)
        self.budget = min(self.budget, 1000)

    @staticmethod
    def witness():
        return instance(1001, steady())


class SixteenOutcomes(Optimum):
    """A job's outcomes are read into an array of 16, and any more are dropped."""

    def job_outcomes(self, arm):
        return super().job_outcomes(arm)[:16]

    @staticmethod
    def witness():
        return instance(17, job(*[(size, "1/17", 1) for size in range(1, 18)]))


class EightActions(Optimum):
    """A node's actions are read into an array of eight, and any more are dropped."""

    def mdp_moves(self, arm, node):
        return super().mdp_moves(arm, node)[:8]

    @staticmethod
    def witness():
        return instance(1, process({"a": {f"bid {k}": [to("b", reward=k)] for k in range(1, 10)}}))


class NodeInOneByte(Optimum):
    """A process's nodes are numbered in one byte, so a transition to the 257th leads to the
    first."""

    def mdp_moves(self, arm, node):
        names = list(arm["nodes"])
        self.spend(len(names) / 50)
        return [
            [each._replace(to=names[names.index(each.to) & 0xFF]) for each in move]
            for move in super().mdp_moves(arm, node)
        ]

    @staticmethod
    def witness():
        nodes = {f"n{k:03}": [to(f"n{k + 1:03}", reward=k)] for k in range(257)}
        return instance(257, chain(nodes))


class ShortNodeNames(Optimum):
    """Node names are copied into buffers of 32 bytes, so two names that agree in their first 31
    characters are taken for the same node."""

    def mdp_moves(self, arm, node):
        self.spend(len(arm["nodes"]) / 20)
        first = {name[:31]: name for name in reversed(arm["nodes"])}
        return [
            [each._replace(to=first[each.to[:31]]) for each in move]
            for move in super().mdp_moves(arm, node)
        ]

    @staticmethod
    def witness():
        one, two = (f"waiting for the result of trial {k}" for k in (1, 2))
        return instance(2, chain({one: [to(two, reward=1)], two: [to("end", reward=5)]}))


class IntegersThroughDoubles(Optimum):
    """The arithmetic is exact, but a numerator or a denominator is parsed as a double, which
    rounds those above 2**53."""

    def number(self, written):
        terms = super().number(written).as_integer_ratio()
        return Fraction(*(int(float(min(term, sys.float_info.max))) for term in terms))

    @staticmethod
    def witness():
        return instance(1, job((1, 1, 2**53 + 1)))


class SixtyFourBitFractions(Optimum):
    """A value's numerator and denominator are unsigned 64-bit integers that wrap around."""

    def better(self, best, candidate):
        numerator, denominator = candidate.numerator % 2**64, candidate.denominator % 2**64
        return max(best, Fraction(numerator, denominator or 1))

    @staticmethod
    def witness():
        return instance(45, chain({"on": [to("on", "2/3", 1), to("off", "1/3")]}))


class SinglePrecisionTable(Optimum):
    """Values are stored in single precision, whose rounding errors add up over a long budget."""

    tolerance = "1e-6"

    def better(self, best, candidate):
        largest = int(np.finfo(np.float32).max)
        return max(best, Fraction(float(np.float32(float(min(candidate, largest))))))

    @staticmethod
    def witness():
        return instance(2000, steady("1/10"))


class SkipsRareOutcomes(Optimum):
    """An outcome with a probability below 1e-9 is skipped, however much it leads to."""

    tolerance = "1e-6"

    def probability(self, written):
        prob = super().probability(written)
        return prob if prob >= Fraction(1, 10**9) else 0

    @staticmethod
    def witness():
        return instance(2, long_shot(10**10, 10**10))


class NeedsAClearGain(Optimum):
    """A move replaces the best one so far only if it gains more than 1e-9, whatever the scale of
    the rewards."""

    def better(self, best, candidate):
        return candidate if candidate - best > Fraction(1, 10**9) else best

    @staticmethod
    def witness():
        return instance(1, job((1, 1, 1)), job((1, 1, "10000000001/10000000000")))
