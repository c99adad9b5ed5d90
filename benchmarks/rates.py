"""Throughput: small bounds, and simulated plays."""

import time
from collections.abc import Iterator, Mapping
from itertools import islice

import refimpl
from refimpl.policies import PricePolicy, PriorityPolicy, sampling_policy
from refimpl.testing import generate


def small_bounds() -> float:
    """Bounds a second through the API, on the instances that the property tests use."""
    warm_up, *instances = islice(generate(), 1001)
    refimpl.bound(warm_up)
    began = time.perf_counter()
    for instance in instances:
        refimpl.bound(instance)
    return len(instances) / (time.perf_counter() - began)


def plays(instances: Mapping[str, refimpl.Instance]) -> Iterator[tuple[str, str, float]]:
    """Plays a second over 400,000 runs, with set-up counted and idle steps not."""
    for name, instance in instances.items():
        lp = refimpl.bound(instance)
        if instance.preemption:
            paper = PriorityPolicy(lp.layered, lp.point)
        else:
            paper = sampling_policy(lp.layered, lp.point, samples=2000)
        for policy in (paper, PricePolicy(lp)):
            began = time.perf_counter()
            estimate = refimpl.simulate(policy, 400_000)
            yield name, policy.name, estimate.plays / (time.perf_counter() - began)
