"""``solve`` always ends with something: the parts that it can find, and an exact enclosure."""

from fractions import Fraction

import pytest
from hypothesis import given, settings

from benchmarks.instances import cancellable, jobs
from refimpl import (
    BetaBernoulli,
    InputError,
    Instance,
    Job,
    LimitError,
    Mdp,
    SizeLimitError,
    limited,
    optimum,
    paper,
    save,
    solve,
    solving,
)
from refimpl.fast.optimum.which_method import Methods
from refimpl.solution import part_by_part as parts
from refimpl.testing import instances
from tests.support import EXAMPLES

LONG = Instance(
    6_000_000, False, [Job([(w, 1, w % 1000)]) for w in (3_000_007, 2_999_993, 2_000_011)]
)


@settings(max_examples=30)
@given(instances())
def test_where_the_optimum_is_found_it_is_both_ends_and_is_recommended(instance):
    found = solve(instance)
    assert found.optimum_between == (found.optimum, found.optimum)
    assert found.recommended.value == found.optimum == optimum(instance).value


@pytest.mark.parametrize("instance", [jobs(9, 20), cancellable(7, 24)])
def test_out_of_reach_the_ends_are_exact_and_enclose_it(instance):
    with limited(states=40):
        found = solve(instance, runs=500)
    low, high = found.optimum_between
    assert found.optimum is None
    assert low == found.recommended.value <= optimum(instance).value < high <= found.bound.value
    assert found.paper.estimate.mean < low
    assert list(map(Fraction, found.to_json()["optimum_between"])) == [low, high]
    assert "between" in repr(found).splitlines()[0]


def test_a_seed_fixes_the_result():
    with limited(states=40):
        first, again, other = (solve(jobs(9, 20), runs=500, seed=s).to_json() for s in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("states", [None, 5])
def test_a_poor_look_ahead_gives_way_to_a_better_policy(states, monkeypatch):
    """With few states the paper's policy is only estimated, and an estimate is never an end."""
    instance = jobs(5, 12)
    poor = Methods(instance).searched(None, 0, rounds=0)._replace(value=Fraction(1, 10))
    monkeypatch.setattr(Methods, "without_prices", lambda _: None)
    monkeypatch.setattr(Methods, "enclosed", lambda *_: poor)
    with limited(states=states):
        found = solve(instance, runs=500)
    if states:
        assert (found.recommended, found.optimum_between[0]) == (found.paper, Fraction(1, 10))
    else:
        assert found.recommended.value == found.optimum_between[0] >= found.paper.value


def test_a_bound_that_is_too_large_does_not_stop_the_optimum():
    with limited(states=10**6):
        found = solve(LONG)
    assert (found.optimum, found.bound, found.paper, found.recommended.value) == (
        1004,
        None,
        None,
        1004,
    )
    assert found.notes[0].startswith("no LP bound: with 6,000,000 time steps")
    assert (found.to_json()["lp_bound"], found.to_json()["recommended_policy"]["gap"]) == (
        None,
        None,
    )


def test_an_lp_that_would_take_long_is_left_out_unless_it_is_needed(monkeypatch):
    monkeypatch.setattr(parts, "_LP_SECONDS", 0)
    found = solve(instance := paper.appendix_a())
    assert (found.optimum, found.bound, found.first.name) == (Fraction(23, 2), None, "I1")
    assert found.notes == (
        "no LP bound: it would take long; use bound, or set limited(states=...)",
    )
    assert solve(instance, policy="slack").lp_bound == 13
    with limited(states=10**6):
        assert solve(instance).lp_bound == 13


def test_a_solution_that_is_too_long_to_unfold_does_not_stop_the_bound():
    found = solve(Instance(10_000, False, [Job([(w * 1000, 1, w + 1)]) for w in (3, 4, 5)]))
    assert (found.optimum, found.lp_bound, found.paper) == (11, Fraction(25, 2), None)


def test_without_an_lp_the_prices_come_from_a_coarser_clock():
    sizes = [(3001 + 211 * k, 9001 + 401 * k) for k in range(9)]
    instance = Instance(30_000, False, [Job([(a, "1/2", 9), (b, "1/2", b % 17)]) for a, b in sizes])
    methods = Methods(instance)
    coarse, flat = (methods.enclosed(prices, 0) for prices in (methods.rough_prices(), None))
    assert optimum(instance).value < coarse.at_most < flat.at_most


def test_the_parts_come_one_by_one():
    steps = list(solving(paper.appendix_a()))
    known = [
        [bool(x) for x in (s.optimum, s.bound, s.paper, s.recommended, s.complete)] for s in steps
    ]
    assert list(map(sum, known)) == [1, 2, 3, 5]
    assert steps[-1].to_json() == solve(paper.appendix_a()).to_json()


def test_bounds_from_the_lp_alone_are_not_passed_off_as_checked(run, monkeypatch):
    def too_large(*_):
        raise SizeLimitError("its tables are too large")

    monkeypatch.setattr(Methods, "without_prices", lambda _: None)
    monkeypatch.setattr(Methods, "enclosed", too_large)
    result = run("solve", EXAMPLES / "appendix-a.json", "--check")
    assert result.status == 3 and "cannot be checked: no look-ahead: its tables" in result.err


def test_a_knapsack_may_have_copies(run, written):
    stock = written("item,weight,value,quantity\nbolt,3,4,5\nnut,4,7,1\n", "stock.csv")
    result = run("solve", stock, "--budget", 11, "--json").json
    assert (result["optimum"], result["checked"]) == ("15", True)
    assert (
        result["first"]["words"]
        == run("plan", stock, "--budget", 11, "--json").json["first"]["words"]
    )


def test_a_bound_below_every_float_is_printed():
    rare = Instance(8, True, [BetaBernoulli("1e-400", 10**17, copies=3)])
    with limited(states=300):
        found = solve(rare, runs=10)
    low, high = found.optimum_between
    assert 0 < low <= high <= found.lp_bound < Fraction(1, 10**400)
    assert "not estimated: the rewards are too small for a float" in repr(found)


def test_an_lp_that_passes_the_limit_on_nodes_says_so():
    machine = Mdp.chain("on", {"on": [("off", 1, 1, 2)], "off": [("on", "1/2"), ("off", "1/2")]})
    with limited(nodes=50):
        note = solve(Instance(200, True, [machine])).notes[0]
    assert note.startswith("no LP bound") and "limited(nodes=...)" in note


@pytest.mark.parametrize(
    "wrong", [{"solver": "x"}, {"pick": "x"}, {"policy": "sampling"}, {"runs": "x"}, {"seed": -3}]
)
def test_a_wrong_option_is_refused_before_any_part(wrong):
    with pytest.raises(InputError):
        solving(paper.appendix_a(), **wrong)


@pytest.mark.parametrize(
    ("stop", "status"), [(LimitError("time is up"), 3), (KeyboardInterrupt, 130)]
)
def test_a_stop_keeps_what_was_found(stop, status, run, monkeypatch):
    def stopped(*_):
        raise stop

    monkeypatch.setattr(parts, "paper_policy", stopped)
    text, data = (run("solve", EXAMPLES / "appendix-a.json", *flag) for flag in ([], ["--json"]))
    assert (text.status, data.status) == (status, status)
    assert [line[:18].strip() for line in text.out.splitlines()] == [
        "optimum",
        "LP bound",
        "optimum / LP bound",
    ]
    assert (data.json["optimum"], data.json["lp_bound"]) == ("23/2", "13")
    assert (data.json["policy"], data.json["complete"]) == (None, False)


def test_runs_are_cut_over_a_long_budget_unless_they_were_asked_for(run, monkeypatch):
    monkeypatch.setattr(parts, "_SIMULATED_STEPS", 20_000)
    save(jobs(3, 10), "jobs.json")
    words = ["solve", "jobs.json", "--json", "--max-states", 2]
    assert run(*words).json["policy"]["runs"] == 2000
    assert run(*words, "--runs", 100_000).json["policy"]["runs"] == 100_000


def test_long_fractions_are_kept_for_json_and_for_an_option(run):
    words = ["solve", EXAMPLES / "clinical-trial.json"]
    whole = run(*words, "--json").json["lp_bound"]
    assert f"4.89747 ({whole})" in run(*words, "--fractions").out
    assert "4.89747 (rounded)" in run(*words).out
