"""§3.2 and §3.3: without preemption, half of any feasible point of PolyLP′ can be played."""

from collections.abc import Iterator
from fractions import Fraction

from checks.claims.projection import marginals
from checks.comparison import ONE, ZERO, Comparison, at_least, at_most, equal, paired, totals
from checks.lps import exp_lp, poly_lp
from checks.lps.exp_lp import shown
from checks.model import ExpPoint, Joint, Layered, Node, PolyPoint


def half_is_playable(instance: Layered, lp: PolyPoint, built: ExpPoint) -> Iterator[Comparison]:
    """Theorem 2.4: the point built is feasible for ExpLP′ and earns half as much as ``lp``."""
    yield from exp_lp.feasible(instance, built)
    half = poly_lp.objective(instance, lp.x) / 2
    yield equal("half the reward", exp_lp.objective(instance, built), half)


def marginals_are_halved(lp: PolyPoint, built: ExpPoint) -> Iterator[Comparison]:
    """(14): the marginals of z are x/2. Those of y are s/2, but (1+s)/2 on a root."""
    seen = marginals(built)
    for (u, a, t), z, x in paired(seen.x, lp.x):
        yield equal("(14) z has marginal x/2", z, x / 2, u=u, a=a, t=t)
    for (u, t), y, s in paired(seen.s, lp.s):
        yield equal("the marginal of y", y, (s if u.depth else ONE + s) / 2, u=u, t=t)


def active_arm_fits(instance: Layered, built: ExpPoint) -> Iterator[Comparison]:
    """Lemma 3.1: the active arm is played at most as often as it is there; on a bridge, always."""
    for (pi, t), z, y in paired(continued(built), built.y):
        for u in pi:
            if u in instance.bridges:
                yield equal("a bridge goes on", z, y, pi=shown(pi), t=t)
            elif u and u.depth:
                yield at_most("the active arm fits", z, y, pi=shown(pi), t=t)


def enough_room(instance: Layered, lp: PolyPoint, built: ExpPoint) -> Iterator[Comparison]:
    """Lemma 3.2: each arm is ready to start at least as often as the policy starts any arm."""
    ready = readiness(built)
    for t in instance.times:
        starts = all_starts(instance, lp, t) / 2
        for root in instance.roots:
            yield at_least("enough room", ready[root, t], starts, arm=root.arm, t=t)


def policy_is_the_solution(followed: ExpPoint, built: ExpPoint) -> Iterator[Comparison]:
    """§3.4: Policy, given the exact f, visits and plays every state as the point of §3.2 does."""
    for (pi, t), left, right in paired(followed.y, built.y):
        yield equal("the same y", left, right, pi=shown(pi), t=t)
    for (pi, i, a, t), left, right in paired(followed.z, built.z):
        yield equal("the same z", left, right, pi=shown(pi), i=i, a=a, t=t)


def continued(point: ExpPoint) -> dict[tuple[Joint, int], Fraction]:
    """For each state, the chance of being there and playing the active arm."""
    return totals(((pi, t), z) for (pi, i, _, t), z in point.z.items() if (u := pi[i]) and u.depth)


def readiness(point: ExpPoint) -> dict[tuple[Node, int], Fraction]:
    """f, and Free alike: the chance that an arm is on its root and no other arm is played on."""
    states = paired(continued(point), point.y)
    return totals(((u, t), y - z) for (pi, t), z, y in states for u in pi if u and not u.depth)


def all_starts(instance: Layered, lp: PolyPoint, t: int) -> Fraction:
    """The sum of x over the roots at time ``t``."""
    return sum((lp.played(root, t) for root in instance.roots), ZERO)
