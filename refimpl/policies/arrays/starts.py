"""``StartPolicy`` on arrays. A run's state is its next status and its unused arms."""

from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from checks import Node
from refimpl.policies.arrays.lottery import Floats, Ints, Lottery, batch_sizes
from refimpl.policies.half import StartPolicy

_FREE, _GAVE_UP = 0, 1


class StartRunner:
    """Statuses are numbered from 2."""

    def __init__(self, policy: StartPolicy, unit: Fraction | None = None) -> None:
        self.policy = policy
        statuses = [status for status, x in policy.lp.x.items() if x]
        self.number = {status: k for k, status in enumerate(statuses, 2)}
        moves = [(policy.layered.moves[u][a], t) for u, a, t in statuses]
        self.rewards = np.array([0, 0, *(float(m.reward / unit) if unit else 0 for m, _ in moves)])
        onward = [
            {
                k: float(p * stay) * chance
                for v, p in move.to.items()
                if (stay := policy.stay_chance(v, t + 1))
                for k, chance in self._actions(v, t + 1).items()
            }
            for move, t in moves
        ]
        self.onward = Lottery([{}, {_GAVE_UP: 1.0}, *onward], _FREE)
        self._starts: dict[int, tuple[Ints, Floats, bool, Lottery]] = {}

    def run(self, size: int, generator: np.random.Generator) -> tuple[Floats, int]:
        """The rewards of ``size`` runs, and the number of plays."""
        rewards, plays, _ = self._play(self.policy.layered.budget, size, generator)
        return rewards, plays

    def count_free(self, t: int, runs: int, generator: np.random.Generator) -> dict[Node, int]:
        """In how many of ``runs`` fresh runs each arm is free to start at time ``t``."""
        roots = self.policy.layered.roots
        counts = sum(
            self._play(t - 1, size, generator)[2] for size in batch_sizes(runs, len(roots))
        )
        return dict(zip(roots, np.asarray(counts).tolist(), strict=True))

    def _play(
        self, steps: int, size: int, generator: np.random.Generator
    ) -> tuple[Floats, int, Ints]:
        unused = np.ones((len(self.policy.layered.roots), size), bool)
        status, rewards, plays = np.zeros(size, np.intp), np.zeros(size), 0
        for t in range(1, steps + 1):
            if self.policy.start_chances(t):
                self._start(t, status, unused, generator)
            plays += int(np.count_nonzero(status > _GAVE_UP))
            rewards += self.rewards[status]
            status = self.onward.draw(status, generator)
        return rewards, plays, np.count_nonzero(unused & (status == _FREE), axis=1)

    def _start(
        self, t: int, status: Ints, unused: NDArray[np.bool_], generator: np.random.Generator
    ) -> None:
        """Step 1a, and the action of step 2a."""
        arms, chances, admissible, actions = self._starts.get(t) or self._prepare(t)
        free = np.flatnonzero(status == _FREE)
        spot = generator.random(len(free))
        if admissible:  # draw among all arms, and do nothing if the one drawn is used up
            drawn = np.searchsorted(np.cumsum(chances), spot, "right")
        else:
            ends = np.cumsum(unused[arms][:, free] * chances[:, None], axis=0)
            status[free[ends[-1] > 1]] = _GAVE_UP
            drawn = np.where(ends[-1] > 1, len(arms), (ends <= spot).sum(axis=0))
        hit = np.flatnonzero(drawn < len(arms))
        hit = hit[unused[arms[drawn[hit]], free[hit]]]
        unused[arms[drawn[hit]], free[hit]] = False
        status[free[hit]] = actions.draw(drawn[hit], generator)

    def _prepare(self, t: int) -> tuple[Ints, Floats, bool, Lottery]:
        chances = self.policy.start_chances(t)
        self._starts[t] = (
            np.array([root.arm for root in chances], np.intp),
            np.array([float(p) for p in chances.values()]),
            sum(chances.values()) <= 1,
            Lottery([self._actions(root, t) for root in chances], _FREE),
        )
        return self._starts[t]

    def _actions(self, u: Node, t: int) -> dict[int, float]:
        return {self.number[u, a, t]: float(p) for a, p in self.policy.action_chances(u, t).items()}
