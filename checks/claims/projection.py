"""Lemmas 2.2 and 2.3: a policy's marginals are feasible for the small LP."""

from collections.abc import Iterator

from checks.comparison import Comparison, equal, totals
from checks.lps import exp_lp, poly_lp
from checks.model import ExpPoint, Layered, PolyPoint


def marginals(policy: ExpPoint) -> PolyPoint:
    """Sum z and y over the other arms. The node φ has no variable."""
    x = totals(((u, a, t), z) for (pi, i, a, t), z in policy.z.items() if (u := pi[i]))
    s = totals(((u, t), y) for (pi, t), y in policy.y.items() for u in pi if u)
    return PolyPoint(dict(x), dict(s))


def marginals_are_feasible(instance: Layered, policy: ExpPoint) -> Iterator[Comparison]:
    """Lemmas 2.2 and 2.3: the marginals of a policy are feasible, and earn the same reward."""
    point = marginals(policy)
    yield from exp_lp.feasible(instance, policy)
    yield from poly_lp.feasible(instance, point)
    earned = exp_lp.objective(instance, policy)
    yield equal("the same objective", poly_lp.objective(instance, point.x), earned)
