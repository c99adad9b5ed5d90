"""A right solver for the task `policy_runs`: the half policy of §3.4 and the priority one of §4.

Runs with the same history are simulated together, as a group whose count is split at each random
choice. A history is None, or a pair of the earlier history and the latest play.
"""

from collections import defaultdict
from functools import cache

import numpy as np

from tests.solvers.base import UnsupportedError
from tests.solvers.layered import LayeredSolver, Status

ROUNDING = 1e-12
"""Probabilities that add up to 1 may pass it by this much once they are floats."""


def with_remainder(probabilities):
    """Return a distribution of floats in which None has the probability that is left over."""
    floats = {choice: float(prob) for choice, prob in probabilities.items()}
    remainder = 1 - sum(floats.values())
    return {**floats, None: remainder} if remainder > ROUNDING else floats


class PolicyRuns(LayeredSolver):
    """Draws runs of either policy. Two solvers with the same seed give the same replies."""

    task = "policy_runs"
    max_work = 120_000

    def __init__(self, seed=0):
        self.generator = np.random.default_rng(seed)

    def solve(self, request):
        self.read(request["layered"])
        self.read_point(request["solution"])
        self.landings = cache(lambda *play: with_remainder(self.transitions(*play)))
        simulate = {"half": self.half_runs, "priority": self.priority_runs}
        if request["algorithm"] not in simulate:
            raise UnsupportedError
        return [
            {"count": count, "plays": self.listed(history)}
            for count, history in simulate[request["algorithm"]](request)
        ]

    def split(self, count, distribution):
        """Return (choice, count) pairs that divide a group of runs at random."""
        if len(distribution) == 1:
            self.spend(0.3)
            return [(next(iter(distribution)), count)]
        self.spend(1 + len(distribution) / 10)
        if count == 1:
            return [(self.draw(distribution), 1)]
        counts = self.generator.multinomial(count, list(distribution.values())).tolist()
        return [pair for pair in zip(distribution, counts, strict=True) if pair[1]]

    def draw(self, distribution):
        """Return one random choice, which is much faster than splitting a count of one."""
        uniform = self.generator.random()
        for choice, prob in distribution.items():
            uniform -= prob
            if uniform < 0:
                return choice
        return choice

    def play(self, count, history, node, action, time):
        """Yield the count, the history and the next node for each outcome of a group's play."""
        for to, share in self.split(count, self.landings(node, action)):
            yield share, (history, {"node": node, "action": action, "time": time, "to": to}), to

    def listed(self, history):
        """Return the plays of a history in the order in which they were made."""
        plays = []
        while history:
            history, play = history
            plays.append(play)
        self.spend(len(plays) / 20)
        return plays[::-1]

    def half_runs(self, request):
        """Yield the count and the history of each group of runs of the half policy."""
        self.starts = defaultdict(dict)
        for entry in request["start_probabilities"]:
            self.starts[entry["time"]][entry["arm"]] = float(self.number(entry["value"]))
        actions = cache(lambda *at: with_remainder(self.action_probabilities(*at)))
        stays = cache(lambda node, time: with_remainder({node: self.stay_probability(node, time)}))
        starts = cache(self.start_distribution)
        groups = [(request["runs"], None, 1, frozenset(), None)]
        while groups:
            count, history, time, started, current = groups.pop()
            if time > self.budget or (current is None and starts(started, time) is None):
                yield count, history
            elif current is None:
                for arm, share in self.split(count, starts(started, time)):
                    if arm is None:
                        groups.append((share, history, time + 1, started, None))
                    else:
                        groups.append((share, history, time, started | {arm}, self.roots[arm]))
            else:
                for action, chosen in self.split(count, actions(current, time)):
                    for landed, longer, to in self.play(chosen, history, current, action, time):
                        for node, share in self.split(landed, stays(to, time + 1)):
                            groups.append((share, longer, time + 1, started, node))

    def start_distribution(self, started, time):
        """Return the distribution of the arm started in step 1a, or None if it is inadmissible."""
        self.spend(1 + len(self.starts[time]) / 10)
        chances = {arm: prob for arm, prob in self.starts[time].items() if arm not in started}
        return with_remainder(chances) if sum(chances.values()) <= 1 + ROUNDING else None

    def priority_runs(self, request):
        """Yield the count and the history of each group of runs of the priority policy."""
        self.flows = defaultdict(dict)
        self.spend(2 * len(request["flows"]))
        for entry in request["flows"]:
            source, target = Status(**entry["from"]), Status(**entry["to"])
            self.flows[source, target.node][target] = self.number(entry["value"])
        next_statuses = cache(self.next_statuses)
        groups = [(count, None, 1, waiting, None) for count, waiting in self.initialise(request)]
        while groups:
            count, history, time, waiting, status = groups.pop()
            if status and not self.keeps_playing(status):
                waiting, status = (*waiting, status), None
            if time > self.budget or not (status or waiting):
                yield count, history
                continue
            if status is None:
                self.spend(0.5 + len(waiting) / 10)
                status, *waiting = sorted(waiting, key=self.rank)
            for landed, longer, to in self.play(count, history, status.node, status.action, time):
                for following, share in self.split(landed, next_statuses(status, to)):
                    groups.append((share, longer, time + 1, waiting, following))

    def initialise(self, request):
        """Return groups of runs, each as its count and the first statuses of the arms to play."""
        scale, first = self.scale(request), defaultdict(dict)
        for status, x in self.x.items():
            if self.nodes[status.node].depth == 0:
                first[status.node][status] = x / scale
        groups = [(request["runs"], ())]
        for distribution in map(with_remainder, first.values()):
            groups = [
                (share, (*waiting, status) if status else waiting)
                for count, waiting in groups
                for status, share in self.split(count, distribution)
            ]
        return groups

    def scale(self, request):
        """Return the paper's C."""
        return self.number(request["scale"])

    def next_statuses(self, status, node):
        """Return the distribution of the status on the node reached, with None for abandoning."""
        if self.must_be_played(node):
            return {Status(node, self.bridge_action(node), status.time + 1): 1.0}
        return with_remainder(self.flows[status, node])

    def keeps_playing(self, status):
        """Say whether an arm that has just reached a status is played again at once."""
        return self.must_be_played(status.node) or status.time < 2 * self.nodes[status.node].depth

    def rank(self, status):
        """Return the key by which the least status is chosen: its priority, and then its arm."""
        return status.time, self.nodes[status.node].arm
