"""A right solver for the task `lp_solution`, which builds the LP from the layered instance."""

from tests.solvers.layered import LayeredSolver
from tests.solvers.poly_lp import Play, PolyLP


class LpSolution(LayeredSolver):
    """Finds an optimal x of PolyLP or PolyLP′."""

    task = "lp_solution"
    tolerance = "1e-6"

    def solve(self, request):
        self.read(request["layered"])
        _, x = PolyLP(self).solve()
        return [
            {"node": node, "action": action, "time": time, "value": self.reported(value)}
            for (node, action, time), value in x.items()
        ]

    def horizon(self):
        """Return the last time of the LP."""
        return self.budget

    def supplies(self):
        """Return the number of arms that start on each root."""
        return dict.fromkeys(self.roots, 1)

    def plays(self, node, time):
        """Return the plays that can be made from a node at a time."""
        return [
            Play(name, action.reward, [(prob, 1, to) for to, prob in action.to.items()])
            for name, action in self.nodes[node].actions.items()
        ]

    def may_wait(self, node):
        """Say whether an arm that is not played can still be played later."""
        return self.preemption or self.nodes[node].depth == 0

    def may_rest(self, node):
        """Say whether an arm may go unplayed on this node."""
        return not self.must_be_played(node)

    def reported(self, value):
        """Return an x as it is written in the reply."""
        return value
