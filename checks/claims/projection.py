"""Lemmas 2.2 and 2.3: a policy's marginals are feasible for the small LP."""

from collections.abc import Iterator

from checks.comparison import ONE, ZERO, Comparison, assuming, at_most, equal, paired, totals
from checks.lps import exp_lp, poly_lp
from checks.model import ExpPoint, Joint, Layered, Node, PolyPoint


def marginals(policy: ExpPoint) -> PolyPoint:
    """Sum z and y over the other arms. The node φ has no variable."""
    x = totals(((u, a, t), z) for (pi, i, a, t), z in policy.z.items() if (u := pi[i]))
    s = totals(((u, t), y) for (pi, t), y in policy.y.items() for u in pi if u)
    return PolyPoint(dict(x), dict(s))


def marginals_are_feasible(instance: Layered, policy: ExpPoint) -> Iterator[Comparison]:
    """Lemmas 2.2 and 2.3: the marginals of a policy are feasible, and earn the same reward."""
    point = marginals(policy)
    yield from assuming(exp_lp.feasible(instance, policy))
    yield from poly_lp.feasible(instance, point)
    earned = exp_lp.objective(instance, policy)
    yield equal("the same objective", poly_lp.objective(instance, point.x), earned)


def one_state_and_one_play(instance: Layered, policy: ExpPoint) -> Iterator[Comparison]:
    """(4) and (8): at each time the y add up to 1, so the z add up to at most 1."""
    present = totals((t, y) for (_, t), y in policy.y.items())
    played = totals((t, z) for (_, _, _, t), z in policy.z.items())
    for t in instance.times:
        yield equal("the y add up to 1", present[t], ONE, t=t)
        yield at_most("(4, 8) the z add up to at most 1", played[t], ONE, t=t)


def other_arms_cancel(instance: Layered, policy: ExpPoint) -> Iterator[Comparison]:
    """In (3c) summed over π_i = u, plays of the arms j ≠ i take away as much as they bring."""
    taken = totals(
        ((u, t + 1), z)
        for (pi, j, _, t), z in policy.z.items()
        for u in pi
        if u and u.arm != j and t < instance.budget
    )
    brought = totals(
        ((u, t), policy.z.get((put(pi, v), v.arm, a, t - 1), ZERO) * p)
        for pi, t in policy.y
        for moved in filter(None, pi)
        for v, a, p in instance.parents[moved]
        for u in pi
        if u and u != moved
    )
    for (u, t), left, right in paired(taken, brought):
        yield equal("the other arms' terms cancel", left, right, u=u, t=t)


def resting_nodes_partition(instance: Layered, policy: ExpPoint) -> Iterator[Comparison]:
    """The sets P(π), over the π with arm i on its root and no active arm, cover π_i = ρ_i once."""
    resting = dict.fromkeys((exp_lp.unplayed(instance, pi), t) for pi, t in policy.y)
    gathered = totals(
        ((root, t), policy.y.get((before, t), ZERO))
        for pi, t in resting
        for before in predecessors(instance, pi)
        for root in filter(None, pi)
    )
    on_roots = {(u, t): s for (u, t), s in marginals(policy).s.items() if not u.depth}
    for (root, t), left, right in paired(gathered, on_roots):
        yield equal("P covers each state once", left, right, arm=root.arm, t=t)


def root_blocks_add_up(instance: Layered, policy: ExpPoint) -> Iterator[Comparison]:
    """The sums of (7c), (7d) and (7e) over π_i = ρ_i, which add up to (13c)."""
    seen = marginals(policy)
    y = totals(((u, t, min(_depth(pi), 2)), y) for (pi, t), y in policy.y.items() for u in pi)
    z = totals(
        ((u, t, pi[j] in instance.roots), z)
        for (pi, j, _, t), z in policy.z.items()
        for u in pi
        if u != pi[j]
    )
    for root in instance.roots:
        for t in instance.times[1:]:
            starts, goes_on = z[root, t - 1, True], z[root, t - 1, False]
            rests = seen.s.get((root, t - 1), ZERO) - seen.played(root, t - 1) - starts - goes_on
            yield equal("(7c) no arm is active", y[root, t, 0], rests, arm=root.arm, t=t)
            yield equal("(7d) another was started", y[root, t, 1], starts, arm=root.arm, t=t)
            yield equal("(7e) another was played on", y[root, t, 2], goes_on, arm=root.arm, t=t)


def predecessors(instance: Layered, pi: Joint) -> list[Joint]:
    """P(π), for π with no active arm: π itself, and π with one of its φ still on another node."""
    return [pi] + [put(pi, u) for u in instance.moves if pi[u.arm] is None and u.depth]


def put(pi: Joint, u: Node) -> Joint:
    """π^u."""
    return tuple(u if i == u.arm else other for i, other in enumerate(pi))


def _depth(pi: Joint) -> int:
    return max((u.depth for u in pi if u), default=0)
