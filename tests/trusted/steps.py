"""Inputs for the steps of the proofs, on which both sides can be worked by hand.

A step is only arithmetic on its input, so some inputs are not feasible. That keeps sides apart.
"""

from fractions import Fraction as F  # noqa: N817

from checks import ExpPoint, PolyPoint
from checks.claims.sampling import Sample
from tests.trusted.small import A0, A1, A2, B0, B_DONE, job, read


def three_steps(preemption, cancel=True):
    """Job 0 takes three steps, and job 1 takes one. Each pays 1, and B = 3."""
    arms = [job((3, 1, 1), cancel=cancel), job((1, 1, 1))]
    return read({"budget": 3, "preemption": preemption, "arms": arms})


def status(u, t):
    return u, "run", t


# Job 0 is played with 1/2, 1/3 and 1/5. Job 1 is started with 1/4 at time 1, and 1/6 at time 2.
LP = PolyPoint(
    {
        status(A0, 1): F(1, 2),
        status(A1, 2): F(1, 3),
        status(A2, 3): F(1, 5),
        status(B0, 1): F(1, 4),
        status(B0, 2): F(1, 6),
    },
    {},
)

# Half of it. At time 2, job 1 has f = 5/8 + 1/12 = 17/24, so it is started with chance 2/17.
HALF_OF_LP = ExpPoint(
    z={
        ((A0, B0), 0, "run", 1): F(1, 4),
        ((A0, B0), 1, "run", 1): F(1, 8),
        ((A1, B0), 0, "run", 2): F(1, 6),
        ((A1, B0), 1, "run", 2): F(1, 102),
        ((A0, B0), 1, "run", 2): F(5, 68),
        ((A2, B0), 0, "run", 3): F(1, 10),
    },
    y={
        ((A0, B0), 1): F(1),
        ((A0, B0), 2): F(5, 8),
        ((A1, B0), 2): F(1, 4),
        ((A0, B_DONE), 2): F(1, 8),
        ((A0, B0), 3): F(75, 136),
        ((A0, B_DONE), 3): F(5, 68),
        ((A0, None), 3): F(1, 8),
        ((A2, B0), 3): F(1, 6),
        ((None, B0), 3): F(5, 68),
        ((None, B_DONE), 3): F(1, 102),
    },
)

# Free is 3/4 and 17/24 at time 2, and 3/4 and 83/120 at time 3. The last count is a failure.
SAMPLE = Sample(
    epsilon=F(1, 10),
    threshold=12,
    runs=120,
    counts={(A0, 2): 93, (B0, 2): 80, (A0, 3): 90, (B0, 3): 12},
    estimates={
        (A0, 1): F(1),
        (B0, 1): F(9, 10),
        (A0, 2): F(1, 2),
        (B0, 2): F(2, 3),
        (A0, 3): F(1, 7),
        (B0, 3): F(1, 9),
    },
)

# Job 0 has the priorities 1, 2 and 3 with chance 1/3, and job 1 has the priority 1 with chance 1/4.
LONG = (status(A0, 1), status(A1, 2), status(A2, 3))
SHORT = (status(B0, 1),)
PATHS = {(): F(1, 2), LONG: F(1, 4), SHORT: F(1, 6), SHORT + LONG: F(1, 12)}
