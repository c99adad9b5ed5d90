"""Each way to the optimum against the plain recursion: on exact ties, and on near ones."""

import random
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.instances import cancellable, jobs
from refimpl import Instance, Job, SizeLimitError, bound, evaluate, limited, load, optimum
from refimpl.fast.optimum import arm_tables, look_ahead, price_bound, which_method
from refimpl.fast.optimum.which_method import Methods
from refimpl.paper.plain_optimum import plain_optimum
from refimpl.policies import LookaheadPolicy, lookahead_policy
from refimpl.testing import instances
from tests.support import shared
from tests.varied import HAIR, nudged, varied

WORK = 10**8
small = instances() | st.integers(0, 10**6).map(lambda seed: varied(seed, 3, (6, 12)))
tied_or_nearly = small | st.builds(nudged, small, st.integers())

METHODS = {
    "sweep": lambda methods: methods.swept(WORK, patient=True),
    "search at the LP's prices": lambda methods: methods.searched(methods.rough_prices(), WORK),
    "search at a flat price": lambda methods: methods.searched(None, WORK),
}


@pytest.mark.parametrize("method", METHODS)
@given(tied_or_nearly)
def test_each_method_finds_the_optimum_and_a_policy_that_earns_it(method, instance):
    found = METHODS[method](Methods(instance))
    assert found.value == found.at_most == plain_optimum(instance)
    assert evaluate(LookaheadPolicy(instance, found)).value == found.value


@pytest.mark.slow
@given(tied_or_nearly, st.integers(0, 2), st.sampled_from(["action", "chain"]))
def test_a_search_that_is_cut_short_encloses_the_optimum(instance, rounds, pick):
    policy = lookahead_policy(bound(instance, pick=pick), rounds=rounds)
    assert evaluate(policy).value == policy.value <= plain_optimum(instance) <= policy.at_most


@pytest.mark.slow
@given(small, st.randoms(use_true_random=False))
def test_any_prices_will_do(instance, dice):
    charged = [Fraction(dice.randint(0, 20), 3) for _ in range(instance.horizon)]
    assert Methods(instance).searched(charged, WORK).value == plain_optimum(instance)


def misleading():
    """In floats, the first job's shares of 3/10 may add up to more than 3/10 + 10^-30."""
    better = Job([(1, "3/10", 1 + HAIR), (2, "7/10", 0)])
    for count in range(6, 24):
        shares = Job([(1, Fraction(3, 10 * count), 1)] * count + [(2, "7/10", 0)])
        yield Instance(1, False, [shares, better])


@pytest.mark.parametrize("method", METHODS)
def test_floats_alone_would_choose_wrongly(method, monkeypatch):
    def values():
        return {METHODS[method](Methods(instance)).value for instance in misleading()}

    assert values() == {Fraction(3, 10) * (1 + HAIR)}
    monkeypatch.setattr(arm_tables.Tables, "rounding", 0.0)
    monkeypatch.setattr(
        price_bound.PriceBound, "error", property(lambda _: 1e-300, lambda *_: None), False
    )
    for module in (look_ahead, which_method):  # which would notice the error of the floats
        monkeypatch.setattr(module, "require_ordered", lambda *_: None)
    assert Fraction(3, 10) in values()


@pytest.mark.parametrize("instance", [jobs(11, 30), cancellable(7, 24), nudged(jobs(9, 20), 0)])
def test_the_search_drops_most_states_and_still_agrees_with_the_sweep(instance):
    swept, searched, _ = (method(Methods(instance)) for method in METHODS.values())
    assert searched.value == swept.value
    assert searched.states < swept.states / 2


@pytest.mark.parametrize(("states", "tighter"), [(3, False), (30, False), (1200, True)])
def test_a_search_that_runs_out_of_states_encloses_the_optimum(states, tighter):
    instance = cancellable(7, 24)
    lp = bound(instance)
    with limited(states=states):
        policy = lookahead_policy(lp)
    assert evaluate(policy).value == policy.value <= optimum(instance).value < policy.at_most
    assert policy.at_most < lp.value if tighter else policy.at_most == lp.value


@pytest.mark.parametrize("reward", [Fraction(1, 10**400), 10**400])
def test_numbers_that_no_float_holds(reward):
    rare = Job([(1, Fraction(1, 10**350), 10**350), (2, 1 - Fraction(1, 10**350), 0)])
    instance = Instance(
        3, False, [rare, Job([(1, "1/2", reward), (2, "1/2", 0)]), Job([(2, 1, 1)])]
    )
    assert {method(Methods(instance)).value for method in METHODS.values()} == {
        plain_optimum(instance)
    }


def test_a_long_budget_costs_only_the_times_that_occur():
    def scaled(factor):
        sizes = [(2, 5), (3, 7), (1, 9), (4, 6), (2, 3)]
        arms = [Job([(a * factor, "1/3", b), (b * factor, "2/3", a)]) for a, b in sizes]
        return optimum(Instance(14 * factor, False, arms))

    assert scaled(10**10) == scaled(1)


def test_jobs_that_all_fit_need_no_order():
    arms = [Job([(1, "1/2", k), (3, "1/2", 2)]) for k in range(60)]
    assert optimum(Instance(10**9, False, arms)).value == 60 + Fraction(sum(range(60)), 2)


@pytest.mark.parametrize("seed", range(30))
def test_a_knapsack_against_every_subset(seed):
    dice = random.Random(seed)
    hair, spread = dice.choice([0, HAIR]), dice.choice([0, 1, 30])
    weights = [dice.randint(1, 30) for _ in range(6)]
    items = [
        (w, w + dice.randint(0, spread) + dice.randint(0, 9) * hair, dice.randint(1, 3))
        for w in weights
    ]
    capacity = dice.randint(1, 120)
    loads = (
        [sum(n * item[k] for n, item in zip(counts, items, strict=True)) for k in (0, 1)]
        for counts in product(*(range(copies + 1) for _, _, copies in items))
    )
    arms = [Job([(w, 1, p)], copies=n, cancel=dice.random() < 0.5) for w, p, n in items]
    policy = lookahead_policy(Instance(capacity, dice.random() < 0.5, arms))
    assert policy.value == max(profit for weight, profit in loads if weight <= capacity)
    assert evaluate(policy).value == policy.value == policy.at_most


def test_a_knapsack_with_a_large_capacity():
    items = [Job([(2**k + 10**6, 1, 2**k + 10**6)]) for k in range(16)]
    instance = Instance(6 * 10**6 + 63, False, items)
    assert optimum(instance).value == 6 * 10**6 + 63
    with limited(states=100), pytest.raises(SizeLimitError, match="the knapsack has more than 100"):
        optimum(instance)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("bound-jobs-20x50", "322.143907933"),
        ("everyday/jobs-24x60", "483.301351979"),
        ("everyday/beta-4x24", "19.206963457"),
        ("everyday/day-12x480", "596.814110917"),
    ],
)
def test_the_everyday_optima(name, value):
    assert round(optimum(load(shared(f"benchmarks/{name}.json"))).value, 9) == Fraction(value)
