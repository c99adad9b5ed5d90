"""Each constraint of the four LPs: what it compares, and a broken point that it rejects."""

from fractions import Fraction

import pytest

from checks import ExpPoint, Node, PolyPoint
from checks.lps import bellman, exp_lp, linear, poly_lp, prices
from checks.lps.linear import Program, Row
from tests.trusted.small import (
    A0,
    A1,
    A_DONE,
    B0,
    B_DONE,
    BEST,
    ENDED,
    HALF,
    LONG,
    ONE,
    POINT,
    START,
    ZERO,
    S,
    X,
    Y,
    Z,
    false,
    job,
    layered,
    read,
    says,
)

VALUE = Fraction(7, 2)


def test_what_poly_lp_compares():
    assert poly_lp.objective(layered(), X) == VALUE
    says(
        poly_lp.feasible(layered(), POINT),
        """
        (10a) played only where present at u=A0, t=1: 1 <= 1
        (10a) played only where present at u=B0, t=1: 0 <= 1
        (10a) played only where present at u=A1, t=2: 1/2 <= 1/2
        (10a) played only where present at u=A., t=2: 0 <= 1/2
        (10a) played only where present at u=B0, t=2: 1/2 <= 1
        (10b) bridges are played at u=A1, t=2: 1/2 == 1/2
        (10c) nonnegative at u=A0, a=run, t=1: 1 >= 0
        (10c) nonnegative at u=A1, a=run, t=2: 1/2 >= 0
        (10c) nonnegative at u=B0, a=run, t=2: 1/2 >= 0
        (11) one play a step at t=1: 1 <= 1
        (11) one play a step at t=2: 1 <= 1
        (12a-b, 13a-b) starts on the roots at u=A0: 1 == 1
        (12a-b, 13a-b) starts on the roots at u=B0: 1 == 1
        (13c-d) presence is updated at u=A0, t=2: 0 == 0
        (13c-d) presence is updated at u=B0, t=2: 1 == 1
        (13c-d) presence is updated at u=A1, t=2: 1/2 == 1/2
        (13c-d) presence is updated at u=A., t=2: 1/2 == 1/2
        """,
    )


@pytest.mark.parametrize(
    ("x", "s", "line"),
    [
        (
            {(A0, "run", 2): HALF, (B0, "run", 2): ZERO},
            {},
            "(10a) played only where present at u=A0, t=2: 1/2 <= 0",
        ),
        ({(A1, "run", 2): ZERO}, {}, "(10b) bridges are played at u=A1, t=2: 0 == 1/2"),
        ({(B0, "run", 2): -ONE}, {}, "(10c) nonnegative at u=B0, a=run, t=2: -1 >= 0"),
        ({(B0, "run", 2): ONE}, {}, "(11) one play a step at t=2: 3/2 <= 1"),
        ({}, {(A_DONE, 1): ONE}, "(12a-b, 13a-b) starts on the roots at u=A.: 1 == 0"),
        ({}, {(A0, 2): ONE}, "(13c-d) presence is updated at u=A0, t=2: 1 == 0"),
        ({}, {(B_DONE, 2): ONE}, "(13c-d) presence is updated at u=B., t=2: 1 == 0"),
        ({(A0, "run", 3): ONE}, {}, "x is a variable of the LP at u=A0, a=run, t=3: 0 == 1"),
        ({(A0, "jog", 1): ONE}, {}, "x is a variable of the LP at u=A0, a=jog, t=1: 0 == 1"),
        ({}, {(A0, 0): ONE}, "s is a variable of the LP at u=A0, t=0: 0 == 1"),
        ({}, {(Node(5, 0, "x"), 1): ONE}, "s is a variable of the LP at u=5:x@0, t=1: 0 == 1"),
    ],
)
def test_poly_lp_rejects(x, s, line):
    assert false(poly_lp.feasible(layered(), PolyPoint(X | x, S | s))) == [line]


def test_only_with_preemption_does_an_arm_wait():
    x = {(A0, "run", 1): ONE, (A1, "run", 3): HALF}
    pausing, plain = (layered(preemption=p, cancel=True, budget=3) for p in (True, False))
    waited, dropped = poly_lp.completed(pausing, x), poly_lp.completed(plain, x)
    assert waited.s == S | {(B0, 3): 1, (A1, 3): HALF, (A_DONE, 3): HALF}
    assert dropped.s == S | {(B0, 3): 1}
    assert false(poly_lp.feasible(pausing, waited)) == []
    assert "(13c-d) presence is updated at u=A1, t=3: 1/2 == 0" in false(
        poly_lp.feasible(plain, waited)
    )
    assert "(12c) presence is updated at u=A1, t=3: 0 == 1/2" in false(
        poly_lp.feasible(pausing, dropped)
    )


def test_a_point_is_completed_whatever_it_holds():
    x = X | {(A0, "jog", 1): ONE}
    assert poly_lp.completed(layered(), x) == PolyPoint(x, S)
    assert poly_lp.completed(layered(), {(B0, "run", 1): HALF}).s[B_DONE, 2] == HALF


def test_what_exp_lp_compares():
    assert exp_lp.objective(layered(), BEST) == VALUE
    says(
        exp_lp.feasible(layered(), BEST),
        """
        (2a, 6a) played only where present at pi=(A0, B0), t=1: 1 <= 1
        (2a, 6a) played only where present at pi=(A1, B0), t=2: 1/2 <= 1/2
        (2a, 6a) played only where present at pi=(A., B0), t=2: 1/2 <= 1/2
        (2b, 6b) bridges are played at pi=(A1, B0), t=2: 1/2 == 1/2
        (2c, 6c) nonnegative at pi=(A0, B0), i=0, a=run, t=1: 1 >= 0
        (2c, 6c) nonnegative at pi=(A1, B0), i=0, a=run, t=2: 1/2 >= 0
        (2c, 6c) nonnegative at pi=(A., B0), i=1, a=run, t=2: 1/2 >= 0
        (3a-b, 7a-b) starts on the roots at pi=(A0, B0): 1 == 1
        (3c, 7c-e) presence is updated at pi=(A0, B0), t=2: 0 == 0
        (3c, 7c-e) presence is updated at pi=(A1, B0), t=2: 1/2 == 1/2
        (3c, 7c-e) presence is updated at pi=(A., B0), t=2: 1/2 == 1/2
        """,
    )


@pytest.mark.parametrize(
    ("z", "y", "line"),
    [
        (
            {(ENDED, 1, "run", 2): ONE},
            {},
            "(2a, 6a) played only where present at pi=(A., B0), t=2: 1 <= 1/2",
        ),
        (
            {(LONG, 0, "run", 2): ZERO, (LONG, 1, "run", 2): HALF},
            {},
            "(2b, 6b) bridges are played at pi=(A1, B0), t=2: 0 == 1/2",
        ),
        (
            {(ENDED, 1, "run", 2): -ONE},
            {},
            "(2c, 6c) nonnegative at pi=(A., B0), i=1, a=run, t=2: -1 >= 0",
        ),
        (
            {},
            {((None, B0), 1): ONE, ((None, B0), 2): ONE},
            "(3a-b, 7a-b) starts on the roots at pi=(gone, B0): 1 == 0",
        ),
        ({}, {(ENDED, 2): ONE}, "(3c, 7c-e) presence is updated at pi=(A., B0), t=2: 1 == 1/2"),
        (
            {(START, 2, "run", 1): ONE},
            {},
            "z is a variable of the LP at pi=(A0, B0), i=2, a=run, t=1: 0 == 1",
        ),
        (
            {(START, -1, "run", 1): ONE},
            {},
            "z is a variable of the LP at pi=(A0, B0), i=-1, a=run, t=1: 0 == 1",
        ),
        (
            {(START, 0, "run", 3): ONE},
            {},
            "z is a variable of the LP at pi=(A0, B0), i=0, a=run, t=3: 0 == 1",
        ),
        (
            {(ENDED, 0, "run", 2): ONE},
            {},
            "z is a variable of the LP at pi=(A., B0), i=0, a=run, t=2: 0 == 1",
        ),
        ({}, {((A1, B_DONE), 2): ONE}, "y is a variable of the LP at pi=(A1, B.), t=2: 0 == 1"),
        ({}, {((B0, A0), 2): ONE}, "y is a variable of the LP at pi=(B0, A0), t=2: 0 == 1"),
        ({}, {((A0,), 2): ONE}, "y is a variable of the LP at pi=(A0), t=2: 0 == 1"),
    ],
)
def test_exp_lp_rejects(z, y, line):
    assert false(exp_lp.feasible(layered(), ExpPoint(Z | z, Y | y))) == [line]


def test_only_without_preemption_does_an_arm_go_to_phi():
    pausing, plain = layered(preemption=True), layered()
    assert (exp_lp.unplayed(pausing, LONG), exp_lp.unplayed(plain, LONG)) == (LONG, (None, B0))
    assert exp_lp.played(plain, ENDED, B_DONE) == (None, B_DONE)
    assert [exp_lp.is_state(pausing, pi, 2) for pi in ((None, B0), (A1, B_DONE))] == [False, True]


@pytest.mark.parametrize("charged", [(1, 1), (0, 0), (5, 5), (5, 0), ("1/3", "1/7")])
def test_prices_give_an_upper_bound(charged):
    # Each job's best start, or none, less its charges: max(3 − λ1 − λ2/2, 1 − λ2, 0) for job 0.
    first, second = map(Fraction, charged)
    by_hand = (
        first + second + max(3 - first - second / 2, 1 - second, 0) + max(1 - first, 1 - second, 0)
    )
    assert prices.upper_bound(layered(), [first, second]) == by_hand >= VALUE


@pytest.mark.parametrize(
    ("preemption", "cancel", "earned"),
    [(True, True, 3), (False, True, 1), (True, False, 0), (False, False, 0)],
)
def test_prices_know_what_an_arm_may_do(preemption, cancel, earned):
    arms = [job((1, "1/2", 2), (2, "1/2", 4), cancel=cancel)]
    instance = read({"budget": 4, "preemption": preemption, "arms": arms})
    assert prices.upper_bound(instance, [Fraction(p) for p in (0, 10, 0, 10)]) == 20 + earned


def test_prices_with_actions_and_awkward_denominators():
    def action(p, reward):
        return [{"to": "a", "prob": p, "reward": reward}, {"to": "b", "prob": f"{1 - Fraction(p)}"}]

    nodes = {"a": {"y": action("1/3", "1/11"), "x": action("2/7", "1/5")}, "b": {}}
    arms = [
        {"type": "mdp", "root": "a", "nodes": nodes},
        {"type": "mdp", "root": "b", "nodes": nodes},
    ]
    instance = read({"budget": 3, "preemption": False, "arms": arms})
    assert prices.upper_bound(instance, [ZERO] * 3) == Fraction(2, 35) * (
        1 + Fraction(2, 7) + Fraction(4, 49)
    )


def test_an_optimal_point_needs_both_halves():
    assert false(prices.optimal(layered(), POINT, [ONE, ONE], VALUE)) == []
    assert false(prices.optimal(layered(), POINT, [ONE, -ONE], ONE)) == [
        "prices are nonnegative at t=2: -1 >= 0",
        "the point earns the value: 7/2 == 1",
        "the prices bound the LP by the value: 9/2 == 1",
    ]
    stray = PolyPoint({(A0, "jog", 1): ONE}, S)
    assert len(false(prices.optimal(layered(), stray, [ONE, ONE], VALUE))) == 1
    with pytest.raises(ValueError, match="shorter"):
        list(prices.optimal(layered(), POINT, [ONE], VALUE))


TABLE = {(START, 1): VALUE, (LONG, 2): 4 * ONE, (ENDED, 2): ONE, ((A0, B_DONE), 2): ONE}


def test_what_bellman_compares():
    says(
        bellman.optimal(layered(), TABLE | {((None, B_DONE), 2): ZERO}, VALUE),
        """
        the first state has the value: 7/2 == 7/2
        Bellman's equation at pi=(A0, B0), t=1: 7/2 == 7/2
        Bellman's equation at pi=(A1, B0), t=2: 4 == 4
        Bellman's equation at pi=(A., B0), t=2: 1 == 1
        Bellman's equation at pi=(A0, B.), t=2: 1 == 1
        Bellman's equation at pi=(gone, B.), t=2: 0 == 0
        """,
    )


def test_bellman_rejects():
    def without(state):
        return {key: value for key, value in TABLE.items() if key != state}

    assert false(bellman.optimal(layered(), TABLE, ONE)) == [
        "the first state has the value: 7/2 == 1"
    ]
    assert false(bellman.optimal(layered(), without((START, 1)), VALUE)) == [
        "the table has the first state: 0 == 1"
    ]
    assert false(bellman.optimal(layered(), without((LONG, 2)), VALUE)) == [
        "the table has the state at pi=(A1, B0), t=2: 0 == 1"
    ]
    assert false(
        bellman.optimal(layered(), {(START, 3): ONE} | TABLE | {(START, 1): ONE}, ONE)
    ) == [
        "Bellman's equation at pi=(A0, B0), t=1: 1 == 7/2",
        "the entry is a state at pi=(A0, B0), t=3: 0 == 1",
    ]


def test_a_bridge_leaves_no_choice():
    assert [move.reward for move in bellman.legal_moves(layered(), LONG)] == [4]
    assert [move.reward for move in bellman.legal_moves(layered(cancel=True), LONG)] == [4, 1]


ROWS = [
    Row("top", {"x": ONE, "y": ONE}, "<=", 4 * ONE),
    Row("low", {"y": 2 * ONE}, ">=", 2 * ONE),
    Row("tie", {"z": ONE}, "==", ONE),
]
PROGRAM = Program({"x": 3 * ONE, "y": ONE}, ROWS)


def test_what_duality_compares():
    says(
        linear.optimal(PROGRAM, {"x": 3 * ONE, "y": ONE, "z": ONE}, [3 * ONE, -ONE, ZERO]),
        """
        nonnegative at variable=x: 3 >= 0
        nonnegative at variable=y: 1 >= 0
        nonnegative at variable=z: 1 >= 0
        row at row=top: 4 <= 4
        row at row=low: 2 >= 2
        row at row=tie: 1 == 1
        dual sign at row=top: 3 >= 0
        dual sign at row=low: 1 >= 0
        dual row at variable=x: 3 >= 3
        dual row at variable=y: 1 >= 1
        no duality gap: 10 == 10
        """,
    )


def test_duality_rejects():
    assert false(linear.optimal(PROGRAM, {"x": -ONE}, [-ONE, ONE, ZERO])) == [
        "dual row at variable=x: -1 >= 3",
        "dual sign at row=low: -1 >= 0",
        "dual sign at row=top: -1 >= 0",
        "no duality gap: -3 == -2",
        "nonnegative at variable=x: -1 >= 0",
        "row at row=low: 0 >= 2",
        "row at row=tie: 0 == 1",
    ]
    for judge in (linear.dual_value, lambda *given: list(linear.dominates(*given))):
        with pytest.raises(ValueError, match="longer"):
            judge(PROGRAM, [ONE])


def test_infeasibility_and_unboundedness():
    at_least_one = Row("r", {"x": ONE}, ">=", ONE)
    impossible = Program({"x": ONE}, [at_least_one, Row("s", {"x": ONE}, "<=", ZERO)])
    assert false(linear.infeasible(impossible, [-ONE, ONE])) == []
    assert false(linear.infeasible(impossible, [-HALF, ZERO])) == [
        "contradiction: -1/2 == -1",
        "dual row at variable=x: -1/2 >= 0",
    ]
    endless = Program({"x": 2 * ONE}, [at_least_one])
    assert false(linear.unbounded(endless, {"x": ONE}, {"x": HALF})) == []
    assert false(linear.unbounded(endless, {}, {})) == [
        "row at row=r: 0 >= 1",
        "the ray improves: 0 == 1",
    ]


def test_nothing_is_earned_after_the_budget():
    instance = layered(cancel=True)
    assert prices.upper_bound(instance, [5 * ONE, ZERO]) == 5 + 1 + 1
