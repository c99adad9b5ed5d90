"""The Sampling Algorithm as a policy: with the paper's number of runs, or with fewer."""

from fractions import Fraction
from functools import cached_property
from math import floor
from typing import TYPE_CHECKING

from checks import Layered, Node, PolyPoint
from checks.claims.sampling import Sample, kept
from checks.comparison import ONE
from refimpl.errors import InputError, SizeLimitError, at
from refimpl.model.validation import switch
from refimpl.numbers import Number, positive, short, whole
from refimpl.paper.sampling_algorithm import (
    Counts,
    SamplingAlgorithm,
    estimates,
    paper_counts,
    split_runs,
)
from refimpl.text.messages import option

if TYPE_CHECKING:
    from refimpl.fast.simulation.start_runner import StartRunner

_MOST_RUNS = 2**62
_MOST_SEPARATE_RUNS = 1_000_000


class SampledPolicy(SamplingAlgorithm):
    """Policy on sampled estimates. ``sample`` holds the counts that they came from."""

    @cached_property
    def runner(self) -> "StartRunner":
        """Its form on arrays, which serves both the sampling and any simulation."""
        from refimpl.fast.simulation.start_runner import StartRunner

        return StartRunner(self)


def sampling_policy(
    layered: Layered,
    lp: PolyPoint,
    *,
    epsilon: Number = Fraction(1, 20),
    delta: Number | None = None,
    samples: int | None = None,
    seed: int = 0,
    fresh: bool = True,
) -> SampledPolicy:
    """Run the Sampling Algorithm. By default δ = ε/(Bn), and the count is the paper's M.

    With fewer ``samples`` the threshold μ shrinks in proportion, and the policy has no guarantee.
    Nor has it unless the runs are ``fresh`` at each time; carrying them on is B/2 times as quick.
    """
    eps, fresh = below_one(epsilon, "epsilon"), switch(fresh, "fresh")
    usual = eps / (layered.budget * len(layered.roots))
    mu, needed = paper_counts(layered, eps, usual if delta is None else below_one(delta, "delta"))
    runs = needed if samples is None else whole(samples, "samples")
    if runs > _MOST_RUNS:
        raise SizeLimitError(
            f"{short(Fraction(runs))} samples cannot be drawn; raise {option('epsilon')}"
        )
    counts: dict[tuple[Node, int], int] = {}
    free = {(root, 1): ONE for root in layered.roots}
    sample = Sample(eps, floor(mu * min(Fraction(runs, needed), ONE)), runs, counts, free)
    policy = SampledPolicy(layered, lp, sample)
    counter = _separate_runs if runs <= min(needed - 1, _MOST_SEPARATE_RUNS) else split_runs
    if not fresh:
        whole(runs, "samples", most=_MOST_SEPARATE_RUNS)
    counts_at = (counter if fresh else _same_runs)(policy, whole(seed, "seed", least=0))
    for index, count, estimate in estimates(layered, lp, sample.threshold, runs, counts_at):
        counts[index], free[index] = count, estimate
    if runs >= needed and fresh:
        policy.guarantee, policy.basis = kept(eps) / 2, "Theorem 2.4, unless the sampling failed"
    else:
        drawn = f"{runs:,} samples" + ", reused at each time," * (not fresh)
        policy.basis = f"outside the guarantee: {drawn} where Theorem 2.4 needs {needed:,}"
    return policy


def _separate_runs(policy: SampledPolicy, seed: int) -> Counts:
    """Make fresh runs for each time, which needs no list of the states."""
    import numpy as np

    runner, generator = policy.runner, np.random.default_rng(seed)
    return lambda t: runner.count_free(t, policy.sample.runs, generator)


def _same_runs(policy: SampledPolicy, seed: int) -> Counts:
    """Take one set of runs a step further for each time."""
    import numpy as np

    counts = policy.runner.keep_counting(policy.sample.runs, np.random.default_rng(seed))
    return lambda _: next(counts)


def below_one(value: Number, name: str) -> Fraction:
    """A number between 0 and 1."""
    number = positive(value, name)
    if number >= 1:
        with at(name):
            raise InputError(f"must be below 1, but is {short(number)}")
    return number
