"""A candidate in NumPy's floats, with a choice of bugs that only a large instance can show."""

import json
import sys
from fractions import Fraction
from functools import cache

import numpy as np

BUG = sys.argv[1]


def best_of_jobs(arms, budget):
    arms = arms[:5] if BUG == "table-of-5-jobs" else arms
    budget = min(budget, 63) if BUG == "table-of-64-steps" else budget

    @cache
    def best(to_do, left):
        return max((started(j, to_do - {j}, left) for j in to_do), default=0)

    def started(j, others, left):
        fitting = [o for o in arms[j]["outcomes"] if o["size"] <= left]
        ahead = [Fraction(o["reward"]) + best(others, left - o["size"]) for o in fitting]
        if BUG == "32-bits":
            ahead = [(total + 2**31) % 2**32 - 2**31 for total in ahead]
        return sum(Fraction(o["prob"]) * total for o, total in zip(fitting, ahead, strict=True))

    return str(best(frozenset(range(len(arms))), budget))


def best_of_one_process(arm, budget):
    number = np.float16 if BUG == "rounding" else float
    value = [dict.fromkeys(arm["nodes"], number(0))]

    def worth(out, left):
        total = 0.0
        for x in out:
            paid = (
                x["reward"]
                if isinstance(x["reward"], list)
                else [0] * (x["time"] - 1) + [x["reward"]]
            )
            ahead = float(value[-x["time"]][x["to"]]) if x["time"] < left else 0.0
            total += float(Fraction(x["prob"])) * (float(sum(map(Fraction, paid[:left]))) + ahead)
        return number(total)

    for left in range(1, budget + 1):
        value.append(
            {
                u: max((worth(o, left) for o in a.values()), default=0)
                for u, a in arm["nodes"].items()
            }
        )
    return float(value[-1][arm["root"]])


for line in sys.stdin:
    request = json.loads(line)
    arms, budget = request["instance"]["arms"], request["instance"]["budget"]
    if arms[0]["type"] == "job":
        reply = {"value": best_of_jobs(arms, budget)}
    else:
        reply = (
            {"value": best_of_one_process(arms[0], budget)}
            if len(arms) == 1
            else {"unsupported": True}
        )
    print(json.dumps({"id": request["id"], **reply}), flush=True)
