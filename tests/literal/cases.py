"""A fixed set of small instances, the same in every run, with a feasible point for each."""

import random
from dataclasses import replace

from refimpl import BetaBernoulli, Instance, Job, Mdp, paper, reduce
from refimpl.model.points import arbitrary_point

PROCESS = Mdp(
    "a",
    {
        "a": {
            "x": [("b", "1/3", 2, [1, 2]), ("a", "1/3", 1, 3), ("a", "1/3", 1, 5), ("b", 0, 3, 9)],
            "pick": [("c", "1/2", 9, list(range(9))), ("b", "1/2", 3, 7)],
            "pick'": [("b", 1)],
        },
        "b": {"x": [("c", "1/4", 1, 8), ("a", "3/4")], "y": [("c", 1, 1, 1)]},
        "c": {},
    },
    values={"a": "1/4", "c": 1},
)
JOB = [(1, "1/4", 1), (1, "1/4", 3), (3, "1/3", 9), (7, "1/6", 20), (2, 0, 50)]
PAUSING = [
    Job([(1, "1/2", 4), (2, "1/2", 4)], cancel=True),
    Job([(3, 1, 9)], cancel=True),
    Job([(2, "1/2", 8), (3, "1/2", 8)], cancel=True),
]
ARMS = [
    (3, [PROCESS, Job([(1, 1, 2)])], "total-reward"),
    (4, [Job(JOB, cancel=True), Job([(2, "1/2", 4), (3, "1/2", 5)])], "total-reward"),
    (4, [Job(JOB), Job([(2, "2/3", 4), (9, "1/3", 5)], cancel=True)], "total-reward"),
    (3, [BetaBernoulli(2, 3, copies=2), BetaBernoulli(3, 1, time=2)], "total-reward"),
    (1, [PROCESS, BetaBernoulli(1, 2)], "pick-best"),
    (2, [BetaBernoulli(2, 3), BetaBernoulli(1, 2, time=2)], "pick-best"),
    (4, PAUSING, "total-reward"),
    (3, [Job([(1, "1/2", 1), (4, "1/2", 9)], cancel=True), Job([(2, 1, 5)])], "total-reward"),
    (3, [Job([(1, "1/2", 9), (4, "1/2", 9)]), Job([(2, 1, 1)])], "total-reward"),
    (3, [BetaBernoulli(1, 2, time=2)], "pick-best"),
    (0, [PROCESS], "pick-best"),
    (2, [Mdp("a", {"a": {}}), Job([(1, 1, 1)])], "total-reward"),
]
INSTANCES = [Instance(b, p, arms, objective) for b, arms, objective in ARMS for p in (False, True)]
INSTANCES += [paper.tight_family(2, preemption=p) for p in (False, True)]


def point(instance):
    layered = reduce(instance)
    return layered, arbitrary_point(layered, random.Random(3).randint)


def playable(layered):
    """The graph without its last layer, whose names cannot matter."""
    moves = {
        (u, a): (move.reward, {v: p for v, p in move.to.items() if v.depth < layered.budget})
        for u, moves in layered.moves.items()
        for a, move in moves.items()
    }
    return replace(layered, moves=moves)
