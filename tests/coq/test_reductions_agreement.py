"""Coq reduces an instance to the layered one that ``checks`` and ``refimpl`` build."""

import random
import re
import shutil
from dataclasses import replace
from functools import cache
from itertools import count, islice
from pathlib import Path
from types import SimpleNamespace

import pytest

from checks.certificates.fields import Field
from checks.certificates.reading import read_instance
from refimpl import BetaBernoulli, Job, Mdp, reduce
from refimpl.audits.coq import SOURCES, compile_in
from refimpl.formats.document import to_document
from refimpl.testing import Scope, generate
from tests.coq.questions import Question
from tests.coq.running import agree, answers, coqc, kinds_that_differ
from tests.coq.terms import boolean, rows
from tests.coq.test_written_agreement import with_no_chance
from tests.coq.written import written
from tests.varied import varied

pytestmark = pytest.mark.slow

FILES = ("Sums", "Laws", "Games", "Written", "Layered", "Reductions")
BATCHES, ROUNDS = 8, 3
_MOST_NODES = 150

WRONG = {
    "a job tells its size": ("plays_of (Job draws true) p", "plays_of arm p"),
    "a late pull is offered": ("S (wins + losses) * time", "(wins + losses) * time"),
    "a pick pays at once": ("⟦steps =? T⟧", "⟦steps =? 0⟧"),
    "a chain has bridges": ("negb chain && ", ""),
    "what has no chance is a node": ("possible (leads_to action)", "leads_to action"),
}


def place_name(arm, name):
    if isinstance(arm, Job):
        return [1] if name == "done" else [0, int(name.removeprefix("ran "))]
    if isinstance(arm, Mdp):
        return [3, list(arm.nodes).index(name)]
    wins, pulls = map(int, name.split(" of "))
    return [2, wins, pulls - wins]


def stage_name(arm, u):
    place = place_name(arm, u.name)
    if midway := re.fullmatch(r"(.*)#(\d+)\+(\d+)", u.via):
        a = list(arm.nodes[u.name]).index(midway[1]) if isinstance(arm, Mdp) else 0
        return [1, a, int(midway[2]), int(midway[3]), *place]
    return [2, int(u.via.removeprefix("pick+")), *place] if u.via else [0, *place]


def entries(instance, layered, cutoff):
    """As ``reduced_entries`` in Reduced.v."""
    arms = instance.each_arm
    shown = (u for u in layered.moves if u.depth < cutoff)
    name = {u: (u.arm, u.depth, *stage_name(arms[u.arm], u)) for u in shown}
    found = [[layered.budget, layered.preemption]]
    for u, own in name.items():
        found.append([0, *own, u in layered.bridges, len(layered.moves[u])])
        for a, (reward, to) in enumerate(layered.moves[u].values()):
            found += rows({own: reward}, 1, a)
            found += rows({name[v]: p for v, p in to.items() if v in name}, 2, a, *own)
    return found


def case(instance, pick):
    """Where the last step leads makes no difference, and ``refimpl`` does not keep to it."""
    chain, horizon = pick == "chain", instance.horizon
    by_checks = read_instance(Field(to_document(instance), "instance"), chain=chain)

    def same_as(builder, layered, cutoff):
        term = f"reduced_entries W {boolean(chain)} {cutoff}"
        return Question(builder, pick, term, lambda: entries(instance, layered, cutoff))

    formed = f"[[Z.b2z (@well_formed (reduce W {boolean(chain)}))]]"
    questions = [
        same_as("checks", by_checks, horizon + 1),
        same_as("refimpl", reduce(instance, pick=pick), horizon),
        Question("well formed", pick, formed, lambda: [[1]]),
    ]
    given = {"W": written(instance)}
    return SimpleNamespace(instance=instance, pick=pick, given=given, questions=questions)


def with_impossible_transitions(instance):
    """Each action of a process begins with a long transition that never happens."""

    def padded(arm):
        never = (arm.root, 0, 3, 0)
        nodes = {u: {a: [never, *xs] for a, xs in own.items()} for u, own in arm.nodes.items()}
        return replace(arm, nodes=nodes)

    return replace(instance, arms=[padded(a) if isinstance(a, Mdp) else a for a in instance.arms])


@cache
def cases(seed):
    dice = random.Random(seed)
    processes = Scope(arms=("mdp", "beta-bernoulli"), objectives=("total-reward",))
    sources = [
        generate(seed),
        map(with_impossible_transitions, generate(seed, processes)),
        generate(seed, Scope(objectives=("pick-best",))),
        (with_no_chance(varied(k, 3, (3, 7)), dice) for k in count(100 * seed)),
    ]
    small = ((i for i in source if len(reduce(i).moves) <= _MOST_NODES) for source in sources)
    return [
        case(instance, pick)
        for source in small
        for instance in islice(source, ROUNDS)
        for pick in (("action", "chain") if instance.picks_best else ("action",))
    ]


def compiled(folder, names, change=lambda text: text):
    """These definitions, after any change to their text, with Reduced.v as the harness."""
    for path in (f"Definitions/{name}.v" for name in names):
        compile_in(folder, path, change((SOURCES / path).read_text("utf-8")), coqc())
    harness = Path(__file__).with_name("Reduced.v").read_text("utf-8")
    compile_in(folder, "Harness.v", harness, coqc())
    return folder


@pytest.fixture(scope="module")
def reductions(tmp_path_factory):
    return compiled(tmp_path_factory.mktemp("reductions"), FILES)


def test_the_layered_instances_agree(reductions):
    tried = [each for seed in range(BATCHES) for each in cases(seed)]
    agree(tried, answers(reductions, tried))


def test_each_type_of_arm_is_tried_with_copies_and_long_plays_and_each_form_of_pick():
    def is_long(arm):
        if isinstance(arm, Mdp):
            return any(x.time > 1 for u in arm.nodes.values() for a in u.values() for x in a)
        return not arm.cancel if isinstance(arm, Job) else arm.time > 1

    tried = [
        (type(arm), each.instance.picks_best and each.pick, arm)
        for seed in range(BATCHES)
        for each in cases(seed)
        for arm in each.instance.arms
        if each.instance.budget > 1
    ]
    forms = (False, "action", "chain")
    wanted = {(Job, False), *((kind, form) for kind in (BetaBernoulli, Mdp) for form in forms)}
    assert {(kind, form) for kind, form, arm in tried if is_long(arm)} == wanted
    assert {(kind, form) for kind, form, arm in tried if not is_long(arm)} == wanted
    assert {(kind, form) for kind, form, arm in tried if arm.copies > 1} == wanted


@pytest.mark.parametrize("wrong", WRONG)
def test_each_wrong_reduction_is_noticed(wrong, reductions, tmp_path):
    old, new = WRONG[wrong]

    def change(text):
        assert text.count(old) == 1
        return text.replace(old, new)

    folder = compiled(shutil.copytree(reductions, tmp_path / "coq"), ["Reductions"], change)
    assert any(
        {"checks", "refimpl"} <= kinds_that_differ(batch, answers(folder, batch))
        for batch in map(cases, range(BATCHES))
    )
