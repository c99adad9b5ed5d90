"""§3.2: the point of ExpLP′ that plays half of a given point of PolyLP′, step for step."""

from collections import defaultdict
from collections.abc import Hashable
from fractions import Fraction

from checks import ExpPoint, Joint, Layered, Node, PolyPoint
from checks.comparison import ONE, ZERO, totals
from refimpl.limits import Effort
from refimpl.lp.exp import active_node, exp_point, put, update
from refimpl.model.dynamics import after
from refimpl.policies.interface import require_feasible


def explicit_solution(instance: Layered, lp: PolyPoint) -> ExpPoint:
    """Run Steps 1 to 6 for t = 1 to B. Where x is zero, Steps 4 and 6 set zero undivided."""
    require_feasible(instance, lp, preemption=False, what="the solution of §3.2")
    return _Construction(instance, lp).run()


class _Construction:
    def __init__(self, instance: Layered, lp: PolyPoint) -> None:
        self.instance, self.lp, self.effort = instance, lp, Effort("the solution of §3.2")
        self.values: dict[Hashable, Fraction] = {("y", instance.roots, 1): ONE}
        # Only a joint node that follows one with a nonzero y can have a nonzero y itself.
        self.candidates: defaultdict[int, dict[Joint, None]] = defaultdict(dict)

    def run(self) -> ExpPoint:
        for t in self.instance.times:
            free = self.step_2(self.step_1(t), t)
            started = self.step_4(free, self.step_3(free), t)
            self.step_6(self.step_5(started), t)
        return exp_point(self.values)

    def step_1(self, t: int) -> dict[Joint, Fraction]:
        """y, by (7a) to (7e)."""
        y: dict[Joint, Fraction] = {self.instance.roots: ONE} if t == 1 else {}
        for pi in self.candidates.pop(t, ()):
            terms = list(update(self.instance, pi, t))
            y[pi] = sum((p * self.values[name] for name, p in terms if name in self.values), ZERO)
            self.values["y", pi, t] = y[pi]
            self.effort.charge(1 + len(terms) // 200, y[pi].denominator.bit_length())
        self.candidates[t + 1].update((after(self.instance, pi, None), None) for pi in y)
        return y

    def step_2(self, y: dict[Joint, Fraction], t: int) -> dict[Joint, Fraction]:
        """ỹ: the chance of being at π and not playing on the active arm."""
        free = dict(y)
        for pi in y:
            if u := active_node(pi):
                for a in self.instance.moves[u]:
                    free[pi] -= self.values.get(("z", pi, u.arm, a, t), ZERO)
        return {pi: chance for pi, chance in free.items() if chance}

    def step_3(self, free: dict[Joint, Fraction]) -> dict[Node, Fraction]:
        """f: the chance that each arm is ready to start."""
        roots = self.instance.roots
        return {root: sum((p for pi, p in free.items() if root in pi), ZERO) for root in roots}

    def step_4(
        self, free: dict[Joint, Fraction], f: dict[Node, Fraction], t: int
    ) -> dict[tuple[Joint, Node], Fraction]:
        """z on the roots. Returns its sums over the actions."""
        started = []
        for root in self.instance.roots:
            for a in self.instance.moves[root]:
                x = self.lp.x.get((root, a, t))
                for pi, chance in free.items():
                    if x and root in pi:
                        z = chance * x / (2 * f[root])
                        self.set_z(pi, root, a, t, z)
                        started.append(((pi, root), z))
        return totals(started)

    def step_5(
        self, started: dict[tuple[Joint, Node], Fraction]
    ) -> dict[tuple[Joint, Node], Fraction]:
        """g: the chance of starting an arm while the others come to rest as in π."""
        return totals(
            ((after(self.instance, pi, None), root), z) for (pi, root), z in started.items()
        )

    def step_6(self, g: dict[tuple[Joint, Node], Fraction], t: int) -> None:
        """z off the roots: an arm that is started at time t goes on as it does in the LP."""
        onward = [
            (u, a, x) for (u, a, when), x in self.lp.x.items() if x and t < when == t + u.depth
        ]
        for (pi, root), chance in g.items():
            for u, a, x in onward:
                if u.arm == root.arm:
                    self.set_z(put(pi, u), u, a, t + u.depth, chance * x / self.lp.played(root, t))

    def set_z(self, pi: Joint, u: Node, a: str, t: int, z: Fraction) -> None:
        self.values["z", pi, u.arm, a, t] = z
        self.effort.charge(1, z.denominator.bit_length())
        for v in self.instance.moves[u][a].to:
            self.candidates[t + 1][after(self.instance, pi, v)] = None
