"""What each step of the proofs compares, on inputs that are small enough to check by hand."""

import math
from dataclasses import replace
from fractions import Fraction

import pytest

from checks import ExpPoint, PolyPoint
from checks.claims import (
    delays,
    failures,
    flows,
    half,
    priority,
    projection,
    reductions,
    rule,
    sampling,
    tails,
)
from checks.claims.priority import BY_SLACK, MULTI_PERIOD, UNIT_TIMES
from checks.comparison import assuming, at_most
from tests.trusted.small import A0, A1, A2, B0, HALF, HALVED, ONE, layered, says
from tests.trusted.steps import HALF_OF_LP, LONG, LP, PATHS, SAMPLE, SHORT, status, three_steps

POLICY = three_steps(False), HALF_OF_LP
BUILT = three_steps(False), LP, HALF_OF_LP
RUN = three_steps(False), LP, SAMPLE, HALF_OF_LP
LOG = [
    (status(A0, 1), status(A1, 2), Fraction(1, 4)),
    (status(A1, 2), status(A2, 3), Fraction(1, 5)),
]
PLAYED = three_steps(True), PATHS, UNIT_TIMES
BRIDGED = three_steps(True, cancel=False)


def test_projection():
    says(
        projection.one_state_and_one_play(*POLICY),
        """
        the y add up to 1 at t=1: 1 == 1
        (4, 8) the z add up to at most 1 at t=1: 3/8 <= 1
        the y add up to 1 at t=2: 1 == 1
        (4, 8) the z add up to at most 1 at t=2: 1/4 <= 1
        the y add up to 1 at t=3: 1 == 1
        (4, 8) the z add up to at most 1 at t=3: 1/10 <= 1
        """,
    )
    says(
        projection.other_arms_cancel(layered(preemption=True), HALVED),
        """
        the other arms' terms cancel at u=B0, t=2: 1/2 == 1/2
        """,
    )
    says(
        projection.resting_nodes_partition(*POLICY),
        """
        P covers each state once at arm=0, t=2: 3/4 == 3/4
        P covers each state once at arm=1, t=2: 7/8 == 7/8
        P covers each state once at arm=1, t=3: 19/24 == 19/24
        P covers each state once at arm=0, t=1: 1 == 1
        P covers each state once at arm=1, t=1: 1 == 1
        P covers each state once at arm=0, t=3: 3/4 == 3/4
        """,
    )
    says(
        projection.root_blocks_add_up(*POLICY),
        """
        (7c) no arm is active at arm=0, t=2: 5/8 == 5/8
        (7d) another was started at arm=0, t=2: 1/8 == 1/8
        (7e) another was played on at arm=0, t=2: 0 == 0
        (7c) no arm is active at arm=0, t=3: 23/34 == 23/34
        (7d) another was started at arm=0, t=3: 5/68 == 5/68
        (7e) another was played on at arm=0, t=3: 0 == 0
        (7c) no arm is active at arm=1, t=2: 5/8 == 5/8
        (7d) another was started at arm=1, t=2: 1/4 == 1/4
        (7e) another was played on at arm=1, t=2: 0 == 0
        (7c) no arm is active at arm=1, t=3: 5/8 == 5/8
        (7d) another was started at arm=1, t=3: 0 == 0
        (7e) another was played on at arm=1, t=3: 1/6 == 1/6
        """,
    )


def test_half():
    says(
        half.starts_add_up(*BUILT),
        """
        g adds up to x/2 at arm=0, t=1: 1/4 == 1/4
        g adds up to x/2 at arm=1, t=1: 1/8 == 1/8
        g adds up to x/2 at arm=0, t=2: 0 == 0
        g adds up to x/2 at arm=1, t=2: 1/12 == 1/12
        g adds up to x/2 at arm=0, t=3: 0 == 0
        g adds up to x/2 at arm=1, t=3: 0 == 0
        """,
    )
    says(
        half.first_layer_is_scaled(*BUILT),
        """
        the closed form of y at pi=(A1, B0), t=2: 1/4 == 1/4
        the closed form of y at pi=(A0, B.), t=2: 1/8 == 1/8
        the closed form of y at pi=(A0, B.), t=3: 5/68 == 5/68
        the closed form of y at pi=(gone, B.), t=3: 1/102 == 1/102
        the closed form of z at pi=(A1, B0), a=run, t=2: 1/6 == 1/6
        """,
    )
    says(
        half.deeper_layers_are_scaled(*BUILT),
        """
        the closed form of y at pi=(A2, B0), t=3: 1/6 == 1/6
        the closed form of z at pi=(A2, B0), a=run, t=3: 1/10 == 1/10
        """,
    )
    says(
        half.free_is_nonnegative(*BUILT),
        """
        ỹ is nonnegative at pi=(A1, B0), t=2: 1/12 >= 0
        ỹ is nonnegative at pi=(A2, B0), t=3: 1/15 >= 0
        ỹ is nonnegative at pi=(A0, B0), t=1: 1 >= 0
        ỹ is nonnegative at pi=(A0, B0), t=2: 5/8 >= 0
        ỹ is nonnegative at pi=(A0, B.), t=2: 1/8 >= 0
        ỹ is nonnegative at pi=(A0, B0), t=3: 75/136 >= 0
        ỹ is nonnegative at pi=(A0, B.), t=3: 5/68 >= 0
        ỹ is nonnegative at pi=(A0, gone), t=3: 1/8 >= 0
        ỹ is nonnegative at pi=(gone, B0), t=3: 5/68 >= 0
        ỹ is nonnegative at pi=(gone, B.), t=3: 1/102 >= 0
        """,
    )
    says(
        half.roots_are_played_once(*BUILT),
        """
        (15) started at most once at arm=0: 1/2 <= 1
        (15) started at most once at arm=1: 5/12 <= 1
        """,
    )
    says(
        half.half_stays_on_the_root(*BUILT),
        """
        on the root unless started at arm=0, t=1: 1 == 1
        on the root half the time at arm=0, t=1: 1 >= 1/2
        on the root unless started at arm=0, t=2: 3/4 == 3/4
        on the root half the time at arm=0, t=2: 3/4 >= 1/2
        on the root unless started at arm=0, t=3: 3/4 == 3/4
        on the root half the time at arm=0, t=3: 3/4 >= 1/2
        on the root unless started at arm=1, t=1: 1 == 1
        on the root half the time at arm=1, t=1: 1 >= 1/2
        on the root unless started at arm=1, t=2: 7/8 == 7/8
        on the root half the time at arm=1, t=2: 7/8 >= 1/2
        on the root unless started at arm=1, t=3: 19/24 == 19/24
        on the root half the time at arm=1, t=3: 19/24 >= 1/2
        """,
    )
    says(
        half.others_are_seldom_active(*BUILT),
        """
        another arm is played on at arm=0, t=1: 0 <= 1/8
        another arm is played on at arm=1, t=1: 0 <= 1/8
        another arm is played on at arm=0, t=2: 0 <= 5/12
        another arm is played on at arm=1, t=2: 1/6 <= 5/12
        another arm is played on at arm=0, t=3: 0 <= 1/2
        another arm is played on at arm=1, t=3: 1/10 <= 1/2
        """,
    )
    says(
        half.start_chances_fit(*BUILT),
        """
        the chances of starting fit at t=1: 3/8 <= 1
        the chances of starting fit at t=2: 2/17 <= 1
        the chances of starting fit at t=3: 0 <= 1
        """,
    )
    says(
        half.start_chances_fit(three_steps(False), LP, ExpPoint({}, {((A0, None), 1): HALF})),
        """
        f is positive where x is at arm=1, t=1: 0 == 1
        f is positive where x is at arm=1, t=2: 0 == 1
        the chances of starting fit at t=3: 0 <= 1
        """,
    )


def test_sampling():
    says(
        sampling.plays_follow_starts(*RUN),
        """
        (16) Played follows Started at u=A1, a=run, t=2: 1/6 == 1/6
        (16) Played follows Started at u=A2, a=run, t=3: 1/10 == 1/10
        """,
    )
    says(
        sampling.plays_are_below_starts(*RUN),
        """
        x is below x_ρ at u=A1, t=2: 1/3 <= 1/2
        x is below x_ρ at u=A2, t=3: 1/5 <= 1/2
        """,
    )
    says(
        sampling.unfree_has_two_causes(*RUN),
        """
        an arm is played on at t=1: 0 <= 3/20
        the union bound at arm=0, t=1: 0 <= 0
        started before at arm=0, t=1: 0 <= 19/40
        the union bound at arm=1, t=1: 0 <= 0
        started before at arm=1, t=1: 0 <= 19/40
        an arm is played on at t=2: 1/6 <= 53/120
        the union bound at arm=0, t=2: 1/4 <= 5/12
        started before at arm=0, t=2: 1/4 <= 19/40
        the union bound at arm=1, t=2: 7/24 <= 7/24
        started before at arm=1, t=2: 1/8 <= 19/40
        an arm is played on at t=3: 1/10 <= 21/40
        the union bound at arm=0, t=3: 1/4 <= 7/20
        started before at arm=0, t=3: 1/4 <= 19/40
        the union bound at arm=1, t=3: 37/120 <= 37/120
        started before at arm=1, t=3: 5/24 <= 19/40
        """,
    )
    says(
        sampling.estimates_follow_counts(*RUN),
        """
        the first estimate at arm=0: 1 == 1
        the estimate is C/M at arm=0, t=2: 1/2 == 31/40
        the estimate is C/M at arm=0, t=3: 1/7 == 3/4
        the first estimate at arm=1: 9/10 == 1
        the estimate is C/M at arm=1, t=2: 2/3 == 2/3
        the fall-back at arm=1, t=3: 1/9 == 0
        """,
    )
    says(
        sampling.starts_follow_estimates(*RUN),
        """
        (18) Started at arm=0, t=1: 1/4 == 81/400
        (18) Started at arm=1, t=1: 1/8 == 9/80
        (18) Started at arm=0, t=2: 0 == 0
        (18) Started at arm=1, t=2: 1/12 == 459/6400
        """,
    )
    says(
        sampling.estimates_leave_room(*RUN),
        """
        Free^emp is large at arm=0, t=1: 1 >= 27/80
        Free^emp is large at arm=1, t=1: 9/10 >= 27/80
        Free^emp is large at arm=0, t=2: 1/2 >= 3/40
        Free^emp is large at arm=1, t=2: 2/3 >= 3/40
        """,
    )
    says(
        failures.count_is_the_papers(*RUN),
        """
        μ, rounded down: 12 == 1436
        M, rounded up: 120 == 2068197
        """,
    )
    says(
        failures.counts_are_plausible(*RUN),
        """
        the count's squared error at arm=0, t=2: 9 <= 1410
        the count's squared error at arm=1, t=2: 25 <= 3175/2
        the count's squared error at arm=0, t=3: 0 <= 1350
        the count's squared error at arm=1, t=3: 5041 <= 5911/2
        """,
    )


def test_flows():
    says(
        flows.supply_covers_demand(three_steps(True), LP, LOG),
        """
        (22) the flow suffices at u=A1, passes=0, until=2: 1/3 <= 1/2
        (22) the flow suffices at u=A1, passes=0, until=3: 1/3 <= 1/2
        (22) the flow suffices at u=A2, passes=0, until=2: 0 <= 0
        (22) the flow suffices at u=A2, passes=0, until=3: 1/5 <= 1/3
        (22) the flow suffices at u=0:done@3, passes=0, until=2: 0 <= 0
        (22) the flow suffices at u=0:done@3, passes=0, until=3: 0 <= 0
        (22) the flow suffices at u=B., passes=0, until=2: 0 <= 1/4
        (22) the flow suffices at u=B., passes=0, until=3: 0 <= 5/12
        (22) the flow suffices at u=A1, passes=1, until=2: 1/12 <= 1/4
        (22) the flow suffices at u=A1, passes=1, until=3: 1/12 <= 1/4
        (22) the flow suffices at u=A2, passes=2, until=3: 0 <= 2/15
        """,
    )
    says(
        flows.bridges_use_all_supply(BRIDGED, LP, LOG[:1]),
        """
        (22) is tight on a bridge at u=A1, passes=0, until=2: 1/3 == 1/2
        (22) is tight on a bridge at u=A1, passes=0, until=3: 1/3 == 1/2
        (22) is tight on a bridge at u=A2, passes=0, until=2: 0 == 0
        (22) is tight on a bridge at u=A2, passes=0, until=3: 1/5 == 1/3
        (22) is tight on a bridge at u=A1, passes=1, until=2: 1/12 == 1/4
        (22) is tight on a bridge at u=A1, passes=1, until=3: 1/12 == 1/4
        """,
    )
    says(
        flows.passes_are_few(three_steps(True), LP, [*LOG, LOG[0]]),
        """
        the number of passes: 3 <= 7
        a pass uses up a variable at passes=1: 1/4 == 1/3
        a pass uses up a variable at passes=2: 1/5 == 1/5
        a pass uses up a variable at passes=3: 1/4 == 1/12
        """,
    )


def test_paths():
    says(
        rule.rule_is_followed(*PLAYED),
        """
        a play at every step: 0 == 0
        a play at every step: 1 == 1
        a play at every step: 3 == 3
        a play at every step: 4 == 4
        the lowest index is next at u=B0, a=run, t=1: 1 <= 1
        played on at once at u=A2, a=run, t=3: 1 == 1
        """,
    )
    says(
        rule.rule_is_followed(
            three_steps(True), {(LONG[0], None, LONG[1], *SHORT, LONG[2]): ONE}, UNIT_TIMES
        ),
        """
        a play at every step: 4 == 5
        the lowest index is next at u=A0, a=run, t=1: 1 <= 1
        the lowest index is next at u=A1, a=run, t=2: 2 <= 1
        the lowest index is next at u=B0, a=run, t=1: 1 <= 3
        played on at once at u=A2, a=run, t=3: 2 == 1
        """,
    )
    says(
        rule.rule_is_followed(three_steps(True), {(*LONG, status(B0, 2)): ONE}, BY_SLACK),
        """
        a play at every step: 4 == 4
        the lowest index is next at u=A0, a=run, t=1: 1 <= 2
        the lowest index is next at u=A1, a=run, t=2: 1 <= 2
        the lowest index is next at u=A2, a=run, t=3: 1 <= 2
        """,
    )
    says(
        delays.late_needs_many_plays(*PLAYED),
        """
        the steps up to t are taken at u=A0, a=run, t=1: 1 >= 1
        (21) shallow plays at u=A0, a=run, t=1: 1 >= 1/2
        the steps up to t are taken at u=A1, a=run, t=2: 2 >= 2
        (21) shallow plays at u=A1, a=run, t=2: 1 >= 1
        """,
    )
    says(
        delays.delayers_are_urgent(*PLAYED),
        """
        t′ is in the window at u=A0, a=run, t=1: 1 <= 1
        t′ is in the window at u=A1, a=run, t=2: 1 <= 2
        """,
    )
    says(
        delays.arms_are_independent(*PLAYED),
        """
        the arms are independent at lists=0: 1/2 == 1/2
        the arms are independent at lists=1: 1/4 == 1/4
        the arms are independent at lists=2: 1/6 == 1/6
        the arms are independent at lists=3: 1/12 == 1/12
        """,
    )
    says(
        delays.late_is_below_the_tail(*PLAYED),
        """
        late is below the tail at u=A0, a=run, t=1: 1/4 <= 1/4
        late is below the tail at u=A1, a=run, t=2: 1/4 <= 1/4
        late is below the tail at u=B0, a=run, t=1: 0 <= 1/3
        """,
    )
    says(
        delays.arms_are_seldom_touched(*PLAYED),
        """
        Y is not zero at j=0, t=1: 1/3 <= 1/3
        the mean of Y at j=0, t=1: 1/6 <= 1/6
        Y is not zero at j=1, t=1: 1/4 <= 1/3
        the mean of Y at j=1, t=1: 1/8 <= 1/6
        Y is not zero at j=0, t=2: 1/3 <= 1/3
        the mean of Y at j=0, t=2: 1/3 <= 1/3
        Y is not zero at j=1, t=2: 1/4 <= 1/3
        the mean of Y at j=1, t=2: 1/4 <= 1/3
        """,
    )
    says(
        delays.total_delay_is_small(*PLAYED),
        """
        the mean of ΣY at t=1: 7/24 <= 1/3
        the mean of ΣY at t=2: 7/12 <= 2/3
        """,
    )
    says(
        delays.tail_is_small(*PLAYED),
        """
        the tail of ΣY at t=1: 1/2 <= 5/9
        the tail of ΣY at t=2: 1/2 <= 5/9
        """,
    )
    says(
        delays.deep_statuses_inherit(*PLAYED),
        """
        as punctual as a parent at u=A2, a=run, t=3: 3/4 >= 3/4
        """,
    )
    says(
        delays.markov_suffices(BRIDGED, PATHS, MULTI_PERIOD),
        """
        Markov's inequality at t=1: 1/2 <= 7/12
        Markov's bound at t=1: 7/12 <= 1/2
        Markov's inequality at t=2: 1/2 <= 7/12
        Markov's bound at t=2: 7/12 <= 1/2
        """,
    )
    says(
        delays.delayers_are_urgent(BRIDGED, {(*LONG, status(B0, 3)): ONE}, MULTI_PERIOD),
        """
        t′ is in the window at u=B0, a=run, t=3: 2 <= 9/2
        """,
    )
    says(
        delays.late_needs_many_plays(BRIDGED, {(*LONG, status(B0, 2)): ONE}, BY_SLACK),
        """
        the steps up to t are taken at u=B0, a=run, t=2: 2 >= 2
        (21) shallow plays at u=B0, a=run, t=2: 2 >= 2
        """,
    )
    says(
        delays.total_delay_is_small(BRIDGED, PATHS, MULTI_PERIOD),
        """
        the mean of ΣY at t=1: 7/24 <= 1/4
        the mean of ΣY at t=2: 7/12 <= 1/2
        """,
    )
    says(
        delays.delayers_are_urgent(BRIDGED, PATHS, BY_SLACK),
        """
        t′ is in the window at u=A0, a=run, t=1: 1 <= 2
        t′ is in the window at u=A1, a=run, t=2: 1 <= 2
        t′ is in the window at u=A2, a=run, t=3: 1 <= 2
        """,
    )
    says(
        delays.priorities_are_not_crowded(
            BRIDGED,
            {(status(A0, 3), status(A1, 4)): HALF, (status(B0, 3),): HALF / 2},
            MULTI_PERIOD,
        ),
        """
        the load past B at t=4: 1/2 <= 3/4
        the load past B is thinned at t=4: 1/2 <= 1/6
        """,
    )


MU = 300 * math.log(120)  # δ = 1/60


def sides(comparisons):
    return [
        (c.rule, pytest.approx(float(c.left)), c.relation, pytest.approx(float(c.right)))
        for c in comparisons
    ]


def test_the_expected_count_and_the_low_tail():
    assert sides(failures.expected_count_is_large(*RUN)) == [
        ("E[C] is above 2μ", 120 / 720, ">=", 2 * MU)
    ]
    tail = float(failures.log_of_low_tail(120, Fraction(1, 720), 12))
    assert sides(failures.low_count_is_unlikely(*RUN)) == [("ln Pr[C ≤ μ]", tail, "<=", -MU / 4)]


@pytest.mark.parametrize(("runs", "most"), [(2000, 0), (2000, 5), (9000, 20), (3, 7)])
def test_the_low_tail_is_just_above_the_binomials(runs, most):
    p = Fraction(3, 1000)
    exact = sum(
        math.comb(runs, k) * p**k * (1 - p) ** (runs - k) for k in range(min(most, runs) + 1)
    )
    excess = failures.log_of_low_tail(runs, p, most) - math.log(exact)
    assert excess == pytest.approx(runs * (-math.log(1 - p) - p))


def test_rounding_is_against_the_claim():
    ln_120 = Fraction("4.787491742782045994247700934523243048399592315172")
    assert 0 < failures.threshold(RUN[0], SAMPLE) / 300 - ln_120 < Fraction(1, 10**38)


@pytest.mark.parametrize(
    ("runs", "threshold", "total"),
    [
        # The means are 900 and 850. ε²E/3 is 3 and 2.8, and (E − μ)²/(2E) is 5.6 and 1.5.
        (1200, 800, 2 / 2**3 + 2 / 2**2 + 1 / 2**5 + 1 / 2),
        (1200, 900, 2 / 2**3 + 2 / 2**2 + 1 + 1),
        (120_000, 0, 6 / 2**100),
    ],
)
def test_the_union_of_failures(runs, threshold, total):
    sample = replace(SAMPLE, runs=runs, threshold=threshold, counts={(A0, 2): 0})
    *floors, union = failures.failure_is_unlikely(three_steps(False), LP, sample, HALF_OF_LP)
    says(
        floors,
        """
        Free is at least ε at arm=0, t=2: 3/4 >= 1/10
        Free is at least ε at arm=1, t=2: 17/24 >= 1/10
        """,
    )
    assert union == at_most("the union over arms and times", Fraction(total), Fraction(2, 15))


def test_failures_are_counted():
    sound = (three_steps(False), LP, replace(SAMPLE, counts={}), HALF_OF_LP)
    says(failures.half_survives_failures(*sound), "with failures counted: 481/1800 >= 37/240")
    assert list(failures.half_survives_failures(*RUN)) == []


def test_the_reward_identity():
    last = status(A2, 3)
    timing = {(last, 3): Fraction(1, 20), (last, 4): Fraction(1, 60), (status(B0, 3), 1): ONE}
    for instance, relation in ((three_steps(True), "=="), (BRIDGED, ">=")):
        says(
            priority.reward_is_by_status(instance, LP, timing, ONE, UNIT_TIMES),
            f"the reward, status by status: 1 {relation} 1/20",
        )


def test_a_status_past_b_has_no_span():
    spans = [delays.span(BRIDGED, status(A1, t), UNIT_TIMES) for t in (2, 3, 4)]
    assert spans == [2, 3, None]


def test_a_deep_status_is_held_to_its_worst_parent():
    early, late = LONG, (status(A0, 1), status(B0, 1), status(A1, 1), status(A2, 3))
    for paths in ({early: HALF, late: HALF}, {late: HALF, early: HALF}):
        *_, deepest = sorted(
            delays.deep_statuses_inherit(BRIDGED, paths, UNIT_TIMES), key=lambda c: c.where["t"]
        )
        says([deepest], "as punctual as a parent at u=A2, a=run, t=3: 1/2 >= 0")


def test_the_size_of_the_reductions():
    says(
        reductions.reductions_are_small(three_steps(True), [5, 3]),
        "the layered arm is small at arm=0: 4 <= 20\nthe layered arm is small at arm=1: 2 <= 12",
    )


def test_the_tail_at_c_4():
    *_, each, total, reached = tails.tail_is_37_in_64(
        [{Fraction(4): HALF / 2, Fraction(0): 3 * HALF / 2}], Fraction(8)
    )
    says(
        [each, total, reached],
        """
        hypothesis: each mean at j=0: 1 <= 1
        hypothesis: all means: 1 <= 3
        the tail at t=8: 1/4 <= 37/64
        """,
    )


def test_a_hypothesis_is_marked():
    says(assuming([at_most("so", HALF, ONE, t=1)]), "hypothesis: so at t=1: 1/2 <= 1")


def test_a_play_is_shallow_below_half_of_tau():
    three = status(B0, 3)
    late = {(*LONG, three): ONE}
    says(
        delays.late_needs_many_plays(three_steps(True), late, UNIT_TIMES),
        """
        the steps up to t are taken at u=B0, a=run, t=3: 3 >= 3
        (21) shallow plays at u=B0, a=run, t=3: 2 >= 3/2
        """,
    )
    two = {(*LONG[:2], status(B0, 2)): ONE}
    says(
        delays.delayers_are_urgent(three_steps(True), two, UNIT_TIMES),
        "t′ is in the window at u=B0, a=run, t=2: 1 <= 2",
    )


def test_each_tail_starts_at_half_of_tau():
    """One play makes Y = 1, which is below τ/2 = 3/2."""
    one_play = three_steps(True), {(status(A0, 1), status(B0, 3)): ONE}, UNIT_TIMES
    assert list(delays.late_is_below_the_tail(*one_play))[-1].right == 0
    assert next(tails_at(delays.tail_is_small, 3)).left == 0
    assert next(tails_at(delays.markov_suffices, 3)).left == 0
    below = [{Fraction(3): Fraction(1, 3), Fraction(0): Fraction(2, 3)}]
    assert list(tails.tail_is_37_in_64(below, Fraction(8)))[-1].left == 0


def tails_at(step, tau):
    alone = {(status(B0, tau),): ONE}
    return (c for c in step(three_steps(True), alone, UNIT_TIMES) if c.where["t"] == tau)


def test_a_pass_is_held_against_what_is_left_of_its_parent():
    first, second, third = status(A0, 1), status(A1, 2), status(A1, 3)
    lp = PolyPoint({first: ONE, second: Fraction(1, 10), third: ONE}, {})
    instance = layered(preemption=True, cancel=True, budget=3)
    log = [(first, second, Fraction(1, 10)), (first, third, ONE)]
    *_, last = flows.passes_are_few(instance, lp, log)
    assert last.right == HALF - Fraction(1, 10)
