"""The package's policies, many runs at once in NumPy. Each is tested against exact values."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from refimpl.policies.arrays.lottery import Floats, batch_sizes
from refimpl.policies.arrays.prices import PriceRunner
from refimpl.policies.arrays.priorities import PriorityRunner
from refimpl.policies.arrays.starts import StartRunner
from refimpl.policies.half import StartPolicy
from refimpl.policies.interface import Policy
from refimpl.policies.practical import PricePolicy
from refimpl.policies.priority import PriorityPolicy
from refimpl.policies.sampling import SampledPolicy


def batches(
    policy: Policy[Any], unit: Fraction, runs: int, seed: int
) -> Iterator[tuple[Floats, int]] | None:
    """Batches of rewards in multiples of ``unit``, each with its number of plays.

    Returns ``None`` for a policy that has no array form, a user's subclass included.
    """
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
