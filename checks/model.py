"""The problem after the reductions of §2.1, and points of its linear programs (§2.2 to §2.5).

Points are sparse: a variable that is not listed is zero.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from checks.comparison import ZERO, totals
from checks.errors import MalformedError
from checks.numerals import brief, exact_text

_LISTED = 20


class Node(NamedTuple):
    """Where an arm stands after ``depth`` plays.

    ``name`` is a node of the arm as written. ``via`` is empty there, and otherwise tells how far
    the arm has come along a multi-period transition out of it.
    """

    arm: int
    depth: int
    name: str
    via: str = ""

    def __str__(self) -> str:
        return f"{self.arm}:{self.name}{self.via and '/' + self.via}@{self.depth}"


class Move(NamedTuple):
    """One action on one node: its expected reward r and its positive probabilities p."""

    reward: Fraction
    to: Mapping[Node, Fraction]


Joint = tuple[Node | None, ...]
"""A joint node π, one entry an arm. ``None`` is the terminal node φ of an abandoned arm."""

Status = tuple[Node, str, int]
"""A node, an action and a time: the index of x, and a status of §4.1."""

Variable = Status | tuple[Node, int]
"""A variable of PolyLP or PolyLP′, by its index: (u, a, t) for x, and (u, t) for s."""


@dataclass(frozen=True)
class Layered:
    """Arms as layered acyclic graphs with unit transitions.

    ``moves`` lists every node. A finished node has no action, and a bridge has exactly one.
    """

    budget: int
    preemption: bool
    roots: tuple[Node, ...]
    moves: Mapping[Node, Mapping[str, Move]] = field(repr=False)
    bridges: frozenset[Node] = field(repr=False)

    @property
    def times(self) -> range:
        """The time steps 1 to B."""
        return range(1, self.budget + 1)

    @cached_property
    def parents(self) -> Mapping[Node, list[tuple[Node, str, Fraction]]]:
        """Par(u): each node and action that can lead to u, with its probability."""
        found: dict[Node, list[tuple[Node, str, Fraction]]] = {u: [] for u in self.moves}
        for v, moves in self.moves.items():
            for b, move in moves.items():
                for u, p in move.to.items():
                    found[u].append((v, b, p))
        return found

    def offers(self, u: Node | None, a: str) -> bool:
        """Whether ``a`` is an action of the node ``u``."""
        return u is not None and a in self.moves.get(u, ())

    def statuses(self) -> Iterator[Status]:
        """The index (u, a, t) of each variable x. A node of depth d has the times d+1 to B."""
        for u, moves in self.moves.items():
            yield from ((u, a, t) for a in moves for t in self.times[u.depth :])


@dataclass(frozen=True, repr=False)
class PolyPoint:
    """Values for PolyLP or PolyLP′: ``x[u, a, t]`` and ``s[u, t]``."""

    x: Mapping[Status, Fraction]
    s: Mapping[tuple[Node, int], Fraction]

    def __repr__(self) -> str:
        return _listing("PolyPoint", x=self.x, s=self.s)

    @cached_property
    def plays(self) -> Mapping[tuple[Node, int], Fraction]:
        """The sums of x over the actions, by node and time."""
        return dict(totals(((u, t), x) for (u, _, t), x in self.x.items()))

    def played(self, u: Node, t: int) -> Fraction:
        """The paper's x with no action: the chance that ``u`` is played at time ``t``."""
        return self.plays.get((u, t), ZERO)

    def value(self, layered: Layered) -> Fraction:
        """The objective (9) at this point, whether or not the point is feasible.

        Parameters
        ----------
        layered : Layered
            The instance that has the rewards.

        Returns
        -------
        Fraction
            The sum of each x times the expected reward of its action.

        Raises
        ------
        MalformedError
            If ``layered`` is not a layered instance, or lacks one of the point's variables x.
        """
        if not isinstance(layered, Layered):
            raise MalformedError("layered: must be a layered instance, such as reduce(instance)")
        for u, a, t in self.x:
            if not (layered.offers(u, a) and t in layered.times):
                raise MalformedError(f"the instance has no variable x[{_indices((u, a, t))}]")
        return sum((layered.moves[u][a].reward * x for (u, a, _), x in self.x.items()), ZERO)


@dataclass(frozen=True, repr=False)
class ExpPoint:
    """Values for ExpLP or ExpLP′: ``z[π, i, a, t]`` and ``y[π, t]``."""

    z: Mapping[tuple[Joint, int, str, int], Fraction]
    y: Mapping[tuple[Joint, int], Fraction]

    def __repr__(self) -> str:
        return _listing("ExpPoint", z=self.z, y=self.y)


def _listing(title: str, **families: Mapping[Any, Fraction]) -> str:
    """A line for each of the earliest variables."""
    lines = [title]
    for letter, values in families.items():
        first = sorted(values, key=lambda index: index[-1])[:_LISTED]
        lines += [f"{letter}[{_indices(k)}] = {brief(exact_text(values[k]))}" for k in first]
        lines += [f"and {len(values) - _LISTED:,} more of {letter}"] * (len(values) > _LISTED)
    return "\n  ".join(line if line.isprintable() else repr(line)[1:-1] for line in lines)


def _indices(parts: tuple[object, ...]) -> str:
    return ", ".join(
        f"({_indices(part)})" if type(part) is tuple else "gone" if part is None else str(part)
        for part in parts
    )
