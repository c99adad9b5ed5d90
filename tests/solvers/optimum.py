"""A right solver for the task `optimum`: the Bellman recursion, memoised and exact."""

from collections import namedtuple
from fractions import Fraction
from functools import cache

from tests.solvers.arms import InstanceSolver

State = namedtuple("State", "steps_left fresh started")
"""The steps left, the number of unplayed arms of each kind, and the sorted (kind, node) pairs of
the arms that have been played and still matter."""

ARMS_PER_UNIT = 60
"""Building a state costs one more unit of work for every this many entries in it."""


class Optimum(InstanceSolver):
    """Computes the value of the best policy, taking each transition whole."""

    task = "optimum"
    max_work = 100_000

    def solve(self, request):
        self.read(request["instance"])
        self.known_options = {}
        self.known_pick_value = cache(self.pick_value)
        return Fraction(self.evaluate(State(self.budget, self.copies, ())))

    def evaluate(self, start):
        """Run the recursion of `value` on a stack of our own, so that Python's cannot overflow."""
        memo, result = {}, None
        stack = [(self.key(start), self.value(start))]
        while stack:
            key, call = stack[-1]
            try:
                state = call.send(result)
            except StopIteration as finished:
                result = memo[key] = finished.value
                stack.pop()
                continue
            key = self.key(state)
            result = memo.get(key)
            if result is None:
                stack.append((key, self.value(state)))
        return result

    def key(self, state):
        """Return the key under which a state's value is memoised."""
        return state

    def value(self, state):
        """Return a state's value. Each later state is yielded, and its value is sent back."""
        best = self.stopping_value(state)
        if not state.steps_left:
            return best
        cost = 0.5 + (len(state.fresh) + len(state.started)) / ARMS_PER_UNIT
        for kind, node, others in self.playable(state):
            self.spend(cost)
            for total, move in self.options(kind, node, state.steps_left):
                self.spend(cost * len(move))
                for outcome in move:
                    if self.goes_on(outcome, state):
                        later = yield self.after(others, kind, outcome)
                    else:
                        later = self.final_value(state)
                    if later:
                        total = outcome.prob * later + total
                        self.spend_on(total)
                best = self.better(best, total)
        return best

    def options(self, kind, node, steps_left):
        """Return each move from a node, paired with the reward that it brings by itself."""
        moves = self.moves(kind, node)
        longest = max((each.time for move in moves for each in move), default=0)
        key = kind, node, min(steps_left, longest)
        if key not in self.known_options:
            self.known_options[key] = [
                (0 if self.pick_best else self.expected_reward(move, steps_left), move)
                for move in moves
            ]
        return self.known_options[key]

    def playable(self, state):
        """Yield the kind and node of each arm that may be played, and the state without it."""
        steps_left, fresh, started = state
        for position, (kind, node) in enumerate(started):
            if not position or started[position - 1] != (kind, node):
                others = started[:position] + started[position + 1 :]
                yield kind, node, State(steps_left, fresh, others)
        for kind, count in enumerate(fresh):
            if count:
                fewer = (*fresh[:kind], count - 1, *fresh[kind + 1 :])
                yield kind, self.root(kind), State(steps_left, fewer, started)

    def after(self, others, kind, outcome):
        """Return the state that follows an outcome, given the state of the arms not played."""
        steps_left, fresh, started = self.left_alone(others)
        if self.pick_best or self.moves(kind, outcome.to):
            started = tuple(sorted((*started, (kind, outcome.to))))
        return State(steps_left - outcome.time, fresh, started)

    def left_alone(self, others):
        """Return what becomes of the arms that are not played."""
        return others if self.preemption else State(others.steps_left, others.fresh, ())

    def goes_on(self, outcome, state):
        """Say whether there is still a play or a pick to make after an outcome."""
        if self.pick_best:
            return outcome.time <= state.steps_left
        return outcome.time < state.steps_left

    def final_value(self, state):
        """Return the value of what follows a play from this state that leaves no time."""
        return 0

    def stopping_value(self, state):
        """Return the value of making no more plays, which under pick-best is the best pick."""
        if not self.pick_best:
            return 0
        fresh = [(kind, self.root(kind)) for kind, count in enumerate(state.fresh) if count]
        self.spend((len(fresh) + len(state.started)) / 2)
        return max((self.known_pick_value(*arm) for arm in (*fresh, *state.started)), default=0)

    def better(self, best, candidate):
        """Return the greater of the best value so far and another move's value."""
        return max(best, candidate)
