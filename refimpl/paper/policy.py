"""What a policy is, and the one step of play that the evaluator and the simulator share."""

import random
from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping
from fractions import Fraction
from typing import Any, Generic, NamedTuple, Protocol, TypeVar, runtime_checkable

from checks import Joint, Layered, Move, Node
from checks.comparison import ONE, ZERO
from checks.lps.exp_lp import shown
from refimpl.errors import IllegalPlayError, InputError
from refimpl.numbers import short
from refimpl.paper.rules_of_play import Play, after, forced_node

Option = TypeVar("Option")
Memory = TypeVar("Memory", bound=Hashable)


class Draw(Protocol):
    """A policy's only source of chance. The simulator samples it; the evaluator tries every way."""

    def __call__(self, chances: Mapping[Option, Fraction], /) -> Option | None:
        """One of the options, by its chance, or ``None`` with the chance that is left over."""


class Policy(ABC, Generic[Memory]):
    """A way to play ``layered``. All that it remembers between steps is in a hashable memory.

    ``guarantee`` is the share of its LP point's value that the paper promises, or ``None``.
    """

    name = "policy"
    guarantee: Fraction | None = None
    basis = "none is claimed"

    def __init__(self, layered: Layered) -> None:
        if not isinstance(layered, Layered):
            raise InputError(
                "a policy needs a layered instance: Bound.layered, or reduce(instance)"
            )
        self.layered = layered

    @abstractmethod
    def begin(self, draw: Draw) -> Memory:
        """The memory before time 1."""

    @abstractmethod
    def choose(
        self, t: int, joint: Joint, memory: Memory, draw: Draw
    ) -> tuple[Play | None, Memory]:
        """The play to make at time ``t``, or ``None`` to make none."""

    def observe(self, t: int, arrived: Node, memory: Memory, draw: Draw) -> Memory:
        """The memory once the play at time ``t`` has taken its arm to ``arrived``."""
        return memory

    def __repr__(self) -> str:
        return f"<{self.name} policy: {self.basis}>"


@runtime_checkable
class HasPolicy(Protocol):
    """A result that stands for its policy, such as a plan."""

    @property
    def policy(self) -> Policy[Any] | None:
        """The policy."""


class Turn(NamedTuple, Generic[Memory]):
    """One time step: the play, and the joint node and memory after it."""

    play: Play | None
    joint: Joint
    memory: Memory


def take_turn(
    policy: Policy[Memory], t: int, joint: Joint, memory: Memory, draw: Draw
) -> Turn[Memory]:
    """Ask the policy, refuse an illegal play, move the arm, and tell the policy."""
    chosen = policy.choose(t, joint, memory, draw)
    if chosen is None or isinstance(chosen, Play):
        raise IllegalPlayError(f"at time {t}, choose must return a pair: the play, and the memory")
    play, memory = chosen
    move = legal_move(policy.layered, t, joint, play)
    arrived = draw(move.to) if move else None
    if arrived:
        memory = policy.observe(t, arrived, memory, draw)
    return Turn(play, after(policy.layered, joint, arrived), memory)


def legal_move(instance: Layered, t: int, joint: Joint, play: Play | None) -> Move | None:
    """The move that a play makes. Raises ``IllegalPlayError`` if the rules forbid it."""
    forced = forced_node(instance, joint)
    if play is not None and not hasattr(play, "arm"):
        cause = f"{play!r} is neither a Play nor None"
    elif forced and (play is None or play.arm != forced.arm):
        cause = f"arm {forced.arm} is in the middle of a transition and must be played"
    elif play is None:
        return None
    elif play.arm not in range(len(joint)):
        cause = f"there is no arm {play.arm}"
    elif (node := joint[play.arm]) is None:
        cause = f"arm {play.arm} was left, and without preemption it cannot be resumed"
    elif play.action not in instance.moves[node]:
        cause = f"node {node} has no action {play.action!r}; it has {list(instance.moves[node])}"
    else:
        return instance.moves[node][play.action]
    raise IllegalPlayError(f"illegal play at time {t} in {shown(joint)}: {cause}")


def with_leftover(chances: Mapping[Option, Fraction]) -> list[tuple[Option | None, Fraction]]:
    """The options that can happen. Refuses chances that are not exact probabilities."""
    options: list[tuple[Option | None, Fraction]] = []
    left = ONE
    for option, p in chances.items():
        if not isinstance(p, Fraction | int) or p.numerator < 0:
            raise IllegalPlayError(f"a chance must be an exact number from 0 to 1, not {p!r}")
        if p:
            options.append((option, p))
            left = ZERO if p == left else left - p
    if left.numerator < 0:
        raise IllegalPlayError(f"the chances of a draw add up to {short(1 - left)}")
    return [*options, (None, left)] if left else options


def seeded_draw(generator: random.Random) -> Draw:
    """Chance for a single run."""

    def draw(chances: Mapping[Option, Fraction], /) -> Option | None:
        options, weights = zip(*with_leftover(chances), strict=True)
        chosen: Option | None = generator.choices(options, list(map(float, weights)))[0]
        return chosen

    return draw
