"""A right solver for the task `start_probabilities`, which follows the half policy exactly."""

from collections import defaultdict
from fractions import Fraction

from tests.solvers.layered import LayeredSolver


class StartProbabilities(LayeredSolver):
    """Carries the distribution of the half policy's state forward, and reads each f from it.

    A state is a bit mask of the arms that have been started, and the node of the current arm, or
    None if there is no current arm. An arm leaves the mask once it can no longer be started.
    """

    task = "start_probabilities"

    def solve(self, request):
        self.read(request["layered"])
        self.read_point(request["solution"])
        starts = defaultdict(set)
        for node, _, time in self.x:
            if self.nodes[node].depth == 0:
                starts[time].add(self.nodes[node].arm)
        last_start = {arm: time for time in sorted(starts) for arm in starts[time]}
        states, reply = {(0, None): Fraction(1)}, []
        for time in range(1, max(starts, default=0) + 1):
            self.spend(1 + len(last_start) / 20)
            chosen = {arm: self.start_probability(states, arm, time) for arm in starts[time]}
            reply += [{"arm": arm, "time": time, "value": chosen[arm]} for arm in sorted(chosen)]
            startable = sum({self.bit(arm) for arm, last in last_start.items() if last > time})
            states = self.play(self.start(states, chosen, startable), time) if startable else {}
        return reply

    def bit(self, arm):
        """Return the bit that stands for an arm in a mask."""
        return 1 << arm

    def start_probability(self, states, arm, time):
        """Return x/(2f), the probability in step 1a."""
        free = self.free_probability(states, arm)
        value = self.total_played(self.roots[arm], time) / (2 * free) if free else Fraction(0)
        self.spend_on(value)
        return value

    def free_probability(self, states, arm):
        """Return f, the probability that there is no current arm and this arm is on its root."""
        free = Fraction(0)
        self.spend(len(states) / 20)
        for (started, current), prob in states.items():
            if current is None and not started & self.bit(arm):
                free += prob
                self.spend_on(free)
        return free

    def start(self, states, chosen, startable):
        """Return the distribution after step 1, given each arm's start probability."""
        after = defaultdict(Fraction)
        for (started, current), prob in states.items():
            remaining = prob
            if current is None:
                for arm, share in chosen.items():
                    if not started & self.bit(arm):
                        state = (started | self.bit(arm)) & startable, self.roots[arm]
                        self.add(after, state, prob * share)
                        remaining -= prob * share
            self.add(after, (started & startable, current), remaining)
        return after

    def play(self, states, time):
        """Return the distribution after step 2."""
        after, successors = defaultdict(Fraction), {None: {None: 1}}
        for (started, current), prob in states.items():
            if current not in successors:
                successors[current] = self.successors(current, time)
            for node, share in successors[current].items():
                self.add(after, (started, node), prob * share)
        return after

    def successors(self, current, time):
        """Return the distribution of the current node after one play, with None for leaving."""
        after = defaultdict(Fraction)
        for action, share in self.action_probabilities(current, time).items():
            for node, prob in self.transitions(current, action).items():
                stay = self.stay_probability(node, time + 1)
                self.spend(3)
                after[node] += share * prob * stay
                after[None] += share * prob * (1 - stay)
        return after

    def add(self, states, state, prob):
        """Add probability to a state of a distribution."""
        if prob:
            states[state] += prob
            self.spend(1)
            self.spend_on(states[state])
