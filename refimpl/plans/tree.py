"""A policy as a tree: each decision has a branch for every way in which its play can turn out."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, NamedTuple

from checks.processes import Arc
from refimpl.fast.optimum import following
from refimpl.fast.optimum.following import Position, Step
from refimpl.fast.optimum.next_play import Advice, Decided, Guide, JobList
from refimpl.limits import allow_states, checkpoint
from refimpl.model.arms import BetaBernoulli, Job
from refimpl.numbers import compact, exact_text
from refimpl.plans.history import Rest
from refimpl.plans.words import LATE, job_outcome, outcome_words

READABLE = 30
"""By default a tree is as deep as it can be with this many branches."""

DEEPEST = 100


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


class _Leaf(NamedTuple):
    """A branch at the edge of the tree so far, and the probability that a run takes it.

    Its ``position`` is ``None`` if nothing more can be earned there.
    """

    branch: Branch
    position: Position | None
    probability: Fraction


class Grower:
    """Grows the tree of a policy, ``guide``, which is for the arms of ``now`` in their order.

    Where that policy would stop early within the tree's ``depth``, the tree goes on instead. That
    earns ``gain`` more.
    """

    def __init__(self, guide: Guide, now: Rest) -> None:
        self.guide, self.now, self.instance = guide, now, guide.space.tables.instance
        self.depth, self.gain = 0, Fraction()
        self.decided: list[Decided] = []

    def tree(self, depth: int | None) -> Decision | None:
        """Grow a whole level of decisions at a time. The plays of the last are cut off."""
        start, certain = following.start(self.guide, DEEPEST + 1), Fraction(1)
        root, leaves = self._decision(start, self._step(start, certain), certain)
        size, kinds = len(leaves), self.guide.space.tables.kinds
        # Past a settled node, the chances would not be the true ones.
        settled = (int(u.name.split()[-1]) for kind in kinds for u in kind.settled)
        deepest = min([depth or DEEPEST, *settled])
        while leaves:
            self.depth += 1
            decided = [(branch, at, self._step(at, p), p) for branch, at, p in leaves if at]
            plays, leaves, last = [], [], self.depth == deepest
            for branch, position, step, probability in decided:
                if step.move is not None:
                    plays.append(branch)
                    if last:
                        continue
                branch.then, more = self._decision(position, step, probability)
                leaves += more
                last = last or (not depth and size + len(leaves) > READABLE)
            if last:
                for branch in plays:
                    branch.then, branch.cut = None, True
                break
            if (size := size + len(leaves)) > READABLE:
                allow_states(size, "the tree")
        return root

    def opening(self) -> Decision | None:
        """The first decision alone."""
        start = following.start(self.guide, 0)
        decision, _ = self._decision(start, following.decide(self.guide, start), Fraction(1))
        return decision and replace(decision, branches=[])

    def play(self, arm: int, digit: int, move: int) -> Decision:
        """A move on the arm's node with the number ``digit``, without its branches."""
        _, number, name, _ = self.now.arms[arm]
        words, _ = self._words(arm, digit, move)
        return Decision(number, name, self.guide.space.tables.actions[move], words)

    def _step(self, position: Position, probability: Fraction) -> Step:
        """The policy's decision, which is recorded for the checker together with its gain."""
        checkpoint()
        step = following.decide(self.guide, position)
        advice = Advice(step.arm or 0, step.move, step.memory.detour)
        self.decided.append((position.digits, position.used, advice))
        self.gain += probability * step.gain
        return step

    def _decision(
        self, position: Position, step: Step, probability: Fraction
    ) -> tuple[Decision | None, list[_Leaf]]:
        checkpoint()
        if step.arm is None:
            return None, []
        if step.move is None:
            _, number, name, _ = self.now.arms[step.arm]
            return Decision(number, name, "pick", f"pick {name}"), []
        digit, left = position.digits[step.arm], self.instance.budget - position.used
        alike: dict[tuple[str, object], list[Arc]] = {}
        for outcome, arc in self._words(step.arm, digit, step.move)[1]:
            key = (outcome, (arc.to, arc.time)) if arc.time <= left else (LATE, None)
            alike.setdefault(key, []).append(arc)
        decision, leaves = self.play(step.arm, digit, step.move), []
        for (outcome, _), arcs in alike.items():
            decision.branches.append(branch := self._branch(outcome, arcs, left))
            onward = following.after(self.guide, position, step.arm, arcs[0], step.memory)
            leaves.append(_Leaf(branch, onward, probability * branch.chance))
        return decision, leaves

    def _words(self, i: int, digit: int, move: int) -> tuple[str, list[tuple[str, Arc]]]:
        """A play in words, and the words for each of its arcs."""
        arm, _, name, ran = self.now.arms[i]
        action = self.guide.space.tables.actions[move]
        out = following.outcomes(self.guide, i, digit, move)
        if not isinstance(arm, Job):
            words = f"pull {name}" if isinstance(arm, BetaBernoulli) else f"{action} on {name}"
            return words, [(outcome_words(arm, action, arc, out), arc) for arc in out]
        unit = self.instance.unit
        before = int(self.guide.kind[i].places[digit].name.removeprefix("ran "))
        may_pause = arm.cancel and not isinstance(self.guide, JobList)
        ends = [unit.amount(before + arc.time) for arc in out]
        length = f" for {unit.words(ends[0] - unit.amount(before))}" if may_pause else ""
        words = f"{'go on with' if before or ran is not None else 'run'} {name}{length}"
        return words, [
            (job_outcome(arc.to.name == "done", end + (ran or 0)), arc)
            for arc, end in zip(out, ends, strict=True)
        ]

    def _branch(self, outcome: str, arcs: list[Arc], left: int) -> Branch:
        chance = sum((arc.prob for arc in arcs), Fraction())
        paid = (a.prob * r for a in arcs for step, r in a.rewards.items() if step <= left)
        return Branch(outcome, chance, sum(() if self.instance.picks_best else paid) / chance)
