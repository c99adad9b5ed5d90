"""A seeded estimate of a policy's reward, with a confidence interval. Nothing here is exact."""

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from checks import Joint
from refimpl.errors import SizeLimitError
from refimpl.fast.price_policy import PricePolicy
from refimpl.limits import checkpoint
from refimpl.model.validation import switch
from refimpl.numbers import whole
from refimpl.paper.exact_evaluation import require_policy
from refimpl.paper.half_policy import StartPolicy
from refimpl.paper.policy import (
    HasPolicy,
    Policy,
    legal_move,
    seeded_draw,
    take_turn,
)
from refimpl.paper.priority_policy import PriorityPolicy
from refimpl.policies.sampled_policy import SampledPolicy
from refimpl.text.display import Tabular

CONFIDENCE = 0.95
_NORMAL_QUANTILE = 1.959963984540054


@dataclass(frozen=True, repr=False)
class Estimate(Tabular):
    """The mean over ``runs`` runs, which made ``plays`` plays, and its standard error."""

    mean: float
    standard_error: float
    runs: int
    plays: int
    seed: int

    @property
    def interval(self) -> tuple[float, float]:
        """The normal approximation's 95% interval. Rare large rewards can escape it."""
        margin = _NORMAL_QUANTILE * self.standard_error
        return self.mean - margin, self.mean + margin

    def summary(self) -> str:
        """One line that cannot be taken for an exact value."""
        low, high = self.interval
        spread = f"95% interval {low:.5g} to {high:.5g}"
        return f"about {self.mean:.5g} (estimate; {spread}; {self.runs:,} runs)"

    def rows(self) -> list[tuple[str, str]]:
        """The result as a table."""
        return [("expected reward", self.summary())]


def simulate(
    policy: Policy[Any] | HasPolicy, runs: int = 100_000, seed: int = 0, *, literal: bool = False
) -> Estimate:
    """Run a policy many times. A run collects the expected reward r of each play that it makes.

    The package's own policies run on NumPy arrays; any other, and all if ``literal``, play one
    turn at a time through ``Policy``'s methods.
    """
    import numpy as np

    from refimpl.fast.simulation.lottery import largest_reward

    runs, seed = whole(runs, "runs", least=2), whole(seed, "seed", least=0)
    policy, literal = require_policy(policy), switch(literal, "literal")
    unit = largest_reward(policy.layered)
    if not 1e-300 < unit < min(1e300, 1e307 / policy.layered.budget):
        raise SizeLimitError("the rewards are too large or too small for a simulation in floats")
    fast = None if literal else _on_arrays(policy, unit, runs, seed)
    done = plays = 0
    mean = squares = 0.0
    for batch, made in fast or _turn_by_turn(policy, unit, runs, seed):
        rewards = np.asarray(batch)
        shift, total = float(rewards.mean()) - mean, done + len(rewards)
        squares += float(rewards.var()) * len(rewards) + shift**2 * done * len(rewards) / total
        mean += shift * len(rewards) / total
        done, plays = total, plays + made
        checkpoint(f"simulating the {policy.name} policy: {done:,} of {runs:,} runs")
    error = math.sqrt(squares / (runs - 1) / runs)
    return Estimate(mean * float(unit), error * float(unit), runs, plays, seed)


def _on_arrays(
    policy: Policy[Any], unit: Fraction, runs: int, seed: int
) -> Iterator[tuple[Any, int]] | None:
    """Batches of rewards in multiples of ``unit``, each with its number of plays.

    Returns ``None`` for a policy that has no array form, a user's subclass included.
    """
    import numpy as np

    from refimpl.fast.simulation.lottery import batch_sizes
    from refimpl.fast.simulation.price_runner import PriceRunner
    from refimpl.fast.simulation.priority_runner import PriorityRunner
    from refimpl.fast.simulation.start_runner import StartRunner

    runner: StartRunner | PriorityRunner | PriceRunner
    if not type(policy).__module__.startswith("refimpl."):
        return None
    if isinstance(policy, StartPolicy):
        runner = policy.runner if isinstance(policy, SampledPolicy) else StartRunner(policy)
    elif isinstance(policy, PriorityPolicy) and policy.ties == "first":
        runner = PriorityRunner(policy, unit)
    elif isinstance(policy, PricePolicy) and policy.ranking.graphs:
        runner = PriceRunner(policy, unit)
    else:
        return None
    generator = np.random.default_rng(seed)
    return (runner.run(size, generator) for size in batch_sizes(runs, len(policy.layered.roots)))


def _turn_by_turn(
    policy: Policy[Any], unit: Fraction, runs: int, seed: int
) -> Iterator[tuple[Sequence[float], int]]:
    draw = seeded_draw(random.Random(seed))
    for done in range(0, runs, 100):
        rewards, plays = [], 0
        for _ in range(min(100, runs - done)):
            joint: Joint = policy.layered.roots
            memory, reward = policy.begin(draw), Fraction()
            for t in policy.layered.times:
                turn = take_turn(policy, t, joint, memory, draw)
                if move := legal_move(policy.layered, t, joint, turn.play):
                    reward, plays = reward + move.reward, plays + 1
                _, joint, memory = turn
            rewards.append(float(reward / unit))
        yield rewards, plays
