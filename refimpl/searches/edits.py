"""Random sketches, and random small changes to them."""

import random
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar

from refimpl.searches.quest import Quest
from refimpl.searches.sketch import Shape, Sketch, SketchedAction, SketchedBranch

MAX_NODES = 3
"""The nodes with actions that edits give a process. A given start may pass any of these limits."""

MAX_ACTIONS = 3
"""The actions that edits give a process, on all its nodes together."""

MAX_BRANCHES = 3
"""The outcomes that edits give a job, or the transitions that they give an action."""

MAX_WEIGHT = 100
"""The greatest weight of a branch, so that the rarest has a probability near 1/100."""

MAX_REWARD = 60
"""The greatest reward that an edit writes."""


@dataclass(frozen=True)
class Editor:
    """All that it makes is within the quest, and in the given ``band`` or a lower one."""

    quest: Quest
    band: int
    dice: random.Random
    most_arms: ClassVar[int] = 4

    def sketch(self) -> Sketch:
        """Two or three random arms."""
        most = self.quest.max_budget
        while True:
            budget = self.dice.choice([most, self.dice.randint(2, most)])
            shapes = (self._shape(budget) for _ in range(self.dice.randint(2, 3)))
            if (drawn := Sketch(budget, tuple(shapes))).band <= self.band:
                return drawn

    def edited(self, sketch: Sketch) -> Sketch:
        """One edit or a few, which together change something."""
        while True:
            trial = self._edit(sketch)
            while self.dice.random() < 0.4:
                trial = self._edit(trial)
            if trial != sketch and trial.band <= self.band:
                return trial

    def may_drift(self, sketch: Sketch, trial: Sketch) -> bool:
        """Whether a climb moves from a sketch to a trial that is just as good."""
        return True

    def _shape(self, budget: int) -> Shape:
        if self.quest.processes and self.dice.random() < 0.5:
            return Shape("process", (self._action(0, budget), self._action(1, budget)))
        cancel = self.dice.random() < 0.5 if self.quest.cancel is None else self.quest.cancel
        shape = Shape("cancellable" if cancel else "job", (self._action(0, budget),))
        return self._within_the_quest(shape, 0)

    def _action(self, node: int, budget: int) -> SketchedAction:
        return SketchedAction(
            node, tuple(self._branch(budget) for _ in range(self.dice.randint(1, 2)))
        )

    def _branch(self, budget: int) -> SketchedBranch:
        size = self.dice.choice([1, budget, *(self.dice.randint(1, budget) for _ in range(2))])
        weight, reward = 2 ** self.dice.randint(0, 4), Fraction(self.dice.randint(0, 9))
        return SketchedBranch(size, weight, reward, self.dice.randint(0, MAX_NODES))

    def _edit(self, sketch: Sketch) -> Sketch:
        shapes, choice = list(sketch.shapes), self.dice.random()
        shape = shapes[k := self.dice.randrange(len(shapes))]
        has_room = sum(each.copies for each in shapes) < self.most_arms
        if choice < 0.1:
            return self._stretched(sketch) if choice < 0.05 else self._traded(sketch)
        if choice < 0.14 and has_room:
            shapes.append(self._shape(sketch.budget))
        elif choice < 0.24 and has_room:
            shapes[k] = self._reweighted(shape._replace(copies=shape.copies + 1))
        elif choice < 0.3 and (shape.copies > 1 or len(shapes) > 1):
            shapes[k] = shape._replace(copies=shape.copies - 1)
        elif choice < 0.32 and shape.copies > 1:
            shapes[k : k + 1] = shape._replace(copies=1), shape._replace(copies=shape.copies - 1)
        elif choice < 0.38:
            shapes[k] = self._reshaped(shape, sketch.budget)
        else:
            shapes[k] = self._with_a_branch_edited(shape, sketch)
        return Sketch(sketch.budget, tuple(each for each in shapes if each.copies))

    def _stretched(self, sketch: Sketch) -> Sketch:
        """Change the budget by one, and with it all sizes from some length up."""
        budget = min(max(sketch.budget + self.dice.choice([-1, 1]), 2), self.quest.max_budget)
        change, cut = budget - sketch.budget, self.dice.randint(2, sketch.budget + 1)
        moved = (b._replace(size=b.size + change * (b.size >= cut)) for b in sketch.branches())
        return sketch.with_branches(moved)._replace(budget=budget)

    def _traded(self, sketch: Sketch) -> Sketch:
        """Move a step from one size to another, which keeps a tight fit tight."""
        sizes = [branch.size for branch in sketch.branches()]
        change = {self.dice.choice(sizes): -1} | {self.dice.choice(sizes): 1}
        moved = (b._replace(size=max(b.size + change.get(b.size, 0), 1)) for b in sketch.branches())
        return sketch.with_branches(moved)

    def _reweighted(self, shape: Shape) -> Shape:
        """More copies may want other chances, so half of the time they are all drawn afresh."""
        if self.dice.random() < 0.5:
            return shape
        alone = Sketch(0, (shape,))
        weighted = (b._replace(weight=self.dice.randint(1, 3)) for b in alone.branches())
        return alone.with_branches(weighted).shapes[0]

    def _reshaped(self, shape: Shape, budget: int) -> Shape:
        """A process gains or loses an action. A job becomes cancellable, or stops being so."""
        if shape.kind != "process":
            other = shape._replace(kind="job" if shape.kind == "cancellable" else "cancellable")
            return other if self.quest.cancel is None else shape
        actions = list(shape.actions)
        if len(actions) >= self.dice.randint(2, MAX_ACTIONS):
            del actions[self.dice.randrange(1, len(actions))]
        else:
            actions.append(self._action(self.dice.randrange(MAX_NODES), budget))
        return shape._replace(actions=tuple(actions))

    def _with_a_branch_edited(self, shape: Shape, sketch: Sketch) -> Shape:
        actions, choice = list(shape.actions), self.dice.random()
        node, (*branches,) = actions[a := self.dice.randrange(len(actions))]
        branch = branches[k := self.dice.randrange(len(branches))]
        if choice < 0.18 and len(branches) < MAX_BRANCHES:
            branches = self._with_one_more(branches, sketch.budget)
        elif choice < 0.26 and len(branches) > 1:
            del branches[k]
        elif choice < 0.6:
            branches[k] = branch._replace(size=self._size(branch.size, sketch))
        elif choice < 0.85:
            branches[k] = branch._replace(weight=self._number(branch.weight, 1, MAX_WEIGHT))
        elif choice < 0.92 and shape.kind == "process":
            branches[k] = branch._replace(to=self.dice.randint(0, MAX_NODES))
        else:
            reward = self._number(round(branch.reward), 0, MAX_REWARD)
            branches[k] = branch._replace(reward=Fraction(reward))
        actions[a] = SketchedAction(node, tuple(branches))
        return self._within_the_quest(shape._replace(actions=tuple(actions)), k)

    def _with_one_more(self, branches: list[SketchedBranch], budget: int) -> list[SketchedBranch]:
        """Half of the time the new branch is rare, and yet earns as much as the others together."""
        new, total = self._branch(budget), sum(b.weight for b in branches)
        if self.dice.random() < 0.5:
            return [*branches, new]
        common = [b._replace(weight=b.weight * -(-MAX_WEIGHT // 2 // total)) for b in branches]
        return [
            *common,
            new._replace(weight=1, reward=Fraction(sum(b.weight * b.reward for b in common))),
        ]

    def _within_the_quest(self, shape: Shape, k: int) -> Shape:
        """If rewards must not depend on size, a job's branches all get that of the k-th."""
        if shape.kind == "process" or not self.quest.uncorrelated:
            return shape
        branches = shape.actions[0].branches
        reward = branches[k % len(branches)].reward
        return shape._replace(
            actions=(SketchedAction(0, tuple(b._replace(reward=reward) for b in branches)),)
        )

    def _size(self, old: int, sketch: Sketch) -> int:
        """Any size, or as often one that just fits beside another, or just fails to."""
        if self.dice.random() < 0.5:
            return self._number(old, 1, sketch.budget + 1)
        other = self.dice.choice([0, *(branch.size for branch in sketch.branches())])
        return max(sketch.budget - other + self.dice.randint(0, 1), 1)

    def _number(self, old: int, least: int, most: int) -> int:
        near = [old - 1, old + 1, old * 2, old // 2, least, self.dice.randint(least, most)]
        return min(max(self.dice.choice(near), least), max(most, old))
