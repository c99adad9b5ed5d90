"""A policy as a tree: each decision has a branch for every way in which its play can turn out."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from checks.processes import Arc
from refimpl.limits import allow_states
from refimpl.model.arms import Job
from refimpl.numbers import compact, exact_text
from refimpl.plans.history import Situation
from refimpl.plans.words import outcome_words, play_words

if TYPE_CHECKING:
    from refimpl.optima.guide import Detour, Guide

READABLE = 30
"""By default a tree is as deep as it can be with this many branches."""

DEEPEST = 100
LATE = "out of time"


@dataclass
class Decision:
    """Play ``action`` on the arm numbered ``arm``, which is called ``name``."""

    arm: int
    name: str
    action: str
    words: str
    branches: list["Branch"] = field(default_factory=list, repr=False)

    def play(self) -> dict[str, Any]:
        """The play alone, as JSON."""
        return {"arm": self.arm, "name": self.name, "action": self.action, "words": self.words}

    def to_json(self) -> dict[str, Any]:
        """The play, and all that follows it."""
        return self.play() | {"branches": [branch.to_json() for branch in self.branches]}

    def lines(self) -> Iterator[str]:
        """An outline, with a line for each branch."""
        for branch in self.branches:
            then = branch.then.words if branch.then else "..." if branch.cut else "stop"
            yield f"  {branch.words()}; then {then}"
            yield from (f"  {line}" for line in (branch.then.lines() if branch.then else ()))


@dataclass
class Branch:
    """An ``outcome``, with its chance and its mean reward. A branch that is ``cut`` does go on."""

    outcome: str
    chance: Fraction
    reward: Fraction
    then: Decision | None = None
    cut: bool = False

    def words(self) -> str:
        """The outcome, with its numbers."""
        numbers = [f"chance {compact(self.chance)}"] * (self.chance != 1)
        numbers += [f"earns {compact(self.reward)}"] * (self.reward != 0)
        return f"{self.outcome} ({', '.join(numbers)})" if numbers else self.outcome

    def to_json(self) -> dict[str, Any]:
        """Exact numbers are strings."""
        numbers = {"chance": exact_text(self.chance), "reward": exact_text(self.reward)}
        onward = {"then": self.then and self.then.to_json(), "cut": self.cut}
        return {"outcome": self.outcome, **numbers, **onward}


class _State(NamedTuple):
    digits: tuple[int, ...]
    used: int
    detour: "Detour | None"


class Grower:
    """Follows a guide, which is for the arms of ``now`` in their order."""

    def __init__(self, guide: "Guide", now: Situation) -> None:
        self.guide, self.now, self.instance = guide, now, guide.space.tables.instance
        self.start = _State(tuple(int(i == now.started) for i in range(len(now.arms))), 0, None)

    def tree(self, depth: int | None) -> Decision | None:
        """Grow a whole level of decisions at a time."""
        root, ends = self._decided(self.start)
        size = len(ends)
        for level in range(1, (depth or DEEPEST) + 1):
            grown = [(branch, *self._decided(state)) for branch, state in ends if state]
            ends = [end for _, _, more in grown for end in more]
            last = level == (depth or DEEPEST) or (not depth and size + len(ends) > READABLE)
            for branch, decision, _ in grown:
                branch.cut = bool(last and decision and decision.branches)
                branch.then = None if branch.cut else decision
            if last or not ends:
                break
            allow_states(size := size + len(ends), "the tree")
        return root

    def first(self, arm: int, move: int) -> Decision:
        """A play from the start, without its branches."""
        return self._play(self.start, arm, move)[0]

    def _decided(self, state: _State) -> tuple[Decision | None, list[tuple[Branch, _State | None]]]:
        if state.used > self.guide.space.tables.last:
            return None, []
        arm, move, detour = self.guide.advice(*state)
        if move is not None:
            decision, ends = self._play(state._replace(detour=detour), arm, move)
            decision.branches = [branch for branch, _ in ends]
            return decision, ends
        _, number, name, _ = self.now.arms[arm]
        picks = self.instance.picks_best and state.digits[arm] != self.guide.kind[arm].gone
        return Decision(number, name, "pick", f"pick {name}") if picks else None, []

    def _play(
        self, state: _State, i: int, move: int
    ) -> tuple[Decision, list[tuple[Branch, _State | None]]]:
        arm, number, name, ran = self.now.arms[i]
        kind, action = self.guide.kind[i], self.guide.space.tables.actions[move]
        place, left = kind.places[state.digits[i]], self.instance.budget - state.used
        out = kind.process.arcs[place][action]
        ran += int(place.name.removeprefix("ran ")) if isinstance(arm, Job) else 0
        alike: dict[str, list[Arc]] = {}
        for arc in (arc for arc in out if arc.prob):
            outcome = outcome_words(arm, action, arc, out, ran) if arc.time <= left else LATE
            alike.setdefault(outcome, []).append(arc)
        ends = [
            (self._branch(outcome, arcs, left), self._following(state, i, arcs[0]))
            for outcome, arcs in alike.items()
        ]
        return Decision(number, name, action, play_words(arm, name, action, out, ran)), ends

    def _branch(self, outcome: str, arcs: list[Arc], left: int) -> Branch:
        chance = sum((arc.prob for arc in arcs), Fraction())
        paid = (a.prob * r for a in arcs for step, r in a.rewards.items() if step <= left)
        return Branch(outcome, chance, sum(() if self.instance.picks_best else paid) / chance)

    def _following(self, state: _State, played: int, arc: Arc) -> _State | None:
        if state.used + arc.time > self.instance.budget:
            return None
        kinds, pauses = self.guide.kind, self.instance.preemption
        digits = [d if pauses or not d else kinds[i].gone for i, d in enumerate(state.digits)]
        digits[played] = self.guide.digit(played, arc.to) or kinds[played].gone
        return _State(tuple(digits), state.used + arc.time, state.detour)
