"""An instance in the form that a search edits: jobs and processes alike, in whole weights."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from math import lcm
from typing import Literal, NamedTuple

from checks import Layered, PolyPoint
from refimpl.errors import InputError, at
from refimpl.model.arms import Arm, Job, Mdp, Transition
from refimpl.model.bookings import Booking, booked_point, most_plays
from refimpl.model.instance import Instance

BANDS = 4
"""Each band has its own climbs, so that the easiest find does not crowd out the others."""

WHOLE_RUN = 10**6
"""As the length of a booking, it stands for all the plays of the arm, however that is edited."""


class SketchedBranch(NamedTuple):
    """An outcome or a transition. Its chance is its share of its action's weights."""

    size: int
    weight: int
    reward: Fraction
    to: int = 0


class SketchedAction(NamedTuple):
    """An action on a node, which is numbered from 0 at the root. A job has just one."""

    node: int
    branches: tuple[SketchedBranch, ...]

    @property
    def chances(self) -> list[Fraction]:
        """The chance of each branch."""
        total = sum(branch.weight for branch in self.branches)
        return [Fraction(branch.weight, total) for branch in self.branches]


class Shape(NamedTuple):
    """An arm, and how many there are of it. Each copy makes the ``bookings``, if there are any."""

    kind: Literal["job", "cancellable", "process"]
    actions: tuple[SketchedAction, ...]
    copies: int = 1
    bookings: tuple[Booking, ...] = ()

    def arm(self) -> Arm:
        """The arm that this stands for."""
        if self.kind != "process":
            ((_, branches),), chances = self.actions, self.actions[0].chances
            outcomes = [(b.size, p, b.reward) for b, p in zip(branches, chances, strict=True)]
            return Job(sorted(outcomes), cancel=self.kind == "cancellable", copies=self.copies)
        named = {0, *(n for a in self.actions for n in (a.node, *(b.to for b in a.branches)))}
        nodes: dict[str, dict[str, list[Transition]]] = {f"n{u}": {} for u in sorted(named)}
        for action in self.actions:
            own = nodes[f"n{action.node}"]
            own[f"a{len(own)}"] = [
                Transition(f"n{b.to}", p, b.size, b.reward)
                for b, p in zip(action.branches, action.chances, strict=True)
            ]
        return Mdp("n0", nodes, copies=self.copies)


class Sketch(NamedTuple):
    """A budget and a few shapes."""

    budget: int
    shapes: tuple[Shape, ...]

    def instance(self, preemption: bool) -> Instance:
        """The instance that this stands for."""
        return Instance(self.budget, preemption, [shape.arm() for shape in self.shapes])

    def branches(self) -> Iterator[SketchedBranch]:
        """Every branch of every shape."""
        return (b for shape in self.shapes for action in shape.actions for b in action.branches)

    @property
    def band(self) -> int:
        """From 1 to ``BANDS``, by the most of the budget that one action takes, copies included."""
        longest = max(
            shape.copies
            * sum(b.size * b.weight for b in branches)
            / sum(b.weight for b in branches)
            for shape in self.shapes
            for _, branches in shape.actions
        )
        return min(int(BANDS * (longest - 1) / self.budget) + 1, BANDS)

    @property
    def bookings(self) -> tuple[Booking, ...]:
        """Every shape's bookings, with the shape's position as their arm."""
        return tuple(b._replace(arm=k) for k, s in enumerate(self.shapes) for b in s.bookings)

    def with_bookings(self, bookings: Sequence[Booking]) -> "Sketch":
        """The same, with these in the place of ``bookings``."""
        shapes = (
            shape._replace(bookings=tuple(b for b in bookings if b.arm == k))
            for k, shape in enumerate(self.shapes)
        )
        return Sketch(self.budget, tuple(shapes))

    def point(self, layered: Layered) -> PolyPoint:
        """The point that the bookings make. The lightest book first, so that they find room."""
        arms = [shape for shape in self.shapes for _ in range(shape.copies)]
        bookings = [
            booking._replace(arm=arm, length=min(booking.length, most))
            for arm, (shape, most) in enumerate(zip(arms, most_plays(layered), strict=True))
            for booking in shape.bookings
        ]
        return booked_point(layered, sorted(bookings, key=lambda booking: booking.share))

    def with_shape(self, position: int, shape: Shape) -> "Sketch":
        """The same, with one shape replaced."""
        return Sketch(self.budget, (*self.shapes[:position], shape, *self.shapes[position + 1 :]))

    def with_branches(self, branches: Iterable[SketchedBranch]) -> "Sketch":
        """The same, with these in the place of ``branches()``."""
        new = iter(branches)

        def renewed(action: SketchedAction) -> SketchedAction:
            return SketchedAction(action.node, tuple(next(new) for _ in action.branches))

        shapes = (s._replace(actions=tuple(map(renewed, s.actions))) for s in self.shapes)
        return Sketch(self.budget, tuple(shapes))


def sketch_of(instance: Instance) -> Sketch:
    """The same problem, without its names."""
    if instance.picks_best:
        raise InputError("a search is for the total reward, not for pick-best")
    shapes = []
    for k, arm in enumerate(instance.arms):
        with at("arms", k):
            shapes.append(_shape(arm))
    if not (shapes := [shape for shape in shapes if shape.actions]):
        raise InputError("a search needs an arm that can be played")
    return Sketch(instance.budget, tuple(shapes))


def _shape(arm: Arm) -> Shape:
    if isinstance(arm, Job):
        run = _action(0, [(o.size, o.prob, o.reward, 0) for o in arm.outcomes])
        return Shape("cancellable" if arm.cancel else "job", (run,), arm.copies)
    if not isinstance(arm, Mdp):
        raise InputError("a search edits jobs and processes, and not Beta arms")
    number = {u: k for k, u in enumerate(dict.fromkeys([arm.root, *arm.nodes]))}
    actions = (
        _action(number[u], [(x.time, x.prob, _last_reward(x), number[x.to]) for x in out])
        for u, own in arm.nodes.items()
        for out in own.values()
    )
    return Shape("process", tuple(actions), arm.copies)


def _action(node: int, rows: Sequence[tuple[int, Fraction, Fraction, int]]) -> SketchedAction:
    whole = lcm(*(p.denominator for _, p, _, _ in rows))
    return SketchedAction(
        node, tuple(SketchedBranch(size, int(p * whole), r, to) for size, p, r, to in rows if p)
    )


def _last_reward(transition: Transition) -> Fraction:
    *earlier, last = transition.rewards_by_step.values()
    if any(earlier):
        raise InputError("in a search a transition pays at its end, and not step by step")
    return last
