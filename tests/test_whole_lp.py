"""The LP taken whole, against the paper's rows, whatever the floats propose."""

import os
import random
import signal
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import highspy
import numpy as np
import pytest
from flint import fmpq

from benchmarks.instances import bandits, day, jobs, knapsack, processes
from checks import violations
from checks.lps import jumps, prices
from refimpl import BetaBernoulli, CheckFailedError, Instance, Job, LimitError, Mdp, bound, limited
from refimpl.fast.bound import gaining_arms, optimal_mixture, whole_lp
from refimpl.fast.bound.effort import seconds_for_the_lp
from refimpl.fast.bound.gaining_arms import GainingArms
from refimpl.fast.bound.optimal_mixture import Problem
from refimpl.fast.jumps import lp_kinds
from refimpl.lp import floats, refinement
from refimpl.lp.equations import Square
from refimpl.lp.floats import FloatProgram
from tests.planting import plant
from tests.varied import HAIR, awkward, nudged, varied

SMALL = [*(varied(seed, 3, (6, 12)) for seed in range(12)), *map(awkward, range(12))]


@pytest.fixture
def only_whole(monkeypatch):
    monkeypatch.setattr(optimal_mixture, "is_taken_whole", lambda *_: True)
    monkeypatch.setattr(Problem, "_by_plans", lambda _: pytest.fail("floats led nowhere"))


def literally_optimal(lp):
    return not violations(prices.optimal(lp.layered, lp.point, lp.prices, lp.value))


@pytest.mark.slow
@pytest.mark.usefixtures("only_whole")
@pytest.mark.parametrize("pick", ["action", "chain"])
def test_the_whole_lp_ends_at_a_literal_optimum(pick):
    cases = [*map(awkward, range(100)), *map(varied, range(30 * (pick == "action")))]
    assert all(literally_optimal(bound(instance, pick=pick)) for instance in cases)


@pytest.mark.slow
@pytest.mark.usefixtures("only_whole")
def test_what_floats_cannot_see_is_found_by_magnifying(monkeypatch):
    sides, real = set(), FloatProgram.mend
    monkeypatch.setattr(FloatProgram, "mend", lambda lp, how: sides.add(how) or real(lp, how))
    cases = [nudged(varied(seed), seed) for seed in range(15)]
    cases += [processes(2, 50, 3, seed=seed) for seed in range(8)]
    rare = [Job([(1, 1 - Fraction(1, 10**k), 1), (3, Fraction(1, 10**k), 9)]) for k in (15, 30, 45)]
    assert all(literally_optimal(bound(each)) for each in [*cases, Instance(3, False, rare)])
    assert sides == {"primal", "dual"}


@pytest.mark.usefixtures("only_whole")
def test_columns_that_were_left_out_are_taken_when_they_gain(monkeypatch):
    monkeypatch.setattr(refinement, "_TAKEN_AT_ONCE", 3)
    monkeypatch.setattr(refinement, "_TAKEN_FOR_A_ROW", 0)
    monkeypatch.setattr(FloatProgram, "mend", lambda *_: pytest.fail("floats stopped early"))
    for instance in (jobs(6, 24), knapsack(8, 30, 20), jobs(4, 20, cancel=True)):
        assert literally_optimal(bound(instance))


@pytest.mark.parametrize("proposed", ["the slacks", "at random", "too few", "nothing"])
def test_a_bad_proposal_costs_only_time(monkeypatch, proposed):
    expected, dice = [bound(instance).value for instance in SMALL], random.Random(0)

    def bad(program, *_):
        rows, columns = len(program.rhs), len(program.costs)
        basis = np.arange(rows - (proposed == "too few"))
        if proposed == "at random":
            basis[dice.randrange(rows)] = dice.randrange(columns)
        return None if proposed == "nothing" else refinement.RoughVertex(basis, [])

    monkeypatch.setattr(whole_lp, "proposal", bad)
    assert [bound(instance).value for instance in SMALL] == expected


def test_every_basis_of_an_ill_conditioned_lp_leads_to_the_value(monkeypatch):
    rare = Fraction(1, 10**400)
    instance = Instance(3, False, [Job([(1, rare, 5), (2, 1 - rare, 1)], copies=2)])
    expected, problem = bound(instance, "simplex").value, Problem(lp_kinds(instance, "action"))
    program = whole_lp.WholeLp(problem.graphs, problem.budget, Fraction(1)).program
    for basis in combinations(range(len(program.costs)), len(program.rhs)):
        rough = refinement.RoughVertex(np.array(basis), [])
        monkeypatch.setattr(whole_lp, "proposal", lambda *_, rough=rough: rough)
        assert bound(instance).value == expected


@pytest.mark.parametrize("claims_success", [False, True])
def test_floats_that_mend_nothing_are_given_up(monkeypatch, claims_success):
    instance = jobs(3, 10)
    expected = bound(instance).value
    monkeypatch.setattr(
        whole_lp, "proposal", lambda _, start, __: refinement.RoughVertex(start, [])
    )
    monkeypatch.setattr(FloatProgram, "mend", lambda *_: claims_success)
    assert bound(instance).value == expected


def test_a_vertex_that_is_not_optimal_is_not_believed(monkeypatch):
    monkeypatch.setattr(
        whole_lp, "proposal", lambda _, start, __: refinement.RoughVertex(start, [])
    )
    monkeypatch.setattr(whole_lp, "refined", refinement._vertex)
    with pytest.raises(CheckFailedError, match="the prices bound the LP by the value"):
        bound(jobs(3, 10))


@pytest.mark.usefixtures("only_whole")
def test_the_interior_point_method_takes_over_from_a_slow_simplex(monkeypatch):
    real = whole_lp.proposal
    monkeypatch.setattr(whole_lp, "proposal", lambda program, start, _: real(program, start, 1))
    assert all(literally_optimal(bound(each)) for each in (processes(3, 20), jobs(6, 24)))


@pytest.mark.parametrize("preemption", [False, True])
def test_the_first_basis_is_feasible_and_has_plays(preemption):
    problem = Problem(lp_kinds(replace(processes(3, 20), preemption=preemption), "action"))
    lp = whole_lp.WholeLp(problem.graphs, problem.budget, Fraction(100))
    basis = lp._basis_at(np.full(problem.budget, 0.1))
    assert min(refinement._vertex(lp.program, basis).point.values()) > 0
    assert any(lp.patterns[k].plays for k in np.searchsorted(lp.starts, basis, "right") - 1)


@pytest.mark.usefixtures("only_whole")
def test_arms_are_left_out_until_they_gain(monkeypatch):
    monkeypatch.setattr(gaining_arms, "LONG", 1)
    cases = [processes(6, 12, 3, seed=seed) for seed in range(4)]
    assert all(literally_optimal(bound(each)) for each in [*cases, *SMALL])
    arms = [GainingArms(Problem(lp_kinds(each, "action")).graphs, 12) for each in cases]
    assert all(len(each.taken) == 1 and each.solve() for each in arms)
    assert max(len(each.taken) for each in arms) > 1 and min(len(each.taken) for each in arms) < 6


@pytest.mark.usefixtures("only_whole")
def test_an_arm_that_gains_by_a_hair_is_taken(monkeypatch):
    def loop(reward):
        return Mdp.chain("s", {"s": [("s", 1, 1, reward)]})

    instance = Instance(20, True, [loop(1 + k * HAIR) for k in (0, 2, 1)])
    assert bound(instance).value == 20 * (1 + 2 * HAIR)
    assert GainingArms(Problem(lp_kinds(instance, "action")).graphs, 20)._takes_more(np.ones(20))
    plant(monkeypatch, GainingArms._takes_more, "-TOLERANCE", "1")
    with pytest.raises(CheckFailedError):
        bound(instance)


@pytest.mark.parametrize("size", [1, 7, 150])
def test_one_elimination_solves_by_rows_and_by_columns(size):
    dice = random.Random(size)
    rows = [
        {dice.randrange(size): fmpq(dice.randint(1, 9)) for _ in range(3)} | {i: fmpq(30)}
        for i in range(size)
    ]
    given, square = [fmpq(dice.randint(-2, 2)) for _ in rows], Square(rows)
    x, y = square.solve(given), square.combination(given)
    assert [sum(a * x[j] for j, a in row.items()) for row in rows] == given
    assert [sum(y[i] * rows[i].get(j, 0) for i in range(size)) for j in range(size)] == given


@pytest.mark.parametrize("method", ["primal", "interior"])
@pytest.mark.parametrize("stop", [LimitError, KeyboardInterrupt])
def test_highs_is_stopped_in_the_middle(monkeypatch, method, stop):
    def progress(_):
        if stop is LimitError:
            raise LimitError("enough")
        os.kill(os.getpid(), signal.SIGINT)

    monkeypatch.setattr(floats, "_SECONDS_BETWEEN_CHECKPOINTS", 0)
    dice, lp = random.Random(0), FloatProgram(["<="] * 40, [1.0] * 40)
    lp.add([[(i, dice.random()) for i in range(40)] for _ in range(80)], [1.0] * 80)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with limited(progress=progress), pytest.raises(stop):
            lp.solve(method)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert lp.highs.getModelStatus() == highspy.HighsModelStatus.kInterrupt


def test_a_program_may_use_highs_with_other_threads():
    theirs, ours = highspy.Highs(), FloatProgram(["<="], [1.0])
    theirs.silent()
    theirs.setOptionValue("threads", 2)
    theirs.addVariable(0, 1)
    ours.add([[(0, 1.0)]], [1.0])
    highspy.Highs.resetGlobalScheduler(True)
    for _ in range(2):
        assert theirs.run() == highspy.HighsStatus.kOk
        assert ours.solve("primal")


@pytest.mark.parametrize(
    "instance",
    [jobs(8, 30), processes(3, 40), bandits(4, 16), knapsack(30, 1001, 300)],
    ids=["jobs", "processes", "by plans", "coarser clock"],
)
def test_rough_prices_give_nearly_the_bound(instance):
    kinds = lp_kinds(instance, "action")
    rough = Problem(kinds).rough_prices()
    assert min(rough) >= 0
    assert 1 <= jumps.upper_bound(kinds, rough) / bound(instance).value < 1.01


def test_few_nodes_are_taken_whole_and_many_are_not():
    whole = [knapsack(100, 1000, 1000), day(12, 480, cancel=True), processes(5, 100), bandits(2, 5)]
    mixed = [bandits(10, 20), day(3, 120, cancel=True, preemption=True), processes(40, 20)]
    taken = [Problem(lp_kinds(each, "action")).is_taken_whole for each in whole + mixed]
    assert taken == [True] * len(whole) + [False] * len(mixed)


def test_the_estimate_of_time_builds_nothing_and_follows_the_short_cuts():
    assert all(0 < seconds_for_the_lp(each) < 0.5 for each in SMALL)
    huge = [Instance(10**6, True, [BetaBernoulli()]), day(60, 2400), bandits(3, 150)]
    assert all(seconds_for_the_lp(each) > 20 for each in huge)
    once = Mdp("a", {"a": {"go": [("b", 1, 1, 1)]}, "b": {}})
    quick = [
        Instance(100_000, True, [once, Job([(1, "1/2", 3), (3, "1/2", 5)])]),
        Instance(20_000, False, [Job([(15_000, 1, 3)]), Job([(10_000, 1, 2)])]),
        Instance(9, True, [Mdp("a", {"a": {}}, copies=20)]),
        Instance(0, True, [BetaBernoulli()], "pick-best"),
    ]
    assert all(seconds_for_the_lp(each) < 1 for each in quick)


def test_the_estimate_takes_arms_that_cannot_be_played():
    finished = Mdp("a", {"a": {}}, values={"a": 1}, copies=3)
    assert seconds_for_the_lp(Instance(6, False, [finished], "pick-best")) < 1
