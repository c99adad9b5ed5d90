"""Wrong solvers for the task `policy_runs`."""

from itertools import accumulate, pairwise

from tests.solvers.documents import beta_arm, chain, finished, instance, job, steady, to
from tests.solvers.policy_runs import PolicyRuns, with_remainder


class SwitchesAfterEveryPlay(PolicyRuns):
    """The priority policy compares priorities after every play off a bridge, without waiting for
    t ≥ 2·depth."""

    def keeps_playing(self, status):
        return self.must_be_played(status.node)

    @staticmethod
    def witness():
        return instance(12, steady(copies=3), preemption=True)


class SwitchesOneStepLate(PolicyRuns):
    """The priority policy keeps its arm until t > 2·depth, where the paper has t ≥ 2·depth."""

    def keeps_playing(self, status):
        return self.must_be_played(status.node) or status.time <= 2 * self.nodes[status.node].depth

    @staticmethod
    def witness():
        return instance(12, steady(copies=3), preemption=True)


class TiesToTheHighestArm(PolicyRuns):
    """Among equal priorities the highest arm is played, as a max-heap of negated times would do."""

    def rank(self, status):
        return status.time, -self.nodes[status.node].arm

    @staticmethod
    def witness():
        return instance(6, job((1, 1, 1), copies=4), preemption=True)


class ScaleIsAlwaysThree(PolicyRuns):
    """The priority policy takes C = 3 from §4.2, even when bridges call for another scale."""

    def scale(self, request):
        return 3

    @staticmethod
    def witness():
        return instance(4, job((2, 1, 1), copies=3), preemption=True)


class OneCoinPerArm(PolicyRuns):
    """Step 1a of the half policy tosses a coin for each arm in turn and stops at the first success,
    so later arms are started too seldom."""

    def start_distribution(self, started, time):
        chances, unchosen = {}, 1.0
        for arm, prob in (super().start_distribution(started, time) or {}).items():
            if arm is not None:
                chances[arm] = unchosen * prob
                unchosen -= chances[arm]
        return with_remainder(chances)

    @staticmethod
    def witness():
        return instance(6, job((1, 1, 1), copies=6))


class OneRandomByte(PolicyRuns):
    """A transition is drawn from a lookup table indexed by one random byte, so each probability
    becomes a multiple of 1/256."""

    def play(self, count, history, node, action, time):
        landings = self.landings(node, action)
        self.spend(len(landings) / 4)
        ends = [min(int(256 * total + 1), 256) for total in accumulate(landings.values())]
        widths = [(end - start) / 256 for start, end in pairwise([0, *ends])]
        for landed, share in self.split(count, dict(zip(landings, widths, strict=True))):
            play = {"node": node, "action": action, "time": time, "to": landed}
            yield share, (history, play), landed

    @staticmethod
    def witness():
        return instance(6, beta_arm(1, 10**9, copies=2), beta_arm(10**9, 1, copies=2))


class EightSuccessors(PolicyRuns):
    """The cumulative probabilities of an action fill an array of eight, whose last entry takes all
    the probability that is left."""

    def transitions(self, node, action):
        kept = dict(list(super().transitions(node, action).items())[:8])
        kept[next(reversed(kept))] += 1 - sum(kept.values())
        return kept

    @staticmethod
    def witness():
        return instance(3, chain({"a": [to(f"b{k}", "1/12", 1) for k in range(12)]}, copies=3))


class LogOfSixtyFourPlays(PolicyRuns):
    """A run is logged in a buffer of 64 plays, and any later plays are lost."""

    def listed(self, history):
        return super().listed(history)[:64]

    @staticmethod
    def witness():
        return instance(80, job((66, 1, 1), copies=4))


class ArmInFourBits(PolicyRuns):
    """The priority queue's key is 16 times the priority plus the arm, so from the seventeenth arm
    on the arm's number spills into the priority."""

    def rank(self, status):
        return 16 * status.time + self.nodes[status.node].arm

    @staticmethod
    def witness():
        short = job((1, 1, 1), copies=2)
        return instance(6, short, finished(62), short, preemption=True)
