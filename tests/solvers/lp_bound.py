"""A right solver for the task `lp_bound`, which builds the LP from the instance itself."""

from collections import namedtuple

from tests.solvers.arms import InstanceSolver
from tests.solvers.poly_lp import Play, PolyLP

Place = namedtuple("Place", "kind node fresh")
"""A node of the LP. Without preemption, an arm that was never played has a node of its own."""


class LpBound(InstanceSolver):
    """Solves PolyLP or PolyLP′, with one set of variables for all the copies of an arm."""

    task = "lp_bound"
    tolerance = "1e-6"

    def solve(self, request):
        self.read(request["instance"])
        value, _ = PolyLP(self).solve()
        return value

    def horizon(self):
        """Return the last time of the LP.

        Under pick-best, every pick that pays is under way at time T+1, and no later step is more
        crowded than that one. The LP can therefore end there, and pay for a pick when it starts.
        """
        return self.budget + 1 if self.pick_best else self.budget

    def supplies(self):
        """Return the number of arms that start on each root."""
        return {
            Place(kind, self.root(kind), not self.preemption): min(copies, self.horizon())
            for kind, copies in enumerate(self.copies)
        }

    def next_decision(self, ran, next_size):
        """Let a cancellable job pause after any step if it can be resumed, as the LP may gain."""
        return ran + 1 if self.preemption else next_size

    def plays(self, place, time):
        """Return the plays that can be made from a node at a time. A picked arm is on None."""
        if place is None:
            return []
        kind, node, _ = place
        plays = [
            Play(
                number,
                0 if self.pick_best else self.expected_reward(move, self.budget - time + 1),
                [(each.prob, each.time, Place(kind, each.to, False)) for each in move],
            )
            for number, move in enumerate(self.moves(kind, node))
        ]
        if self.pick_best:
            plays.append(Play("pick", self.pick_value(kind, node), [(1, self.pick_steps(), None)]))
        return plays

    def pick_steps(self):
        """Return the number of steps that the pick takes."""
        return self.budget + 1

    def may_wait(self, place):
        """Say whether an arm that is not played can still be played later."""
        return self.preemption or place.fresh

    def may_rest(self, place):
        """Allow any arm to go unplayed, since transitions are taken whole and have no bridges."""
        return True
