"""Wrong solvers for the task `flow_decomposition`."""

from fractions import Fraction

from tests.solvers.documents import beta_arm, chain, instance, job, process, to
from tests.solvers.flow_decomposition import FlowDecomposition


class DividesByXAlone(FlowDecomposition):
    """Step 3 divides the flow by x instead of x·p, so q is not conditional on the node reached."""

    def q(self, source, node, flow):
        return flow / self.x[source]

    @staticmethod
    def witness():
        return instance(5, beta_arm(copies=2), preemption=True)


class OnlyTheStepBefore(FlowDecomposition):
    """A play is fed only by plays of the step before, as if no arm ever waited."""

    def can_feed(self, source, target):
        return source.time + 1 >= target.time

    @staticmethod
    def witness():
        return instance(16, job((2, 1, 1), cancel=True, copies=8), preemption=True)


class SupplyOfAllActions(FlowDecomposition):
    """The flow that a status supplies is computed from x_{v,t}, the sum over the node's actions,
    instead of the x of its own action."""

    def supply(self, source, node):
        prob = self.transitions(source.node, source.action)[node]
        return self.total_played(source.node, source.time) * prob

    @staticmethod
    def witness():
        either = {name: [to("b", reward=1)] for name in ("left", "right")}
        arm = process({"a": either, "b": {"end": [to("c", reward=1)]}}, copies=8)
        return instance(17, arm, preemption=True)


class EpsilonForZero(FlowDecomposition):
    """A supply or a demand below 1e-9 counts as used up, although the arithmetic is exact."""

    def is_zero(self, amount):
        return amount < Fraction(1, 10**9)

    @staticmethod
    def witness():
        return instance(6, beta_arm(1, 10**10, copies=2), preemption=True)


class ThirtyTwoBitShares(FlowDecomposition):
    """Each q is converted to the nearest fraction whose terms fit into 32-bit integers."""

    def q(self, source, node, flow):
        return super().q(source, node, flow).limit_denominator(2**31 - 1)

    @staticmethod
    def witness():
        rare, usual = f"1/{10**10}", f"{10**10 - 1}/{10**10}"
        one = job((2, rare, 9), (3, usual, 5), cancel=True)
        others = job((1, rare, 4), (3, usual, 4), cancel=True, copies=3)
        return instance(9, one, others, preemption=True)


class EightParents(FlowDecomposition):
    """A node's list of parents has room for eight, and the flow from any others is lost."""

    def match(self, node, sources, targets):
        parents = sorted({(source.node, source.action) for source in sources})[:8]
        kept = [source for source in sources if (source.node, source.action) in parents]
        return super().match(node, kept, targets)

    @staticmethod
    def witness():
        spokes = {f"spoke {k}": [to("hub", reward=1, time=2)] for k in range(40)}
        hub = chain({"hub": [to(name, "1/40", 1) for name in spokes], **spokes}, copies=2)
        return instance(9, hub, preemption=True)
