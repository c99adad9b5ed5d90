"""Python's instances and points as Coq terms, and as the rows of integers that Coq answers in."""

from fractions import Fraction
from itertools import product

from checks.lps.exp_lp import is_state


def listed(items):
    return f"[{'; '.join(map(str, items))}]"


def rational(number):
    return f"({number.numerator} # {number.denominator})"


def boolean(truth):
    return "true" if truth else "false"


def entries(values):
    return listed(f"Entry {listed(key)}%nat {rational(value)}" for key, value in values.items())


def exact(number):
    return [Fraction(number).numerator, Fraction(number).denominator]


def rows(values, *tag):
    return [[*tag, *key, *exact(value)] for key, value in values.items() if value]


class Numbering:
    """Each arm's nodes from 0: the root, those with actions by depth, the others, and last φ."""

    def __init__(self, layered):
        self.layered = layered
        order = sorted(layered.moves, key=lambda u: (u.depth > 0, not layered.moves[u], u))
        self.arms = [[u for u in order if u.arm == root.arm] for root in layered.roots]
        self.node = {u: k for arm in self.arms for k, u in enumerate(arm)}

    def action(self, u, a):
        return sorted(self.layered.moves[u]).index(a)

    def status(self, status):
        u, a, t = status
        return u.arm, self.node[u], self.action(u, a), t

    def joint(self, pi):
        return [
            len(arm) if u is None else self.node[u] for arm, u in zip(self.arms, pi, strict=True)
        ]

    def joints(self):
        everything = product(*([*arm, None] for arm in self.arms))
        return [self.joint(pi) for pi in everything if is_state(self.layered, pi, 1)]

    def by_state(self, values):
        return {(t, *self.joint(pi)): value for (pi, t), value in values.items()}

    def poly(self, point):
        """x and s, keyed as in Harness.v."""
        x = {(t, u.arm, self.node[u], self.action(u, a)): q for (u, a, t), q in point.x.items()}
        return x, {(t, u.arm, self.node[u]): q for (u, t), q in point.s.items()}

    def exp(self, point):
        """z and y."""
        z = {
            (t, i, self.action(pi[i], a), *self.joint(pi)): q
            for (pi, i, a, t), q in point.z.items()
        }
        return z, self.by_state(point.y)

    def instance(self):
        def move(reward, to):
            chances = listed(f"({self.node[v]}%nat, {rational(p)})" for v, p in to.items())
            return f"({rational(reward)}, {chances})"

        def node(u):
            moves = listed(move(*each) for _, each in sorted(self.layered.moves[u].items()))
            return f"Node {u.depth} {boolean(u in self.layered.bridges)} {moves}"

        arms = listed(listed(map(node, arm)) for arm in self.arms)
        return f"(listed {self.layered.budget} {boolean(self.layered.preemption)} {arms})"
