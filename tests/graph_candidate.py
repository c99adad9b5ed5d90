"""A candidate for the tasks on the layered graph, from docs/protocol.md alone. It has planted bugs.

Its flows are matched latest first, unlike ours, so its right answers differ from ours.
"""

import json
import sys
from collections import defaultdict
from fractions import Fraction

from scipy.optimize import linprog

BUG = sys.argv[1] if sys.argv[1:] else ""


def children(graph, node, action):
    return [
        (to["node"], Fraction(to["prob"])) for to in graph["nodes"][node]["actions"][action]["to"]
    ]


def status(node, action, time):
    return {"node": node, "action": action, "time": time}


def given(request):
    return {(x["node"], x["action"], x["time"]): Fraction(x["value"]) for x in request["solution"]}


def lp_solution(request, graph):
    nodes, times = graph["nodes"], range(1, graph["budget"] + 1)
    xs = [
        (u, a, t)
        for u, node in enumerate(nodes)
        for a in node["actions"]
        for t in times
        if t > node["depth"]
    ]
    rows = defaultdict(lambda: [0.0] * len(xs))
    for j, (u, a, t) in enumerate(xs):
        rows[t][j] = float(BUG != "crowded")
        for v, when, change in [(u, t, 1), *((v, t + 1, -p) for v, p in children(graph, u, a))]:
            waits = nodes[v]["depth"] == 0 or (graph["preemption"] and not nodes[v]["bridge"])
            for later in times[when - 1 : None if waits else when]:
                rows[v, later][j] += float(change)
    upper = {
        key: row for key, row in rows.items() if isinstance(key, int) or not nodes[key[0]]["bridge"]
    }
    forced = [row for key, row in rows.items() if key not in upper] or [[0.0] * len(xs)]
    limits = [float(isinstance(key, int) or nodes[key[0]]["depth"] == 0) for key in upper]
    costs = [-float(Fraction(nodes[u]["actions"][a]["reward"])) for u, a, _ in xs]
    x = linprog(costs, list(upper.values()), limits, forced, [0.0] * len(forced)).x
    return [
        status(*key) | {"value": value / (1 + (BUG == "timid"))}
        for key, value in zip(xs, x, strict=True)
    ]


def flow_decomposition(request, graph):
    x, answer = given(request), []
    arrived = {(parent, v): x[parent] * p for parent in x for v, p in children(graph, *parent[:2])}
    left = dict(arrived)
    for child in sorted(x, key=lambda key: key[2]):
        need = x[child]
        for key in sorted(left, key=lambda key: -key[0][2]):
            if key[1] == child[0] and key[0][2] < child[2] and (amount := min(need, left[key])):
                need, left[key] = need - amount, left[key] - amount
                q = amount / (x[key[0]] if BUG == "no-p" else arrived[key])
                answer.append({"from": status(*key[0]), "to": status(*child), "value": str(q)})
    return answer


def start_probabilities(request, graph):
    x, roots, answer = given(request), graph["roots"], []
    free, busy = {frozenset(roots): Fraction(1)}, defaultdict(lambda: defaultdict(Fraction))
    for t in range(1, graph["budget"] + 1):
        free = defaultdict(Fraction, free)
        for unused, p in busy[t].items():
            free[unused] += p
        starts = {
            r: total
            for r in roots
            if (total := sum(p for (u, _, k), p in x.items() if (u, k) == (r, t)))
        }
        ready = {
            r: 1 if BUG == "no-f" else sum(p for unused, p in free.items() if r in unused)
            for r in starts
        }
        chances = {r: starts[r] / ready[r] / 2 for r in starts}
        answer += [{"arm": roots.index(r), "time": t, "value": str(p)} for r, p in chances.items()]
        for r, chance in chances.items():
            own = [(graph["nodes"][u], k, p) for (u, _, k), p in x.items()]
            alive = [
                sum(p for n, k, p in own if (n["arm"], n["depth"], k) == (roots.index(r), d, t + d))
                for d in range(graph["budget"] + 1)
            ]
            for d in range(1, len(alive)):
                for unused, p in free.items():
                    busy[t + d][unused - {r}] += (
                        (r in unused) * p * chance * (alive[d - 1] - alive[d]) / starts[r]
                    )
        free = {
            unused: p * (1 - sum(chances.get(r, 0) for r in unused)) for unused, p in free.items()
        }
    return answer


def policy_value(request, graph):
    nodes = graph["nodes"]
    table = {(tuple(row["nodes"]), row["time"]): row["plays"] for row in request["policy"]}
    law, value = {tuple(graph["roots"]): Fraction(1)}, Fraction()
    for t in range(1, graph["budget"] + 1):
        following = defaultdict(Fraction)
        for joint, chance in law.items():
            rest = [u if graph["preemption"] or u in graph["roots"] else None for u in joint]
            plays = [
                (p["arm"], p["action"], Fraction(p["prob"])) for p in table.get((joint, t), [])
            ]
            plays += [
                (i, *nodes[u]["actions"], 1)
                for i, u in enumerate(joint)
                if u is not None and nodes[u]["bridge"]
            ]
            following[tuple(rest)] += (
                0 if BUG == "no-idle" else chance * (1 - sum(p for *_, p in plays))
            )
            for i, action, p in plays:
                value += chance * p * Fraction(nodes[joint[i]]["actions"][action]["reward"])
                for v, q in children(graph, joint[i], action):
                    following[(*rest[:i], v, *rest[i + 1 :])] += chance * p * q
        law = following
    return str(value)


if __name__ == "__main__":
    for line in sys.stdin:
        asked = json.loads(line)
        answer = globals()[asked["task"]](asked, asked["layered"])
        print(json.dumps({"id": asked["id"], "value": answer}), flush=True)
