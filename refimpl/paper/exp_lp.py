"""ExpLP (§2.2) and ExpLP′ (§2.3), row by row, over the states that can be reached."""

from collections.abc import Hashable, Iterator
from fractions import Fraction

from checks import ExpPoint, Joint, Layered, Node
from checks.comparison import ONE, ZERO
from checks.lps.linear import Program, Row, Vector
from refimpl.limits import allow_states
from refimpl.paper.poly_lp import family
from refimpl.paper.rules_of_play import after, forced_node, legal_moves, successors

PROGRAM_STATES = 20_000

Term = tuple[Hashable, Fraction]


def exp_program(instance: Layered) -> Program:
    """The variables are ``("z", π, i, a, t)`` and ``("y", π, t)``."""
    states = reachable(instance, "the exponential LP", PROGRAM_STATES)
    rewards: dict[Hashable, Fraction] = {
        ("z", pi, i, a, t): move.reward
        for pi, t in states
        for (i, a), move in legal_moves(instance, pi).items()
    }
    variables = {*rewards, *(("y", pi, t) for pi, t in states)}
    rows = []
    for pi, t in states:
        plays = {z: ONE for z in plays_from(instance, pi, t) if z in variables}
        # On a bridge, (2b) with (2a) leaves every other play zero, so those have no variable.
        forced = forced_node(instance, pi) is not None
        rows.append(
            Row(("play", pi, t), plays | {("y", pi, t): -ONE}, "==" if forced else "<=", ZERO)
        )
        earlier = {name: -factor for name, factor in update(instance, pi, t) if name in variables}
        rows.append(Row(("update", pi, t), earlier | {("y", pi, t): ONE}, "==", Fraction(t == 1)))
    return Program({z: reward for z, reward in rewards.items() if reward}, rows)


def exp_point(values: Vector) -> ExpPoint:
    """A solution of ``exp_program`` as a point."""
    return ExpPoint(family(values, "z"), family(values, "y"))


def reachable(instance: Layered, work: str, default_limit: int) -> list[tuple[Joint, int]]:
    """The states that some policy can reach, in order of time, within the limit for ``work``."""
    states: list[tuple[Joint, int]] = []
    level: dict[Joint, None] = {instance.roots: None}
    for t in instance.times:
        following: dict[Joint, None] = {}
        for pi in level:
            states.append((pi, t))
            allow_states(len(states), work, default_limit)
            if not forced_node(instance, pi):
                following[after(instance, pi, None)] = None
            for move in legal_moves(instance, pi).values():
                following.update((joint, None) for joint, _ in successors(instance, pi, move))
        level = following
    return states


def update(instance: Layered, pi: Joint, t: int) -> Iterator[Term]:
    """The right-hand side of the equation for y[π, t]; it has no terms at time 1."""
    if t > 1:
        yield from (preemptive_update if instance.preemption else irrevocable_update)(
            instance, pi, t
        )


def preemptive_update(instance: Layered, pi: Joint, t: int) -> Iterator[Term]:
    """(3c)."""
    yield from no_play(instance, pi, t - 1)
    for node in filter(None, pi):
        for u, a, p in instance.parents[node]:
            yield ("z", put(pi, u), u.arm, a, t - 1), p


def irrevocable_update(instance: Layered, pi: Joint, t: int) -> Iterator[Term]:
    """(7c) with no active arm, (7d) with one at depth 1, and (7e) with one that is deeper."""
    active = active_node(pi)
    if active is None:
        for before in idle_predecessors(instance, pi):
            yield from no_play(instance, before, t - 1)
        return
    for u, a, p in instance.parents[active]:
        sources = idle_predecessors(instance, put(pi, u)) if active.depth == 1 else [put(pi, u)]
        for before in sources:
            yield ("z", before, u.arm, a, t - 1), p


def no_play(instance: Layered, pi: Joint, t: int) -> Iterator[Term]:
    """y − Σz: the chance of being in a state and making no play."""
    yield ("y", pi, t), ONE
    yield from ((z, -ONE) for z in plays_from(instance, pi, t))


def plays_from(instance: Layered, pi: Joint, t: int) -> list[Hashable]:
    """The z of a state, over the arms in I(π) and their actions."""
    return [("z", pi, u.arm, a, t) for u in pi if u for a in instance.moves[u]]


def idle_predecessors(instance: Layered, pi: Joint) -> list[Joint]:
    """P(π), for π with no active arm: the joint nodes that become π when no play is made."""
    return [pi, *(put(pi, u) for u in instance.moves if u.depth and pi[u.arm] is None)]


def active_node(pi: Joint) -> Node | None:
    """Without preemption: the node of the arm that is neither on its root nor on φ."""
    return next((u for u in pi if u and u.depth), None)


def put(pi: Joint, u: Node) -> Joint:
    """π^u: the joint node with the arm of ``u`` moved to ``u``."""
    return (*pi[: u.arm], u, *pi[u.arm + 1 :])
