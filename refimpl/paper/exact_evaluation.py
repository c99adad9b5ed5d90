"""A policy's exact expected reward, found by following every decision that it can make."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

from checks import ExpPoint, Joint
from checks.comparison import ONE, totals
from checks.lps import exp_lp
from refimpl.errors import IllegalPlayError, InputError
from refimpl.limits import Effort, checkpoint
from refimpl.numbers import described, readable
from refimpl.paper.policy import (
    Draw,
    HasPolicy,
    Memory,
    Option,
    Policy,
    take_turn,
    with_leftover,
)
from refimpl.paper.rules_of_play import Play
from refimpl.text.display import Tabular

Result = TypeVar("Result")


@dataclass(frozen=True, repr=False)
class Evaluation(Tabular):
    """A policy's expected reward, and its law as a point of ExpLP or ExpLP′."""

    value: Fraction
    point: ExpPoint

    def rows(self) -> list[tuple[str, str]]:
        """The result as a table."""
        return [("expected reward", readable(self.value))]


class Visit(NamedTuple, Generic[Memory]):
    """With probability ``chance``, a step found this joint node and memory, and made this play."""

    joint: Joint
    memory: Memory
    play: Play | None
    chance: Fraction


def evaluate(policy: Policy[Any] | HasPolicy) -> Evaluation:
    """The exact value of any policy. Raises ``IllegalPlayError`` if it can ever break a rule."""
    policy = require_policy(policy)
    walk = Walk(policy)
    y: dict[tuple[Joint, int], Fraction] = {}
    z: dict[tuple[Joint, int, str, int], Fraction] = {}
    for t in policy.layered.times:
        y |= totals(((joint, t), chance) for (joint, _), chance in walk.law.items())
        z |= totals(((v.joint, *v.play, t), v.chance) for v in walk.step() if v.play)
    point = ExpPoint(z, y)
    return Evaluation(exp_lp.objective(policy.layered, point), point)


def require_policy(policy: object) -> Policy[Any]:
    """Refuse, with a hint, a plain function that was passed in place of a policy."""
    if isinstance(policy, HasPolicy) and not isinstance(policy, Policy):
        policy = policy.policy
    if not isinstance(policy, Policy):
        raise InputError(
            f"expected a Policy, not {described(policy)}; see FunctionPolicy and assess"
        )
    return policy


class Walk(Generic[Memory]):
    """``law`` is the exact distribution of joint node and memory at the start of time ``t``."""

    def __init__(self, policy: Policy[Memory]) -> None:
        self.policy, self.t = policy, 1
        self.effort = Effort(f"the {policy.name} policy's exact law")
        roots: Joint = policy.layered.roots
        starts = ((memory, self._counted(p)) for memory, p in every_way(policy.begin))
        self.law = _by_state([((roots, memory), p) for memory, p in starts])

    def step(self) -> list[Visit[Memory]]:
        """Move on by one time step, and tell what happened in it."""
        checkpoint(f"following the {self.policy.name} policy: time {self.t}")
        turns = [
            (joint, memory, turn, self._counted(chance if p is ONE else chance * p))
            for (joint, memory), chance in self.law.items()
            for turn, p in every_way(partial(take_turn, self.policy, self.t, joint, memory))
        ]
        self.law = _by_state([((turn.joint, turn.memory), p) for _, _, turn, p in turns])
        self.t += 1
        return [Visit(joint, memory, turn.play, p) for joint, memory, turn, p in turns]

    def _counted(self, chance: Fraction) -> Fraction:
        self.effort.charge(1, chance.denominator.bit_length())
        return chance


def _by_state(
    ways: list[tuple[tuple[Joint, Memory], Fraction]],
) -> dict[tuple[Joint, Memory], Fraction]:
    """Add up the ways that lead to the same joint node and memory."""
    try:
        return totals(ways)
    except TypeError as error:
        raise IllegalPlayError(
            f"a policy's memory must be hashable, as a tuple or a frozen dataclass is ({error})"
        ) from None


def every_way(procedure: Callable[[Draw], Result]) -> Iterator[tuple[Result, Fraction]]:
    """Run a random procedure once for each way in which its draws can fall."""
    scripts: list[tuple[list[Any], Fraction]] = [([], ONE)]
    while scripts:
        script, chance = scripts.pop()
        replay = _Replay(script, chance, scripts)
        yield procedure(replay), replay.chance


class _Replay:
    """Repeats a script of outcomes. Past its end, it takes one and files the rest for later."""

    def __init__(
        self, script: list[Any], chance: Fraction, later: list[tuple[list[Any], Fraction]]
    ) -> None:
        self.script, self.chance, self.later, self.position = script, chance, later, 0

    def __call__(self, chances: Mapping[Option, Fraction], /) -> Option | None:
        if self.position == len(self.script):
            (first, p), *others = with_leftover(chances)
            self.later += [([*self.script, other], self.chance * q) for other, q in others]
            self.script.append(first)
            self.chance = self.chance * p if others else self.chance
        self.position += 1
        outcome: Option | None = self.script[self.position - 1]
        return outcome
