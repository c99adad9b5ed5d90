"""One instance, small enough to work by hand. Nothing in this folder imports refimpl.

With B = 2, job 0 pays 2 after one step or 4 after two, evenly, and job 1 pays 1 after one step.
The best plan starts job 0 and, if it ends at once, job 1. It earns 7/2, and so does the LP.
"""

from fractions import Fraction
from textwrap import dedent

from checks import ExpPoint, Node, PolyPoint, violations
from checks.certificates.fields import Field
from checks.certificates.reading import read_instance

ZERO, HALF, ONE = Fraction(0), Fraction(1, 2), Fraction(1)
A0, A1, A_DONE = Node(0, 0, "ran 0"), Node(0, 1, "ran 1"), Node(0, 1, "done")
B0, B_DONE = Node(1, 0, "ran 0"), Node(1, 1, "done")
A2 = Node(0, 2, "ran 2")
NAMES = {A0: "A0", A1: "A1", A2: "A2", A_DONE: "A.", B0: "B0", B_DONE: "B."}


def job(*outcomes, **more):
    rows = [{"size": size, "prob": p, "reward": reward} for size, p, reward in outcomes]
    return {"type": "job", "outcomes": rows, **more}


def document(preemption=False, cancel=False, budget=2):
    arms = [job((1, "1/2", 2), (2, "1/2", 4), cancel=cancel), job((1, 1, 1))]
    return {"budget": budget, "preemption": preemption, "arms": arms}


def read(doc):
    return read_instance(Field(doc, "i"))


def layered(**variant):
    return read(document(**variant))


X = {(A0, "run", 1): ONE, (A1, "run", 2): HALF, (B0, "run", 2): HALF}
S = {(A0, 1): ONE, (B0, 1): ONE, (B0, 2): ONE, (A1, 2): HALF, (A_DONE, 2): HALF}
POINT = PolyPoint(X, S)

START, LONG, ENDED = (A0, B0), (A1, B0), (A_DONE, B0)
Y = {(START, 1): ONE, (LONG, 2): HALF, (ENDED, 2): HALF}
Z = {(START, 0, "run", 1): ONE, (LONG, 0, "run", 2): HALF, (ENDED, 1, "run", 2): HALF}
BEST = ExpPoint(Z, Y)

# The half policy for POINT: f is 3/4 for job 1 at time 2, so it is started there with chance 1/3.
HALVED = ExpPoint(
    z={
        (START, 0, "run", 1): HALF,
        (LONG, 0, "run", 2): Fraction(1, 4),
        (ENDED, 1, "run", 2): Fraction(1, 12),
        (START, 1, "run", 2): Fraction(1, 6),
    },
    y={(START, 1): ONE, (LONG, 2): Fraction(1, 4), (ENDED, 2): Fraction(1, 4), (START, 2): HALF},
)


def text(comparison):
    line = str(comparison)
    for node, name in NAMES.items():
        line = line.replace(str(node), name)
    return line


def says(comparisons, expected):
    """Assert that these are the comparisons, in any order."""
    assert sorted(map(text, comparisons)) == sorted(dedent(expected).strip().splitlines())


def false(comparisons):
    return sorted(map(text, violations(comparisons)))
