"""The Lagrangian bound for PolyLP with added rows, on an instance that can be solved on paper.

With x[A0, run, 1] ≤ 1/2, half of job A starts at time 1 and earns 3/2, and job B earns 1. That
leaves a quarter of a step, and A's first step pays 1, so the optimum is 11/4.
"""

from fractions import Fraction

from checks import violations
from checks.lps import added_rows, poly_lp
from checks.lps.added_rows import DualPrices
from checks.lps.linear import Row
from tests.trusted.small import A0, A1, B0, HALF, ONE, POINT, ZERO, layered

SMALL = layered(cancel=True)
QUARTER = Fraction(1, 4)
VALUE = Fraction(11, 4)
ROW = Row("half", {(A0, "run", 1): ONE}, "<=", HALF)
PRICES = DualPrices([ONE, ONE], [Fraction(3, 2)])
BEST = poly_lp.completed(
    SMALL,
    {
        (A0, "run", 1): HALF,
        (B0, "run", 1): HALF,
        (A0, "run", 2): QUARTER,
        (A1, "run", 2): QUARTER,
        (B0, "run", 2): HALF,
    },
)


def false_rules(row=ROW, point=BEST, prices=PRICES, value=VALUE):
    return [c.rule for c in violations(added_rows.optimal(SMALL, [row], point, prices, value))]


def test_the_optimum_is_accepted_and_each_fault_is_named():
    assert false_rules() == []
    assert false_rules(point=POINT) == ["an added row", "the point earns the value"]
    assert false_rules(row=ROW._replace(relation=">=")) == ["dual sign"]
    assert false_rules(row=ROW._replace(relation="==")) == []
    too_low = DualPrices([ONE, ONE], [ONE])
    assert false_rules(prices=too_low) == ["the prices bound the LP by the value"]
    assert "prices are nonnegative" in false_rules(prices=DualPrices([-ONE, ONE], [ONE]))
    assert "(10a) played only where present" in false_rules(point=type(BEST)(BEST.x, {}))


def test_infeasibility_needs_a_negative_bound_and_the_right_signs():
    def proves(relation, limit):
        row = ROW._replace(relation=relation, limit=Fraction(limit))
        return not violations(added_rows.infeasible(SMALL, [row], DualPrices([ZERO] * 2, [-ONE])))

    assert proves(">=", 2) and not proves(">=", 1) and not proves("<=", 2)


def test_an_arm_alone_waits_or_plays_as_its_variant_says():
    rewards = {(A0, "run", 1): ONE, (A1, "run", 2): -ONE, (A1, 3): Fraction(4)}
    earned = [
        added_rows.arms_alone(layered(preemption=preemption, cancel=True, budget=3), rewards)
        for preemption in (True, False)
    ]
    assert earned == [3, 2]
    bridged = layered(preemption=True)
    (bridge,) = bridged.bridges
    costs = {(bridge, a, 2): -ONE for a in bridged.moves[bridge]}
    assert added_rows.arms_alone(bridged, {(A0, "run", 1): ONE} | costs) == HALF
