"""An instance as written has the same optimum in Coq as by Python's plain recursion."""

import random
from dataclasses import replace
from functools import cache
from itertools import count, islice
from types import SimpleNamespace

import pytest

from refimpl import BetaBernoulli, Job, Mdp
from refimpl.audits.coq import SOURCES, compile_in
from refimpl.model.generate import Maker
from refimpl.paper.plain_optimum import _choices, _untouched, plain_optimum
from refimpl.testing import Scope, generate
from tests.coq.questions import Question
from tests.coq.running import agree, answers, coqc, kinds_that_differ
from tests.coq.terms import exact
from tests.coq.written import written
from tests.varied import varied

pytestmark = pytest.mark.slow

BATCHES, ROUNDS = 5, 6
_MOST_CALLS = 400

WRONG = {
    "a last step pays nothing": ("⟦fst p <=? steps⟧", "⟦fst p <? steps⟧"),
    "an overrun keeps nothing": ("⟦fst p <=? steps⟧", "⟦duration e <=? steps⟧"),
    "a pick follows an overrun": ("if duration e <=? steps", "if true"),
    "every play takes one step": ("rest - (duration e - 1)", "rest"),
    "the other arms all wait": (":: left_alone others", ":: others"),
    "an earlier arm is lost": ("(fst e, a :: snd e)", "(fst e, snd e)"),
    "chances are not conditioned": ("snd e / total", "snd e"),
    "a job ends a step late": ("n =? S k", "n =? k"),
    "a loss counts as nothing": ("Seen wins (S losses)", "Seen wins losses"),
    "a pull pays at once": ("[(time, 1)]", "[(1%nat, 1)]"),
    "exploring pays": ("then [] else payments e", "then payments e else payments e"),
    "there is no preemption": ("may_resume W || ", ""),
    "copies are left out": ("(untouched W k) (entry_copies W k)", "(untouched W k) 1"),
}


def calls(instance):
    """About how often Coq's recursion, which remembers nothing, calls itself."""

    @cache
    def below(state, left):
        ways = (way for choice in _choices(instance, state, left) for way in choice)
        return 1 + sum(below(to, left - r.time) for r, to in ways if r.time <= left) if left else 1

    return below((tuple(map(_untouched, instance.each_arm)), None), instance.budget)


def cut_short(instance):
    """The instance with as much of its budget as Coq can afford."""
    while instance.budget > 1 and calls(instance) > _MOST_CALLS:
        instance = replace(instance, budget=instance.budget - 1)
    return instance


def with_no_chance(instance, dice):
    """Each job has one more outcome, which never happens."""

    def padded(job):
        return replace(job, outcomes=[*job.outcomes, (dice.randint(1, 7), 0, 50)])

    return replace(instance, arms=[padded(a) if isinstance(a, Job) else a for a in instance.arms])


def gains_by_pausing(instance):
    return plain_optimum(instance) > plain_optimum(replace(instance, preemption=False))


@cache
def instances(seed):
    dice = random.Random(seed)
    maker = Maker(dice.randint, Scope(preemption=True, cancel=False))
    pausing = filter(gains_by_pausing, (maker.instance("pausing") for _ in count()))
    streams = [
        generate(seed),
        generate(seed, Scope(arms=("mdp", "beta-bernoulli"), objectives=("total-reward",))),
        generate(seed, Scope(objectives=("pick-best",))),
        (with_no_chance(varied(k, 3, (3, 7)), dice) for k in count(100 * seed)),
        (replace(i, preemption=allowed) for i in pausing for allowed in (True, False)),
    ]
    return [cut_short(instance) for stream in streams for instance in islice(stream, ROUNDS)]


def case(instance):
    term = "let q := Qred (optimum W) in [[Z.b2z (well_written W); Qnum q; Zpos (Qden q)]]"
    asked = Question("optimum", "as written", term, lambda: [[1, *exact(plain_optimum(instance))]])
    return SimpleNamespace(instance=instance, given={"W": written(instance)}, questions=[asked])


def source(name):
    return (SOURCES / f"Definitions/{name}.v").read_text("utf-8")


def rules():
    """Games.v and Written.v as one file, which is quicker to compile again after each change."""
    return source("Written").replace("From Refimpl Require Export Games.", source("Games"))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("written")
    for name in ("Sums", "Laws"):
        compile_in(folder, f"{name}.v", source(name), coqc())
    return folder


def test_the_optimum_agrees(folder):
    compile_in(folder, "Harness.v", rules(), coqc())
    cases = [case(instance) for seed in range(BATCHES) for instance in instances(seed)]
    agree(cases, answers(folder, cases))


def test_each_type_of_arm_is_tried_with_copies_and_with_and_without_preemption():
    tried = [i for seed in range(BATCHES) for i in instances(seed) if i.budget > 1]
    seen = {
        (type(arm), getattr(arm, "cancel", i.picks_best), i.preemption)
        for i in tried
        for arm in i.arms
        if arm.copies > 1
    }
    both = (False, True)
    assert seen == {(kind, a, b) for kind in (Job, BetaBernoulli, Mdp) for a in both for b in both}


@pytest.mark.parametrize("wrong", WRONG)
def test_each_wrong_definition_is_noticed(wrong, folder):
    old, new = WRONG[wrong]
    assert rules().count(old) == 1
    compile_in(folder, "Harness.v", rules().replace(old, new), coqc())
    batches = ([*map(case, instances(seed))] for seed in range(BATCHES))
    assert any(kinds_that_differ(cases, answers(folder, cases)) for cases in batches)
