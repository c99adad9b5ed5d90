"""The answers change with the instance as they must, also at sizes that no other solver reaches."""

import random

import pytest

from refimpl.fast.optimum import grid_arms
from refimpl.fast.optimum.jobs_on_a_grid import JobsOnAGrid
from refimpl.fast.optimum.which_method import Methods
from tests.consistency import relations
from tests.consistency.families import FAMILIES, METHODS, watch_methods
from tests.consistency.questions import QUESTIONS, answers, assert_related
from tests.planting import plant
from tests.varied import awkward, learners, varied

SEEDS = range(3)

KEEPING_THE_TYPES_OF_ARM = (
    relations.copies_spelt_out,
    relations.rewards_as_lotteries,
    relations.idle_job_added,
    relations.reordered,
)
ADDING_PROCESSES = (
    relations.rewards_scaled,
    relations.finished_arms_added,
    relations.idle_process_added,
)
REWRITING = (relations.written_as_a_process, relations.times_multiplied)
GIVING_MORE_FREEDOM = (relations.budget_lengthened, relations.preemption_allowed)
GROUPS = (KEEPING_THE_TYPES_OF_ARM, ADDING_PROCESSES, REWRITING, GIVING_MORE_FREEDOM)
"""On a large instance, the relations of a group are applied together.

The first group leaves the choice of method mostly as it was, and the next two may change it.
"""


IDLE_ARMS = (relations.idle_job_added, relations.finished_arms_added, relations.idle_process_added)


def is_within_reach(name):
    """Whether the family's exact optimum can be found."""
    return "optimum" in FAMILIES[name].questions


def hold_to_the_relations(name, seed, groups=GROUPS, questions=None):
    """Ask about an instance of a family, and then about its variant for each group."""
    family, dice = FAMILIES[name], random.Random(f"{name} {seed}")
    instance, questions = family.make(dice), questions or family.questions
    original = answers(instance, questions)
    for group in groups:
        applied = [relation for relation in group if relation not in family.left_out]
        if applied:
            print("seed", seed, *(relation.__name__ for relation in applied))
            assert_related(original, relations.composed(applied, instance, dice), questions)


def hold_beside_idle_arms(name):
    for seed in range(6):
        hold_to_the_relations(name, seed, [[added] for added in IDLE_ARMS * 4], ["optimum"])


@pytest.mark.parametrize(
    "seeds", [range(6), pytest.param(range(6, 66), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_each_relation_alone_on_small_instances(seeds):
    for seed in seeds:
        instance = [awkward, learners, lambda seed: varied(seed, 4, (6, 12))][seed % 3](seed)
        original = answers(instance, QUESTIONS)
        for relation in relations.RELATIONS:
            print("seed", seed, relation.__name__)
            assert_related(original, relation(instance, random.Random(seed)), QUESTIONS)


@pytest.mark.parametrize("name", ["knapsack", "time for everything", "a dozen jobs"])
def test_a_first_look_at_scale(name):
    hold_to_the_relations(name, 0, GROUPS[:2], ["optimum"])


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in FAMILIES if is_within_reach(name)])
def test_the_optimum_beside_many_idle_arms(name):
    """Idle arms come in many shapes, and one optimum is cheap."""
    hold_beside_idle_arms(name)


@pytest.mark.slow
@pytest.mark.parametrize("name", FAMILIES)
def test_every_question_where_each_method_takes_over(name, monkeypatch):
    used = watch_methods(monkeypatch)
    if is_within_reach(name):
        for seed in SEEDS:
            hold_to_the_relations(name, seed)
    else:  # each answer takes seconds
        hold_to_the_relations(name, 0, [sum(GROUPS[:3], ()), GIVING_MORE_FREEDOM])
    assert used >= set(FAMILIES[name].methods)


def test_every_method_has_a_family_and_every_relation_a_group():
    assert {method for family in FAMILIES.values() for method in family.methods} == set(METHODS)
    assert {relation for group in GROUPS for relation in group} == set(relations.RELATIONS)


def a_reward_that_is_never_paid_sets_the_unit(monkeypatch):
    """The wrong optimum of release 0.3.0, without the checks at run time that would now stop it."""
    edit = "largest_collectable(process, values, instance)", "max(o.reward for o in arm.outcomes)"
    plant(monkeypatch, grid_arms.Listed.__init__, *edit)
    right = JobsOnAGrid.__init__

    def with_two_units(self, space, grid):
        own_unit, space.tables.unit = space.tables.unit, grid.unit
        right(self, space, grid)
        space.tables.unit = own_unit
        self._values *= float(min(grid.unit / own_unit, 10**300))

    monkeypatch.setattr(JobsOnAGrid, "__init__", with_two_units)
    monkeypatch.setattr(JobsOnAGrid, "bounds", (0, 10**1000))


def a_fixed_order_is_taken_for_optimal(monkeypatch):
    """The wrong optimum of release 0.2.0: where all arms fit, an order that was cut short."""

    def by_the_fixed_order(methods):
        found = methods.searched(None, 0, rounds=0)
        return found._replace(at_most=found.value)

    monkeypatch.setattr(Methods, "one_after_another", by_the_fixed_order)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "name"),
    [
        (a_reward_that_is_never_paid_sets_the_unit, "a dozen jobs"),
        (a_fixed_order_is_taken_for_optimal, "time for everything"),
    ],
)
def test_the_relations_find_each_wrong_optimum_that_was_released(fault, name, monkeypatch):
    fault(monkeypatch)
    with pytest.raises(AssertionError, match=r"too (low|high): optimum on the variant"):
        hold_beside_idle_arms(name)
