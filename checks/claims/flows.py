"""Lemma 4.1: a feasible point of PolyLP splits into rules for moving from status to status."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from checks.comparison import ONE, ZERO, Comparison, at_least, at_most, equal, paired, totals
from checks.model import Layered, PolyPoint, Status

Flows = Mapping[tuple[Status, Status], Fraction]
"""q, by the status (v, b, t′) just played and the next status (u, a, t). Unlisted means zero."""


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
