"""A candidate for the task "lp_bound": the LP in floats, by SciPy's HiGHS.

    refimpl conform --task lp_bound --tolerance 1e-7 -- python examples/candidates/highs_bound.py

It needs no bridges and no layers: a variable is the chance of beginning an action on a node at a
time, and a long transition just takes up several of the rows "one play a step".
"""

import json
import sys
from collections import defaultdict
from fractions import Fraction

from scipy.optimize import linprog
from scipy.sparse import dok_array

UNTOUCHED = None


def number(value):
    """A request's numbers are integers, or strings such as "1/3"."""
    return float(Fraction(value))


def actions(arm, at):
    """Each action at a node, as a list of (probability, rewards step by step, next node)."""

    def steps(reward, time):
        return (
            [*map(number, reward)]
            if isinstance(reward, list)
            else [0] * (time - 1) + [number(reward)]
        )

    if arm["type"] == "mdp":
        node = arm["nodes"][arm["root"] if at is UNTOUCHED else at]
        return [
            [(number(x["prob"]), steps(x["reward"], x["time"]), x["to"]) for x in out]
            for out in node.values()
        ]
    if arm["type"] == "beta-bernoulli":
        (wins, pulls), time = at or (0, 0), arm.get("time", 1)
        p = (number(arm["alpha"]) + wins) / (number(arm["alpha"]) + number(arm["beta"]) + pulls)
        return [
            [(p, steps(1, time), (wins + 1, pulls + 1)), (1 - p, steps(0, time), (wins, pulls + 1))]
        ]
    if at == "done":
        return []
    ran = at or 0
    possible = [o for o in arm["outcomes"] if o["size"] > ran and number(o["prob"])]
    alive = sum(number(o["prob"]) for o in possible)
    results = [
        ([0], ran + 1)
        if arm["cancel"] and o["size"] > ran + 1
        else (steps(o["reward"], o["size"] - ran), "done")
        for o in possible
    ]
    return [
        [(number(o["prob"]) / alive, *result) for o, result in zip(possible, results, strict=True)]
    ]


def bound(instance):
    """Rows are keyed by a time, or by (arm, node, time) for "no more leaves than has come"."""
    budget, columns = instance["budget"], []
    arms = [arm for arm in instance["arms"] for _ in range(arm.get("copies", 1))]
    for i, arm in enumerate(arms):
        present = defaultdict(dict, {0: {UNTOUCHED: None}})
        for t in range(budget):
            for at in present[t]:
                if instance["preemption"] or at is UNTOUCHED:
                    columns.append((0.0, {(i, at, t): 1, (i, at, t + 1): -1}))
                    present[t + 1][at] = None
                for action in actions(arm, at):
                    gain, column = 0.0, defaultdict(float, {(i, at, t): 1})
                    for p, rewards, to in action:
                        gain += p * sum(rewards[: budget - t])
                        for step in range(t, min(t + len(rewards), budget)):
                            column[step] += p
                        column[i, to, t + len(rewards)] -= p
                        present[t + len(rewards)][to] = None
                    columns.append((gain, column))
    rows = {key: k for k, key in enumerate({key: None for _, column in columns for key in column})}
    matrix = dok_array((len(rows), len(columns)))
    for j, (_, column) in enumerate(columns):
        for key, entry in column.items():
            matrix[rows[key], j] = entry
    limits = [float(isinstance(key, int) or key[2] == 0) for key in rows]
    result = linprog([-gain for gain, _ in columns], A_ub=matrix, b_ub=limits)
    if not result.success:
        sys.exit(f"HiGHS found no optimum: {result.message}")
    return -result.fun


for line in sys.stdin:
    request = json.loads(line)
    if request["task"] == "lp_bound" and request["instance"].get("objective") != "pick-best":
        reply = {"value": bound(request["instance"])}
    else:
        reply = {"unsupported": True}
    print(json.dumps({"id": request["id"], **reply}), flush=True)
