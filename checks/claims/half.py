"""§3.2 and §3.3: without preemption, half of any feasible point of PolyLP′ can be played."""

from collections.abc import Iterator
from fractions import Fraction

from checks.claims.projection import marginals, predecessors, put
from checks.comparison import ONE, ZERO, Comparison, at_least, at_most, equal, paired, totals
from checks.lps import exp_lp, poly_lp
from checks.lps.exp_lp import shown
from checks.model import ExpPoint, Joint, Layered, Node, PolyPoint

Starts = dict[tuple[Joint, Node, int], Fraction]
"""A number for each joint node with no active arm, root that is started from it, and time."""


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


def starts_add_up(instance: Layered, lp: PolyPoint, built: ExpPoint) -> Iterator[Comparison]:
    """§3.2: over all π, the g of Step 5 add up to half of the LP's chance of starting the arm."""
    g = totals(((root, t), g) for (_, root, t), g in started(instance, built).items())
    for t in instance.times:
        for root in instance.roots:
            yield equal("g adds up to x/2", g[root, t], lp.played(root, t) / 2, arm=root.arm, t=t)


def first_layer_is_scaled(
    instance: Layered, lp: PolyPoint, built: ExpPoint
) -> Iterator[Comparison]:
    """At depth 1, y and z are the LP's inflow and x, times the sum of ỹ over P(π), over 2f."""
    free, f = free_to_start(built), readiness(built)
    factors = {
        (pi, root, t): sum((free.get((p, t), ZERO) for p in predecessors(instance, pi)), ZERO)
        / (2 * f[root, t])
        for pi, root, t in started(instance, built)
        if f[root, t]
    }
    return _are_scaled(instance, lp, built, factors, range(1, 2))


def deeper_layers_are_scaled(
    instance: Layered, lp: PolyPoint, built: ExpPoint
) -> Iterator[Comparison]:
    """Below depth 1, y and z are the LP's inflow and x, times g/x_ρ at the time of starting."""
    factors = {
        (pi, root, t): g / x
        for (pi, root, t), g in started(instance, built).items()
        if (x := lp.played(root, t))
    }
    return _are_scaled(instance, lp, built, factors, range(2, instance.budget))


def _are_scaled(
    instance: Layered, lp: PolyPoint, built: ExpPoint, factors: Starts, depths: range
) -> Iterator[Comparison]:
    """Where the active arm is at one of these depths, y and z are the LP's times its factor."""
    inflow, y, z = totals(poly_lp.arrivals(instance, lp.x)), {}, {}
    for (pi, root, start), factor in factors.items():
        for (u, t), chance in inflow.items():
            if u.arm == root.arm and u.depth in depths and t == start + u.depth <= instance.budget:
                y[put(pi, u), t] = factor * chance
                for a in instance.moves[u]:
                    z[put(pi, u), u.arm, a, t] = factor * lp.x.get((u, a, t), ZERO)
    for (pi, t), left, right in paired(built.y, y):
        if any(u and u.depth in depths for u in pi):
            yield equal("the closed form of y", left, right, pi=shown(pi), t=t)
    for (pi, i, a, t), left, right in paired(built.z, z):
        if (node := pi[i]) and node.depth in depths:
            yield equal("the closed form of z", left, right, pi=shown(pi), a=a, t=t)


def free_is_nonnegative(instance: Layered, lp: PolyPoint, built: ExpPoint) -> Iterator[Comparison]:
    """ỹ ≥ 0, so Steps 4 and 6 set no negative z."""
    for (pi, t), free in free_to_start(built).items():
        yield at_least("ỹ is nonnegative", free, ZERO, pi=shown(pi), t=t)


def active_arm_fits(instance: Layered, built: ExpPoint) -> Iterator[Comparison]:
    """Lemma 3.1: the active arm is played at most as often as it is there; on a bridge, always."""
    for (pi, t), z, y in paired(continued(built), built.y):
        for u in pi:
            if u in instance.bridges:
                yield equal("a bridge goes on", z, y, pi=shown(pi), t=t)
            elif u and u.depth:
                yield at_most("the active arm fits", z, y, pi=shown(pi), t=t)


def roots_are_played_once(
    instance: Layered, lp: PolyPoint, built: ExpPoint
) -> Iterator[Comparison]:
    """(15): the LP starts an arm with a total chance of at most 1."""
    for root in instance.roots:
        total = sum((lp.played(root, t) for t in instance.times), ZERO)
        yield at_most("(15) started at most once", total, ONE, arm=root.arm)


def half_stays_on_the_root(
    instance: Layered, lp: PolyPoint, built: ExpPoint
) -> Iterator[Comparison]:
    """An arm is on its root unless it was started, which leaves at least 1/2."""
    there = marginals(built).s
    for root in instance.roots:
        unstarted = ONE
        for t in instance.times:
            y = there.get((root, t), ZERO)
            yield equal("on the root unless started", y, unstarted, arm=root.arm, t=t)
            yield at_least("on the root half the time", y, Fraction(1, 2), arm=root.arm, t=t)
            unstarted -= lp.played(root, t) / 2


def others_are_seldom_active(
    instance: Layered, lp: PolyPoint, built: ExpPoint
) -> Iterator[Comparison]:
    """While an arm is on its root, another is played on with at most half of what (11) leaves."""
    busy = totals(((u, t), z) for (pi, t), z in continued(built).items() for u in pi)
    for t in instance.times:
        most = (1 - all_starts(instance, lp, t)) / 2
        for root in instance.roots:
            yield at_most("another arm is played on", busy[root, t], most, arm=root.arm, t=t)


def enough_room(instance: Layered, lp: PolyPoint, built: ExpPoint) -> Iterator[Comparison]:
    """Lemma 3.2: each arm is ready to start at least as often as the policy starts any arm."""
    ready = readiness(built)
    for t in instance.times:
        starts = all_starts(instance, lp, t) / 2
        for root in instance.roots:
            yield at_least("enough room", ready[root, t], starts, arm=root.arm, t=t)


def start_chances_fit(instance: Layered, lp: PolyPoint, built: ExpPoint) -> Iterator[Comparison]:
    """The chances x/(2f) of Step 4 add up to at most 1, which gives (6a)."""
    f = readiness(built)
    for t in instance.times:
        wanted = {root: x for root in instance.roots if (x := lp.played(root, t))}
        if stuck := [root for root in wanted if f[root, t] <= 0]:
            yield equal("f is positive where x is", ZERO, ONE, arm=stuck[0].arm, t=t)
        else:
            total = sum((x / (2 * f[root, t]) for root, x in wanted.items()), ZERO)
            yield at_most("the chances of starting fit", total, ONE, t=t)


def policy_is_the_solution(followed: ExpPoint, built: ExpPoint) -> Iterator[Comparison]:
    """§3.4: Policy, given the exact f, visits and plays every state as the point of §3.2 does."""
    for (pi, t), left, right in paired(followed.y, built.y):
        yield equal("the same y", left, right, pi=shown(pi), t=t)
    for (pi, i, a, t), left, right in paired(followed.z, built.z):
        yield equal("the same z", left, right, pi=shown(pi), i=i, a=a, t=t)


def continued(point: ExpPoint) -> dict[tuple[Joint, int], Fraction]:
    """For each state, the chance of being there and playing the active arm."""
    return totals(((pi, t), z) for (pi, i, _, t), z in point.z.items() if (u := pi[i]) and u.depth)


def free_to_start(point: ExpPoint) -> dict[tuple[Joint, int], Fraction]:
    """ỹ: for each state, the chance of being there and not playing the active arm."""
    return {state: y - z for state, z, y in paired(continued(point), point.y)}


def readiness(point: ExpPoint) -> dict[tuple[Node, int], Fraction]:
    """f, and Free alike: the chance that an arm is on its root and no other arm is played on."""
    states = free_to_start(point).items()
    return totals(((u, t), free) for (pi, t), free in states for u in pi if u and not u.depth)


def started(instance: Layered, point: ExpPoint) -> Starts:
    """g: the chance of starting an arm from a joint node in P(π)."""
    return totals(
        ((exp_lp.unplayed(instance, pi), instance.roots[i], t), z)
        for (pi, i, _, t), z in point.z.items()
        if pi[i] == instance.roots[i]
    )


def all_starts(instance: Layered, lp: PolyPoint, t: int) -> Fraction:
    """The sum of x over the roots at time ``t``."""
    return sum((lp.played(root, t) for root in instance.roots), ZERO)
