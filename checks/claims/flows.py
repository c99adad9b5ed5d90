"""Lemma 4.1: a feasible point of PolyLP splits into rules for moving from status to status."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from checks.comparison import ONE, ZERO, Comparison, at_least, at_most, equal, paired, totals
from checks.lps import poly_lp
from checks.model import Layered, Node, PolyPoint, Status

Flows = Mapping[tuple[Status, Status], Fraction]
"""q, by the status (v, b, t′) just played and the next status (u, a, t). Unlisted means zero."""

Iterations = Sequence[tuple[Status, Status, Fraction]]
"""The Decomposition Algorithm's work, in order: the flow Q that goes from a status to the next."""


def flows_decompose(instance: Layered, lp: PolyPoint, q: Flows) -> Iterator[Comparison]:
    """Lemma 4.1: the q are probabilities, they rebuild x, and they go straight on at a bridge."""
    if strays := list(stray_flows(instance, q)):
        yield from strays
        return
    yield from flows_are_probabilities(q)
    yield from flows_rebuild_x(instance, lp, q)
    yield from bridges_go_on(instance, q)


def stray_flows(instance: Layered, q: Flows) -> Iterator[Comparison]:
    """A false comparison for each listed q that does not go to a child at a later time."""
    for (v, b, before), (u, a, t) in q:
        linked = instance.offers(v, b) and instance.offers(u, a) and u in instance.moves[v][b].to
        if not (linked and 1 <= before < t <= instance.budget):
            yield equal("q is defined", ZERO, ONE, v=v, b=b, before=before, u=u, a=a, t=t)


def flows_are_probabilities(q: Flows) -> Iterator[Comparison]:
    """(19a): after each transition, the chances of the next statuses add up to at most 1."""
    for ((v, b, before), (u, a, t)), chance in q.items():
        yield at_least("q is nonnegative", chance, ZERO, v=v, b=b, before=before, u=u, a=a, t=t)
    spent = totals(((parent, u), chance) for (parent, (u, _, _)), chance in q.items())
    for ((v, b, before), u), chance in spent.items():
        yield at_most("(19a) q adds up to at most 1", chance, ONE, v=v, b=b, before=before, u=u)


def flows_rebuild_x(instance: Layered, lp: PolyPoint, q: Flows) -> Iterator[Comparison]:
    """(19b): what flows into a status off the roots is its x."""
    inflow = totals(
        (child, lp.x.get((v, b, before), ZERO) * instance.moves[v][b].to[child[0]] * chance)
        for ((v, b, before), child), chance in q.items()
    )
    for (u, a, t), flow, x in paired(inflow, lp.x):
        if u.depth:
            yield equal("(19b) the inflow is x", flow, x, u=u, a=a, t=t)


def bridges_go_on(instance: Layered, q: Flows) -> Iterator[Comparison]:
    """The bridge clause: q is 1 from any parent at t′ to the bridge at t′+1."""
    for u in sorted(instance.bridges):
        (a,) = instance.moves[u]
        for v, b, _ in instance.parents[u]:
            for before in range(1, instance.budget):
                chance = q.get(((v, b, before), (u, a, before + 1)), ZERO)
                yield equal("a bridge goes on", chance, ONE, v=v, b=b, before=before, u=u)


def supply_covers_demand(instance: Layered, lp: PolyPoint, log: Iterations) -> Iterator[Comparison]:
    """(22), at first and after each pass: unserved plays up to t″ fit the flow unused before t″."""
    for u, k, until, unserved, unused in _balances(instance, lp, log):
        yield at_most("(22) the flow suffices", unserved, unused, u=u, passes=k, until=until)


def bridges_use_all_supply(
    instance: Layered, lp: PolyPoint, log: Iterations
) -> Iterator[Comparison]:
    """On a bridge, (22) is an equation throughout."""
    for u, k, until, unserved, unused in _balances(instance, lp, log):
        if u in instance.bridges:
            yield equal("(22) is tight on a bridge", unserved, unused, u=u, passes=k, until=until)


def passes_are_few(instance: Layered, lp: PolyPoint, log: Iterations) -> Iterator[Comparison]:
    """Each pass uses up one of its two variables, so there are no more passes than variables."""
    unserved = totals((status, x) for status, x in lp.x.items() if x and status[0].depth)
    unused = totals(
        (((v, b, t), u), x * p)
        for (v, b, t), x in lp.x.items()
        if x
        for u, p in instance.moves[v][b].to.items()
    )
    yield at_most("the number of passes", Fraction(len(log)), Fraction(len(unserved) + len(unused)))
    for k, (parent, status, amount) in enumerate(log, 1):
        least = min(unserved[status], unused[parent, status[0]])
        yield equal("a pass uses up a variable", amount, least, passes=k)
        unserved[status] -= amount
        unused[parent, status[0]] -= amount


def _balances(
    instance: Layered, lp: PolyPoint, log: Iterations
) -> Iterator[tuple[Node, int, int, Fraction, Fraction]]:
    """Both sides of (22) after k passes, for each t″ from that pass's own time on."""
    unserved = totals(((u, t), x) for (u, t), x in lp.plays.items() if u.depth)
    unused = totals(poly_lp.arrivals(instance, lp.x))

    def sides(u: Node, k: int, first: int) -> Iterator[tuple[Node, int, int, Fraction, Fraction]]:
        left = right = ZERO
        for t in instance.times:
            left, right = left + unserved.get((u, t), ZERO), right + unused.get((u, t), ZERO)
            if t >= first:
                yield u, k, t, left, right

    for u in sorted({u for u, _ in [*unserved, *unused]}):
        yield from sides(u, 0, 2)
    for k, ((_, _, before), (u, _, t), amount) in enumerate(log, 1):
        unserved[u, t] -= amount
        unused[u, before + 1] -= amount
        yield from sides(u, k, t)
