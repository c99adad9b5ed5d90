"""What the two arguments behind the certificates compare."""

from checks.claims import optimality
from tests.trusted.small import BEST, HALF, ONE, POINT, layered, says
from tests.trusted.test_constraints import TABLE


def test_prices_and_a_point():
    says(
        optimality.no_point_beats_the_prices(layered(), [3 * ONE, HALF], POINT),
        """
        hypothesis: prices are nonnegative at t=1: 3 >= 0
        hypothesis: prices are nonnegative at t=2: 1/2 >= 0
        the prices bound the point: 7/2 <= 9/2
        """,
    )


def test_a_table_and_a_policy():
    *equations, last = optimality.no_policy_beats_the_table(layered(), TABLE, BEST)
    assert [c.holds for c in equations] == [True] * 5
    says([last], "the table bounds the policy: 7/2 <= 7/2")
