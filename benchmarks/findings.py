"""Reproduce docs/findings.md: ``python -m benchmarks.findings [PICTURE]``."""

import json
import sys
from functools import partial
from itertools import islice
from pathlib import Path
from statistics import fmean

import refimpl
from benchmarks.__main__ import row
from benchmarks.instances import bandits, cancellable, jobs, processes
from refimpl.numbers import readable
from refimpl.policies import PriorityPolicy, SlackPolicy, half_policy, lookahead_policy
from refimpl.testing import generate

ROUNDS = {"lp-gap": 40}
"""The LP's gap is searched in floats, and so far more quickly. Other targets get six rounds."""

SEARCHES = [
    ("lp-gap", {"preemption": True}),
    ("lp-gap", {}),
    ("price-gap", {"preemption": True}),
    ("lookahead-gap", {"preemption": True}),
    ("lookahead-gap", {}),
    ("preemption-gain", {"cancel": True, "uncorrelated": True}),
    ("preemption-gain", {}),
]
ROUNDINGS = {
    "the half policy, without preemption": (half_policy, {"preemption": False, "count": 1}),
    "the paper's rule with C = 3, and no bridges": (
        partial(PriorityPolicy, scale=3),
        {"bridges": False},
    ),
    "the paper's rule with C = 6": (partial(PriorityPolicy, scale=6), {}),
    "the paper's rule with C = 4": (partial(PriorityPolicy, scale=4), {}),
    "least slack first, with C = 3": (SlackPolicy, {}),
    "least slack first, with C = 2": (partial(SlackPolicy, scale=2), {}),
}
ROUNDS_FOR_A_SHARE = 10

POLICIES = {
    "the paper's policy": lambda s: s.paper.value,
    "price policy": lambda s: s.practical.value,
    "look-ahead, 1 round": lambda s: lookahead_policy(s.bound, rounds=1).value,
    "look-ahead, 2 rounds": lambda s: lookahead_policy(s.bound, rounds=2).value,
    "look-ahead, 3 rounds": lambda s: lookahead_policy(s.bound, rounds=3).value,
}


def searches() -> None:
    """The worst ratio of each search, and its instance on standard error."""
    row("options of `refimpl search`", "ratio", header=True)
    for target, options in SEARCHES:
        found = refimpl.search(target, count=ROUNDS.get(target, 6), **options)
        words = " ".join([f"--target {target}", *(f"--{name}" for name in options)])
        row(f"`{words}`", readable(found.ratio))
        print(json.dumps(refimpl.to_document(found.instance)), file=sys.stderr)


def worst_shares() -> None:
    """The least share of a feasible point that each policy is found to earn."""
    row("policy", "least share found", header=True)
    for name, (rounding, options) in ROUNDINGS.items():
        found = refimpl.worst_share(rounding, **{"count": ROUNDS_FOR_A_SHARE} | options)
        row(name, readable(found.share))


def shares() -> dict[str, list[float]]:
    """Each policy's exact value over the optimum, wherever that is positive."""
    examples = sorted((Path(__file__).parent.parent / "examples").glob("*.json"))
    makers = (jobs, cancellable, bandits, processes)
    sets = {
        "the JSON files in `examples/`": [refimpl.load(path) for path in examples],
        "generated, seed 0": list(islice(generate(0), 1000)),
        "benchmark families, 3 or 4 arms, B from 8 to 12": [
            make(arms, budget) for make in makers for arms in (3, 4) for budget in range(8, 13)
        ],
    }
    every: dict[str, list[float]] = {name: [] for name in POLICIES}
    columns = []
    for instances in sets.values():
        with refimpl.limited(states=3_000_000):
            solved = [s for s in map(refimpl.solve, instances) if s.optimum]
        columns.append(
            {name: [float(of(s) / s.optimum) for s in solved] for name, of in POLICIES.items()}
        )
    heads = (f"{name} ({len(c['price policy'])})" for name, c in zip(sets, columns, strict=True))
    row("mean, and worst", *heads, header=True)
    for name, values in every.items():
        row(name, *(f"{fmean(c[name]):.2%}, {min(c[name]):.1%}" for c in columns))
        values += [share for column in columns for share in column[name]]
    return every


if __name__ == "__main__":
    worst_shares()
    searches()
    earned = shares()
    if sys.argv[1:]:
        from benchmarks import plots

        gaps = {
            label: {
                b: float(refimpl.search(preemption=p, count=12 if p else 2, max_budget=b).ratio)
                for b in range(4, 25, 4)
            }
            for label, p in (("with preemption", True), ("without", False))
        }
        plots.findings(gaps, earned, Path(sys.argv[1]))
