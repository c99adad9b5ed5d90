"""The grid in floats: as two numbers around the optimum, and as the way to an exact one."""

from dataclasses import replace
from fractions import Fraction

import pytest

import refimpl
from benchmarks.instances import equal_bandits, jobs
from refimpl import (
    BetaBernoulli,
    CheckFailedError,
    Instance,
    Job,
    SizeLimitError,
    evaluate,
    limited,
    optimum,
    plan,
    solve,
)
from refimpl.fast.optimum import grid_arms, which_method
from refimpl.fast.optimum.which_method import Methods
from refimpl.fast.optimum.whole_grid import Grid
from refimpl.paper.plain_optimum import plain_optimum
from tests.planting import plant
from tests.support import EXAMPLES, generated, shared
from tests.test_fast_optimum import misleading
from tests.varied import HAIR, awkward, learners, nudged, varied


def test_the_grid_encloses_the_optimum_closely(monkeypatch):
    monkeypatch.setattr(grid_arms, "_FEW_PULLS", 2)
    cases = [*generated(60), *map(awkward, range(40)), *map(learners, range(60))]
    cases += [varied(seed, 3, (6, 12)) for seed in range(40)]
    grids = [grid for grid in map(Grid, cases) if grid.work]
    for grid in grids:
        low, high = grid.ends()
        assert low <= optimum(grid.instance, check=True).value <= high, grid.instance
        assert high - low <= high / 10**grid.digits + grid.unit / 10**279
    assert sum(bool(grid.learners and grid.listed) for grid in grids) >= 10
    assert sum(grid.instance.picks_best for grid in grids) >= 10 and len(grids) >= 90


def test_without_its_bound_on_rounding_the_grid_would_miss(monkeypatch):
    low, high = Grid(instance := equal_bandits(2, 9)).ends()
    assert low <= plain_optimum(instance) <= high
    monkeypatch.setattr(Grid, "rounding", Fraction(0))
    low, high = Grid(instance).ends()
    assert not low <= plain_optimum(instance) <= high


@pytest.mark.parametrize("digits", [1, 9, 13, 40])
def test_the_ends_agree_to_the_digits_asked_for(digits):
    for instance in [
        *map(awkward, range(15)),
        Instance(3, False, [Job([(1, "1/2", 0), (9, "1/2", 1)])]),
    ]:
        found = optimum(instance, digits=digits, check=False)
        assert found.low <= optimum(instance).value <= found.high
        assert (found.high - found.low) * 10**digits <= found.high
        assert not found.checked and "not checked" in repr(found)


@pytest.mark.slow
def test_it_is_checked_where_that_is_quick_or_asked_for(run):
    small = run("optimum", EXAMPLES / "appendix-a.json", "--digits", 9, "--json").json
    assert (small["optimum"], small["checked"]) == ("23/2", True)
    refimpl.save(equal_bandits(2, 26), "two.json")
    words = ["optimum", "two.json", "--digits", 9, "--json"]
    plain, checked = run(*words).json, run(*words, "--certificate", "c.json").json
    assert (plain["optimum"], plain["checked"], checked["checked"]) == (None, False, True)
    low, high = map(Fraction, plain["optimum_between"])
    assert low < Fraction(checked["optimum"]) < high
    assert run("verify", "c.json", "--json").json["optimum"] == checked["optimum"]
    assert run(*words, "--check").json == checked


def test_a_limit_on_the_check_does_not_cost_the_digits(run, monkeypatch):
    monkeypatch.setattr(which_method, "FULL", which_method.Allowance(1, 1, 1))
    refimpl.save(equal_bandits(2, 30), "two.json")
    result = run("optimum", "two.json", "--digits", 6, "--check")
    assert (result.status, "cannot be checked" in result.err) == (3, True)
    assert "between 18.919867" in result.out
    assert "or ask for at most 12 digits" in run("optimum", "two.json", "--digits", 20).err


def test_a_limit_on_states_holds_for_the_grid():
    with limited(states=1000), pytest.raises(SizeLimitError):
        optimum(equal_bandits(2, 30), digits=3)


@pytest.mark.parametrize("digits", [0, -1, "many"])
def test_digits_must_be_a_positive_number(digits, run):
    result = run("optimum", EXAMPLES / "appendix-a.json", "--digits", digits)
    assert (result.status, "digits" in result.err) == (2, True)


@pytest.mark.parametrize(
    ("right", "wrong"),
    [("worth += pull.mean", "worth += pull.win * pull.lose"), ("range(first + 1, last + 1)", "()")],
)
def test_a_bug_in_the_grid_is_refused(right, wrong, monkeypatch):
    instance = Instance(7, True, [BetaBernoulli(copies=3)])
    assert optimum(instance, digits=9).checked
    plant(monkeypatch, Grid._block, right, wrong)
    with pytest.raises(CheckFailedError):
        optimum(instance, digits=9)


@pytest.mark.slow
def test_a_grid_of_jobs_gives_the_exact_optimum_and_its_certificate(monkeypatch):
    monkeypatch.setattr(which_method, "_WORTH_A_GRID", 0)
    many = Instance(
        5, False, [Job([(2, "1/3", 1), (3, "2/3", 1 + HAIR)], copies=6), *jobs(2, 9).arms]
    )
    cases = [many, *misleading(), *(varied(seed, 3, (6, 12)) for seed in range(100))]
    by_grid = 0
    for instance in (*cases, *(nudged(each, 1) for each in cases[-20:])):
        found = Methods(instance).swept(10**8, patient=True)
        assert found.value == plain_optimum(instance), instance
        assert refimpl.answers.checking.Proposal(instance, found, found).confirm(True)
        by_grid += found.working is None
    assert by_grid > 50


@pytest.fixture
def no_exact_pass(monkeypatch):
    def too_long(*_):
        raise SizeLimitError("too many ties")

    monkeypatch.setattr(which_method, "_WORTH_A_GRID", 0)
    monkeypatch.setattr(Methods, "_reached", too_long)


@pytest.mark.parametrize("seed", range(6))
def test_a_plan_settles_for_the_grid(seed, no_exact_pass):
    arms = jobs(2, 12, cancel=seed % 2 == 1, outcomes=3, seed=seed).arms
    instance = Instance(
        9, seed % 3 > 0 or seed % 2 == 1, [*arms, replace(arms[0], copies=1 + seed // 3)]
    )
    found, right = plan(instance), plain_optimum(instance)
    assert found.value <= evaluate(found).value <= right <= found.at_most
    assert found.at_most - found.value < right / 10**8
    assert not (found.is_exact or found.checked or found.optimal)
    assert found.alternatives[0].value == found.value


def test_a_plan_from_the_grid_has_a_table_and_a_certificate(no_exact_pass, monkeypatch):
    instance = jobs(4, 12, outcomes=3)
    solution, found = solve(instance), plan(instance)
    assert solution.optimum_between == (found.value, found.at_most) and not solution.optimum
    assert solution.first.arm == found.first.arm and len(found.to_csv().splitlines()) > 5
    monkeypatch.undo()
    assert Fraction(solution.certificate()["optimum"]) == plain_optimum(instance)


def test_a_prior_that_no_float_holds_is_left_to_the_exact_methods():
    arms = [BetaBernoulli(Fraction(1, 10**400), 1), BetaBernoulli(1, 10**400)]
    found = optimum(instance := Instance(4, True, arms), digits=9)
    assert 0 < found.low <= plain_optimum(instance) == found.exact.value <= found.high


@pytest.mark.slow
@pytest.mark.parametrize(("pulls", "value"), [(200, "131.094081"), (400, "263.849137")])
def test_two_arms_over_many_pulls(pulls, value):
    found = optimum(equal_bandits(2, pulls), digits=9)
    assert round(found.low, 6) == round(found.high, 6) == Fraction(value)


@pytest.mark.slow
def test_the_histograms():
    instance = refimpl.load(shared("benchmarks/cliffs/histograms-8x2400.json"))
    found, exact = optimum(instance, digits=9), optimum(instance).value
    assert found.low < exact < found.high and round(exact, 9) == Fraction("31.823604155")
