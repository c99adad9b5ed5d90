"""The bound's short cuts, each against the literal LP and the literal check."""

import pickle
import random
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from checks import violations
from checks.comparison import totals
from checks.lps import jumps, poly_lp, prices
from checks.processes import Place
from refimpl import (
    BetaBernoulli,
    CheckFailedError,
    InputError,
    Instance,
    Job,
    SizeLimitError,
    bound,
    limited,
    load,
    paper,
    reduce,
)
from refimpl.fast.bound import optimal_mixture, paper_point
from refimpl.fast.jumps import lp_kinds
from refimpl.model.points import arbitrary_point
from refimpl.policies import half_policy
from refimpl.testing import instances
from tests.support import shared
from tests.varied import varied

picks = st.sampled_from(["action", "chain"])
any_instances = instances() | st.integers(0, 10**6).map(varied)
COIN = Job([(1, "1/2", 3), (3, "1/2", 5)])


@pytest.fixture
def by_plans(monkeypatch):
    monkeypatch.setattr(optimal_mixture, "is_taken_whole", lambda *_: False)


def literally_optimal(lp):
    return not violations(prices.optimal(lp.layered, lp.point, lp.prices, lp.value))


@given(any_instances, picks, st.randoms(use_true_random=False))
def test_jumping_gives_the_literal_price_bound_at_any_prices(instance, pick, dice):
    free = dice.randint(0, instance.horizon)
    charged = [
        Fraction(dice.randint(0, 9), dice.randint(1, 7)) for _ in range(instance.horizon - free)
    ]
    charged += [Fraction()] * free
    literal = prices.upper_bound(reduce(instance, pick=pick), charged)
    assert jumps.upper_bound(lp_kinds(instance, pick), charged) == literal


@given(instances(), picks, st.integers(), st.sampled_from([1, 1, Fraction(11, 10), 2]))
def test_jumping_judges_a_point_as_the_literal_check_does(instance, pick, seed, factor):
    """Jumps cannot leave a job within a stage, as a point may, so such jobs are made rigid."""
    rigid = [
        replace(a, cancel=instance.preemption and a.cancel) if isinstance(a, Job) else a
        for a in instance.arms
    ]
    instance = replace(instance, arms=rigid)
    layered = reduce(instance, pick=pick)
    x = {
        key: factor * x
        for key, x in arbitrary_point(layered, random.Random(seed).randint).x.items()
    }
    alone = [lp_kinds(replace(instance, arms=[arm]), pick).arms[0][0] for arm in instance.each_arm]
    kinds = jumps.Kinds(layered.budget, layered.preemption, [(arm, 1) for arm in alone])
    plays = [
        totals(
            ((place if u.depth else None, a, t), chance)
            for (u, a, t), chance in x.items()
            if u.arm == i and (place := Place(u.name, u.via)) in arm.arcs
        )
        for i, arm in enumerate(alone)
    ]
    literal = violations(poly_lp.feasible(layered, poly_lp.completed(layered, x)))
    assert bool(violations(jumps.feasible(kinds, plays))) == bool(literal)
    assert jumps.objective(kinds, plays) == poly_lp.objective(layered, x)


@pytest.mark.slow
@pytest.mark.usefixtures("by_plans")
def test_every_way_of_mixing_plans_ends_at_a_literal_optimum(monkeypatch):
    advances, real = [], optimal_mixture.advanced
    monkeypatch.setattr(
        optimal_mixture, "advanced", lambda *given: advances.append(1) or real(*given)
    )
    cases = list(map(varied, range(80)))
    assert all(literally_optimal(bound(instance)) for instance in cases)
    problems = [optimal_mixture.Problem(lp_kinds(instance, "action")) for instance in cases]
    assert advances
    assert {(p.all_fit, p.stride > 1) for p in problems} == {(a, b) for a in (0, 1) for b in (0, 1)}


PAUSING = Instance(20, True, [Job([(k, "1/2", 9), (14, "1/2", 9)], cancel=True) for k in (2, 3, 5)])


@pytest.mark.usefixtures("by_plans")
def test_plays_that_cannot_be_brought_forward_are_solved_for_without_borrowing(monkeypatch):
    tried = []
    monkeypatch.setattr(optimal_mixture, "advanced", lambda *_: tried.append(1))
    assert literally_optimal(bound(PAUSING))
    assert tried == [1]


@pytest.mark.usefixtures("by_plans")
def test_borrowed_time_is_not_believed(monkeypatch):
    monkeypatch.setattr(optimal_mixture, "advanced", lambda graphs, x, budget: x)
    with pytest.raises(CheckFailedError, match="one play a step"):
        bound(PAUSING)


def test_a_wrong_unfolding_is_not_believed(monkeypatch):
    monkeypatch.setattr(paper_point, "_steps", lambda *_: [])
    lp = bound(paper.appendix_a())
    with pytest.raises(CheckFailedError, match="the point earns the value: 0 == 13"):
        _ = lp.point


def test_a_job_with_unpaid_sizes_keeps_to_its_own_stretch_of_a_long_budget():
    arms = [Job([(4, "1/3", 3), (5, "2/3", 0)]), Job([(3, 1, 1)])]
    assert literally_optimal(bound(Instance(9, False, arms)))


@pytest.mark.parametrize(
    ("instance", "value"),
    [
        (Instance(100_000, False, [COIN]), 4),
        (Instance(100_000, True, [replace(COIN, cancel=True, copies=50)]), 200),
        (Instance(10, True, [replace(COIN, copies=10_000)]), "19501/1024"),
        (Instance(20_000, False, [Job([(15_000, 1, 3)]), Job([(10_000, 1, 2)])]), "7/2"),
    ],
    ids=["long budget", "long budget, pausing", "copies", "common factor"],
)
def test_what_is_large_only_on_paper(instance, value):
    assert bound(instance).value == Fraction(value)


def test_the_point_is_built_when_it_is_read_and_only_then():
    instance = Instance(20_000, False, [Job([(15_000, 1, 3)]), Job([(10_000, 1, 2)])])
    with pytest.raises(SizeLimitError, match="nodes"):
        _ = bound(instance).point
    with limited(nodes=10**7):
        allowed = bound(Instance(5_000, False, [Job([(4_500, 1, 3)])]))
    assert len(allowed.layered.moves) == 4_501


def test_a_bound_is_an_ordinary_value():
    lp = bound(Instance(6, True, [BetaBernoulli(copies=2)]))
    assert pickle.loads(pickle.dumps(lp)) == lp == replace(lp)
    assert lp.point is lp.point
    assert lp.plays == len(lp.point.x)


def test_only_our_own_point_is_spared_a_second_check():
    lp = bound(paper.appendix_a(preemption=False))
    doubled = replace(lp.point, x={key: 2 * x for key, x in lp.point.x.items()})
    with pytest.raises(InputError, match="needs a feasible point"):
        half_policy(lp.layered, doubled)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("day-12x480", "609.899943"),
        ("day-30x480", "776.722326"),
        ("day-cancel-12x480", "685.937956"),
        ("day-preempt-8x240", "349.288297"),
        ("mdp-5x200", "12030.433333"),
    ],
)
def test_the_everyday_bounds(name, value):
    lp = bound(load(shared(f"benchmarks/everyday/{name}.json")))
    assert round(lp.value, 6) == Fraction(value)
    assert literally_optimal(lp)
