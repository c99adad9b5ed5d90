"""A plan, its tree, its table, ``evaluate`` and ``simulate`` describe one policy."""

import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import pytest

from benchmarks.instances import jobs
from checks.comparison import totals
from refimpl import BetaBernoulli, Instance, evaluate, limited, plan, simulate
from refimpl.fast.optimum import both_ends, likely_nodes
from refimpl.fast.optimum.jobs_on_a_grid import JobsOnAGrid
from refimpl.fast.optimum.which_method import Methods
from refimpl.plans import history
from tests.consistency.table_reader import TableReader
from tests.varied import awkward, learners, some_history, varied

SIMULATED_RUNS = 60


def follow_the_tree(reader, decision, now):
    """Each of its plays is the table's, with the same outcomes."""
    row = reader.row(now)
    assert (row["play"] if row else "stop") == (decision.words if decision else "stop")
    outcomes = reader.outcomes(now, row)
    branches = {branch.outcome: branch for branch in (decision.branches if decision else ())}
    assert totals((o.words, o.probability) for o in outcomes) == {
        words: branch.chance for words, branch in branches.items()
    }
    assert totals((o.words, o.probability * o.reward) for o in outcomes) == {
        words: branch.chance * branch.reward for words, branch in branches.items()
    }
    for outcome in outcomes:
        if (branch := branches[outcome.words]).cut:
            assert reader.outcomes(outcome.then, reader.row(outcome.then))
        else:
            follow_the_tree(reader, branch.then, outcome.then)


def assert_one_policy(instance, found, events=()):
    """It returns the table's text."""
    text, rest = found.to_csv(), history.after(instance, events)
    if rest.instance is None:
        return text
    reader = TableReader(text, rest)
    follow_the_tree(reader, found.tree, reader.start)

    by_the_table, busy = reader.run()
    law = evaluate(found)
    assert Fraction(reader.row(reader.start)["value"]) == by_the_table == law.value
    assert totals(((arm, t), z) for (_, arm, _, t), z in law.point.z.items()) == busy
    assert found.value <= law.value <= found.at_most
    assert law.value == found.value or not found.is_exact
    return text


def assert_simulated_alike(found):
    """The mean of the runs is within five standard errors of the exact value."""
    estimate, exact = simulate(found, SIMULATED_RUNS), evaluate(found).value
    assert abs(estimate.mean - exact) <= 5 * estimate.standard_error + exact / 20


def optimal(seed, monkeypatch):
    instance = [awkward, learners, lambda seed: varied(seed, 4, (6, 12))][seed % 3](seed)
    events = some_history(instance, seed)[0][: seed % 4]
    return instance, plan(instance, after=events, depth=seed % 5 or None), events


def cut_short(seed, monkeypatch):
    """The look-ahead runs out of states, and its base policy takes over."""
    dice = random.Random(seed)
    if seed % 3:
        instance = jobs(dice.randint(5, 6), 16, cancel=seed % 4 > 0, seed=seed)
        instance = replace(instance, preemption=dice.random() < 0.3)
    else:
        instance = learners(seed)
    if seed % 2:
        monkeypatch.setattr(both_ends, "_EXACT_ARCS", 0)
    events = some_history(instance, seed)[0][: dice.randint(0, 1)]
    with limited(states=dice.choice([35, 60])):
        return instance, plan(instance, after=events, depth=dice.choice([1, 2, None])), events


def truncated(seed, monkeypatch):
    """Beta arms keep a handful of nodes. One may be too slow for a second pull."""
    monkeypatch.setattr(likely_nodes, "_WHOLE_NODES", 0)
    monkeypatch.setattr(likely_nodes, "_CUT_NODES", 8)
    monkeypatch.setattr(Methods, "without_prices", lambda _: None)
    instance = learners(seed)
    slow = BetaBernoulli(9, 1, time=instance.budget // 2 + 1)
    instance = replace(instance, arms=[*instance.arms[:2], *[slow] * (seed % 2)])
    events = some_history(instance, seed)[0][: seed % 3 // 2]
    return instance, plan(instance, after=events), events


def by_the_grid(seed, monkeypatch):
    """Jobs have too many near ties, so the plan makes the play that floats take for the best."""
    instance = replace(jobs(4, 12, cancel=seed % 2 == 1, seed=seed), preemption=True)
    methods = Methods(instance)
    found = JobsOnAGrid(methods.space, methods._grid).found()
    monkeypatch.setattr(Methods, "without_prices", lambda _: found)
    return instance, plan(instance), ()


WAYS = (optimal, cut_short, truncated, by_the_grid)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    "seeds",
    [range(9, 13), pytest.param(range(13, 70), marks=pytest.mark.slow)],
    ids=["few", "many"],
)
def test_all_views_of_a_plan_agree(way, seeds):
    seen = Counter()
    for seed in seeds:
        print("seed", seed)
        with pytest.MonkeyPatch.context() as monkeypatch:
            instance, found, events = way(seed, monkeypatch)
        heading = assert_one_policy(instance, found, events).partition("\n")[0]
        if way is not optimal or seed % 3:  # awkward rewards are too rare or large for floats
            assert_simulated_alike(found)
        seen.update(
            not_optimal=not found.optimal,
            phases="next_phase" in heading,
            settled="counting pulls" in heading,
        )
    assert seen["not_optimal"] or way is optimal
    assert seen["phases"] or way is not cut_short
    assert seen["settled"] or way is not truncated


@pytest.mark.slow
def test_a_slow_arm_is_left_after_its_last_pull():
    """Its second pull could not end in time, and would block the quick arm."""
    slow, quick = BetaBernoulli(time=120), BetaBernoulli(1000, 249_000)
    found = plan(Instance(230, True, [slow, quick]))
    assert not found.is_exact
    assert found.value <= evaluate(found).value == Fraction(1, 2) + Fraction(110, 250)
