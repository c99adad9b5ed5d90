"""What gives a plan where the optimum is far out of reach, tried where it can be checked."""

from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import product
from math import comb, prod

import pytest

import refimpl
from benchmarks.instances import day, known_coin
from refimpl import BetaBernoulli, Instance, evaluate, optimum, plan, solve
from refimpl.answers.checking import Proposal
from refimpl.fast.optimum import both_ends, likely_nodes, which_method, whole_learners
from refimpl.fast.optimum.arm_tables import Tables
from refimpl.fast.optimum.full_knowledge import FullKnowledge
from refimpl.fast.optimum.which_method import Methods
from refimpl.fast.optimum.whole_learners import WholeLearners
from refimpl.policies import LookaheadPolicy, lookahead_policy
from tests.planting import plant
from tests.support import shared
from tests.varied import awkward, learners, some_history, varied

CLOSE = 1 + Fraction(1, 10**8)


def seeds(count):
    """The quick suite has the first third."""
    return [pytest.param(k, marks=[pytest.mark.slow] * (3 * k >= count)) for k in range(count)]


def coins(copies, budget):
    return Instance(budget, True, [BetaBernoulli(copies=copies)], "pick-best")


@pytest.fixture
def out_of_reach(monkeypatch):
    monkeypatch.setattr(Methods, "without_prices", lambda _: None)
    monkeypatch.setattr(which_method, "MODEST", which_method.Allowance(0, 0, 0))


@pytest.fixture
def cut(monkeypatch):
    """Beta arms keep a handful of nodes, and full knowledge does not hide a wrong upper end."""
    monkeypatch.setattr(likely_nodes, "_WHOLE_NODES", 0)
    monkeypatch.setattr(likely_nodes, "_CUT_NODES", 8)
    monkeypatch.setattr(Methods, "without_prices", lambda _: None)
    monkeypatch.setattr(FullKnowledge, "bound", Fraction(10**9))


def encloses_when_cut(instance, events=()):
    found = plan(instance, after=events)
    earned = evaluate(found).value
    assert found.value <= earned and not (found.is_exact and found.value < earned)
    return earned <= optimum(found.policy.instance, check=True).value <= found.at_most


@pytest.mark.parametrize("seed", seeds(24))
def test_arms_that_are_cut_down_give_a_real_policy_and_true_ends(seed, cut):
    instance = learners(seed)
    assert encloses_when_cut(instance, some_history(instance, seed)[0][: seed % 2])
    policy = lookahead_policy(instance)
    assert policy.value <= evaluate(policy).value <= policy.value * CLOSE


def test_the_upper_end_needs_what_cutting_may_lose(cut, monkeypatch):
    instance = Instance(9, True, [BetaBernoulli(copies=2)])
    assert encloses_when_cut(instance)
    plant(monkeypatch, likely_nodes.cut_down, "loss * 1.001", "0")
    assert not encloses_when_cut(instance)


def test_a_cut_plan_says_what_it_is(cut, run):
    refimpl.save(Instance(9, True, [BetaBernoulli(copies=2)]), "two.json")
    found = run("plan", "two.json", "--json", "--depth", 9).json
    assert (found["value_is_exact"], found["checked"], found["optimal"]) == (False, False, False)
    assert all(b["cut"] for first in found["tree"]["branches"] for b in first["then"]["branches"])
    assert "expected reward  at least 5." in run("plan", "two.json").out
    assert (
        "look-ahead policy   at least 5." in run("solve", "two.json", "--policy", "look-ahead").out
    )
    assert run("plan", "two.json", "--json", "--check").json["checked"]


def test_a_certificate_is_found_for_a_solution_that_had_none(cut, tmp_path):
    found = solve(instance := Instance(9, True, [BetaBernoulli(copies=2)]))
    assert not found.checked and not found.proposal.is_checkable
    refimpl.save_certificate(certificate := found.certificate(), tmp_path / "c.json")
    low, high = map(Fraction, certificate.get("optimum_between") or [certificate["optimum"]] * 2)
    assert low <= optimum(instance).value <= high


def test_full_knowledge_is_the_mean_of_the_best_last_mean():
    def law(a, b, n):
        for wins in range(n + 1):
            ways = prod(a + k for k in range(wins)) * prod(b + k for k in range(n - wins))
            yield (a + wins) / (a + b + n), comb(n, wins) * ways / prod(a + b + k for k in range(n))

    priors = [(Fraction(1, 2), Fraction(1, 3)), (Fraction(2), Fraction(3))] * 2
    laws = product(*(law(*prior, 5) for prior in priors))
    right = sum(max(m for m, _ in each) * prod(p for _, p in each) for each in laws)
    for objective, times in (("pick-best", 1), ("total-reward", 5)):
        instance = Instance(5, True, [BetaBernoulli(*prior) for prior in priors], objective)
        assert right * times <= FullKnowledge(Tables(instance, None)).bound <= right * times * CLOSE


@pytest.mark.slow
def test_no_optimum_is_above_full_knowledge():
    for instance in [*map(learners, range(80)), *map(awkward, range(30))]:
        assert optimum(instance).value <= FullKnowledge(Tables(instance, None)).bound, instance


def at_one_price(instance):
    return WholeLearners(instance, FullKnowledge(Tables(instance, None)).certain).bound


@pytest.mark.parametrize("seed", range(3))
def test_one_price_gives_the_optimum_beside_a_known_coin(seed, monkeypatch):
    right = optimum(instance := known_coin(25, seed=seed)).value
    assert right <= at_one_price(instance) <= right * Fraction("1.00001")
    monkeypatch.setattr(whole_learners, "_NODES", 5)
    assert right <= at_one_price(instance) <= right * Fraction("1.1")
    plant(monkeypatch, WholeLearners._told, "spread, win", "0, win")
    assert at_one_price(instance) < right


@pytest.mark.parametrize("seed", seeds(45))
def test_no_optimum_is_above_the_bound_at_one_price(seed, monkeypatch):
    monkeypatch.setattr(whole_learners, "_NODES", seed % 5 * 4)
    instance = replace(learners(seed), objective="total-reward")
    assert optimum(instance).value <= at_one_price(instance)


@pytest.mark.parametrize("prior", [("1e-400", "1e-400"), ("1e-400", 1), ("1e400", "2e400")])
def test_one_price_takes_priors_that_no_float_holds(prior):
    instance = Instance(4, True, [BetaBernoulli(*prior), BetaBernoulli(1, 3, time=3)])
    assert optimum(instance).value <= at_one_price(instance) <= 4


def never_going_back(copies, budget):
    """Each coin is tossed for a while and then left for good, but any may be picked."""

    @cache
    def value(fresh, left, wins, pulls, best):
        mean = Fraction(wins + 1, pulls + 2)
        options = [value(fresh - 1, left, 0, 0, max(best, mean)) if fresh else max(best, mean)]
        if left:
            won, lost = (value(fresh, left - 1, wins + k, pulls + 1, best) for k in (1, 0))
            options.append(mean * won + (1 - mean) * lost)
        return max(options)

    return value(copies - 1, budget, 0, 0, 0)


@pytest.mark.parametrize(("copies", "budget"), [(2, 7), (3, 6), (4, 8)])
def test_the_fallback_earns_what_never_going_back_earns(copies, budget, out_of_reach):
    policy = lookahead_policy(instance := coins(copies, budget), rounds=0)
    assert policy.value == never_going_back(copies, budget) == evaluate(policy).value
    assert policy.value > Methods(instance, checkable=True).enclosed(None, 0).value
    assert policy.at_most < Fraction(copies, copies + 1)
    assert evaluate(found := plan(instance)).value == found.value >= policy.value


@pytest.mark.parametrize("seed", seeds(16))
def test_recalling_only_some_worths_still_earns_what_is_said(seed, out_of_reach, monkeypatch):
    monkeypatch.setattr(both_ends, "_EXACT_ARCS", 0)
    monkeypatch.setattr(both_ends, "_RECALL_ARCS", 1500)
    instance = replace(learners(seed), preemption=True, objective="pick-best")
    found = plan(instance)
    assert found.value <= evaluate(found).value <= optimum(instance).value <= found.at_most


@pytest.mark.parametrize("seed", seeds(25))
def test_a_lower_end_from_floats_passes_the_checker(seed, monkeypatch):
    monkeypatch.setattr(both_ends, "_EXACT_ARCS", 0)
    instance = awkward(seed) if seed % 2 else varied(seed, 4, (6, 12))
    found = Methods(instance, checkable=True).searched(None, 10**6, rounds=seed % 3 // 2)
    assert Proposal(instance, found, found).confirm(True)
    assert found.value <= evaluate(LookaheadPolicy(instance, found)).value


@pytest.mark.slow
def test_a_flat_price_is_near_the_best_for_many_jobs():
    flat = Methods(day(60, 2400)).searched(None, 0, rounds=0)
    assert flat.value < flat.at_most < flat.value * Fraction(101, 100)


@pytest.mark.slow
@pytest.mark.parametrize("factor", [1, 10])
@pytest.mark.parametrize(
    ("name", "apart"),
    [("ads-3x200", 16), ("coins-10x40", 4), ("known-coin-1000", 1), ("week-60x2400", 1)],
)
def test_the_cliffs_get_a_plan(name, apart, factor):
    instance = refimpl.load(shared(f"benchmarks/cliffs/{name}.json"))
    found = plan(replace(instance, budget=instance.budget * factor))
    assert found.first and found.at_most <= found.value * (1 + Fraction(apart, 100))
    if name.startswith("coins"):
        assert Fraction("0.869139") < found.value < found.at_most < Fraction(10, 11)
    if (name, factor) == ("known-coin-1000", 1):
        assert found.value < Fraction("540.242037199") < found.at_most < Fraction("540.243")
