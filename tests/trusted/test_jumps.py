"""The check that jumps, on the instance of small.py and on others that can be worked by hand."""

from fractions import Fraction

import pytest

from checks.lps import jumps
from checks.lps.jumps import Kinds
from checks.processes import Arc, Place, Process, Reach, reach
from tests.trusted.small import HALF, ONE, ZERO, false, says

ROOT, NEXT, DONE = Place("root"), Place("next"), Place("done")
THIRD = Fraction(1, 3)


def arc(to, prob, time, **rewards):
    return Arc(to, Fraction(prob), time, {int(k[2:]): Fraction(r) for k, r in rewards.items()})


def process(root, bridges=(), **others):
    arcs = {ROOT: {"a": root}, DONE: {}} | {Place(u): {"a": out} for u, out in others.items()}
    return Process(ROOT, arcs, frozenset(bridges))


EITHER = process([arc(DONE, HALF, 1, at1=2), arc(DONE, HALF, 2, at2=4)])
SHORT = process([arc(DONE, 1, 1, at1=1)])
SMALL = Kinds(2, False, [(EITHER, 1), (SHORT, 1)])
X = [{(None, "a", 1): ONE}, {(None, "a", 2): HALF}]
TWO_PLAYS = process([arc(NEXT, 1, 2)], next=[arc(DONE, 1, 1, at1=6)])
BRIDGED = process([arc(NEXT, 1, 2)], [NEXT], next=[arc(DONE, 1, 1, at1=6)])


def test_every_comparison_for_an_optimal_point():
    says(
        jumps.optimal(SMALL, X, [ONE, ONE], Fraction(7, 2)),
        """
        (10c) nonnegative at u=None, a=a, t=1: 1 >= 0
        (10c) nonnegative at u=None, a=a, t=2: 1/2 >= 0
        (10a) played only where present at u=None, t=1: 0 >= 0
        (10a) played only where present at u=None, t=1: 1 >= 0
        (10a) played only where present at u=None, t=2: 1/2 >= 0
        (11) one play a step at t=1: 1 <= 1
        (11) one play a step at t=2: 1 <= 1
        the point earns the value: 7/2 == 7/2
        prices are nonnegative at t=1: 1 >= 0
        prices are nonnegative at t=2: 1 >= 0
        the prices bound the LP by the value: 7/2 == 7/2
        """,
    )


@pytest.mark.parametrize(
    ("second", "fault"),
    [
        ({(None, "a", 2): ONE}, "(11) one play a step at t=2: 3/2 <= 1"),
        ({(None, "a", 2): -ONE}, "(10c) nonnegative at u=None, a=a, t=2: -1 >= 0"),
        ({(None, "a", 3): ZERO}, "x is a variable of the LP at u=None, a=a, t=3: 0 == 1"),
        ({(None, "a", 0): ZERO}, "x is a variable of the LP at u=None, a=a, t=0: 0 == 1"),
    ],
)
def test_a_point_that_is_not_feasible(second, fault):
    assert false(jumps.feasible(SMALL, [X[0], second])) == [fault]


def test_there_are_only_so_many_copies():
    x = [{(None, "a", t): ONE for t in (1, 2, 3)}]
    assert not false(jumps.feasible(Kinds(3, False, [(SHORT, 3)]), x))
    assert false(jumps.feasible(Kinds(3, False, [(SHORT, 2)]), x)) == [
        "(10a) played only where present at u=None, t=3: -1 >= 0"
    ]


@pytest.mark.parametrize(
    ("arm", "preemption", "t", "faults"),
    [
        (TWO_PLAYS, False, 3, []),
        (TWO_PLAYS, True, 4, []),
        (TWO_PLAYS, False, None, []),
        (TWO_PLAYS, False, 4, ["(10a)"]),
        (TWO_PLAYS, True, 2, ["(10a)", "(11) "]),
        (BRIDGED, True, 3, []),
        (BRIDGED, True, None, ["(10b)"]),
        (BRIDGED, True, 4, ["(10a)", "(10b)", "(10b)"]),
    ],
)
def test_when_a_second_play_may_follow(arm, preemption, t, faults):
    x = {(None, "a", 1): ONE} | ({(NEXT, "a", t): ONE} if t else {})
    assert [
        line[:5] for line in false(jumps.feasible(Kinds(4, preemption, [(arm, 1)]), [x]))
    ] == faults


def test_a_fault_names_its_node():
    x = {(None, "a", 1): ONE, (NEXT, "a", 3): -ONE, (NEXT, "a", 5): ZERO, (NEXT, "a", 4): ONE}
    assert false(jumps.feasible(Kinds(4, True, [(BRIDGED, 1)]), [x])) == [
        f"(10a) played only where present at u={NEXT}, t=4: -1 >= 0",
        f"(10b) bridges are played at u={NEXT}, t=3: 2 == 0",
        f"(10b) bridges are played at u={NEXT}, t=4: -1 == 0",
        f"(10c) nonnegative at u={NEXT}, a=a, t=3: -1 >= 0",
        f"x is a variable of the LP at u={NEXT}, a=a, t=5: 0 == 1",
    ]


@pytest.mark.parametrize(
    "check",
    [
        lambda: jumps.objective(SMALL, X[:1]),
        lambda: list(jumps.feasible(SMALL, X[:1])),
        lambda: list(jumps.optimal(SMALL, X, [ONE, ONE, -ONE], Fraction(7, 2))),
    ],
)
def test_no_arm_and_no_price_is_passed_over(check):
    with pytest.raises(ValueError, match="zip"):
        check()


def test_a_bridge_that_is_reached_too_late_need_not_be_played():
    assert not false(jumps.feasible(Kinds(4, True, [(BRIDGED, 1)]), [{(None, "a", 3): ONE}]))
    assert false(jumps.feasible(Kinds(4, True, [(BRIDGED, 1)]), [{(None, "a", 2): ONE}]))


def test_rewards_past_the_budget_are_lost():
    arm = process([arc(DONE, 1, 3, at1=1, at2=10, at3=100)])
    earned = [
        jumps.objective(Kinds(3, True, [(arm, 1)]), [{(None, "a", t): HALF}]) for t in (1, 2, 3)
    ]
    assert earned == [Fraction(111, 2), Fraction(11, 2), HALF]
    assert jumps.upper_bound(Kinds(3, True, [(arm, 1)]), [Fraction(200), ONE, ONE]) == 202 + 9


@pytest.mark.parametrize(
    ("arm", "preemption", "prices", "value"),
    [
        (TWO_PLAYS, True, [1, 1, 5, 1], 3),
        (TWO_PLAYS, False, [1, 1, 5, 1], 0),
        (TWO_PLAYS, False, [3, 1, 1, 1], 3),
        (TWO_PLAYS, False, [9, 9, 0, 0], 0),
        (TWO_PLAYS, False, [9, 0, 0, 0], 6),
        (BRIDGED, True, [1, 1, 5, 1], 0),
        (BRIDGED, True, [1, THIRD, 1, 9], Fraction(11, 3)),
        (process([arc(ROOT, THIRD, 1, at1=1), arc(DONE, 1 - THIRD, 1)]), False, [0] * 4, "40/81"),
    ],
)
def test_what_an_arm_is_worth_at_some_prices(arm, preemption, prices, value):
    prices = list(map(Fraction, prices))
    assert jumps.upper_bound(Kinds(4, preemption, [(arm, 2)]), prices) == sum(
        prices
    ) + 2 * Fraction(value)


def test_a_bridge_is_paid_for_even_at_a_loss():
    arm = process([arc(NEXT, 1, 1, at1=5)], [NEXT], next=[arc(DONE, 1, 1)])
    assert jumps.upper_bound(Kinds(2, True, [(arm, 1)]), [ZERO, Fraction(4)]) == 4 + 1
    assert jumps.upper_bound(Kinds(3, True, [(arm, 1)]), [ZERO, Fraction(2), Fraction(9)]) == 11 + 3


def test_wrong_prices_and_a_wrong_value_are_named():
    assert false(jumps.optimal(SMALL, X, [-ONE, ONE], Fraction(4))) == [
        "prices are nonnegative at t=1: -1 >= 0",
        "the point earns the value: 7/2 == 4",
        "the prices bound the LP by the value: 11/2 == 4",
    ]


def test_how_far_an_arm_can_get():
    assert reach(EITHER, 9) == Reach({}, 2, 2)
    assert reach(TWO_PLAYS, 9) == Reach({NEXT: 2}, 3, 1)
    assert reach(TWO_PLAYS, 2) == Reach({}, 2, 1)
    again = process(
        [arc(ROOT, THIRD, 1, at1="1/5"), arc(ROOT, 1 - THIRD, 2), arc(NEXT, 0, 7)], next=[]
    )
    assert reach(again, 3) == Reach({ROOT: 1}, 3, 27 * 5)
    assert reach(process([arc(DONE, 1, 2), arc(DONE, 0, 7)]), 9) == Reach({}, 2, 1)
