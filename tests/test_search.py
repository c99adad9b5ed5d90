"""Searches, and the work that is spread over processes or a cluster."""

import json
import os
import random
import signal
import subprocess
import threading
from fractions import Fraction
from operator import mul

import psutil
import pytest

import refimpl
from checks import verify
from refimpl import BetaBernoulli, Instance, Job, Mdp, audit, bound, optimum, paper, search
from refimpl.audits.examples import built_in
from refimpl.searches import climbing
from refimpl.searches.earnings import Policies, Relaxation, plays_of
from refimpl.searches.edits import Editor
from refimpl.searches.quest import Quest
from refimpl.searches.sketch import BANDS, sketch_of
from refimpl.searches.targets import TARGETS
from refimpl.searches.worst_rewards import with_worst_rewards
from tests.support import EXAMPLES, REFIMPL, eventually, is_running, needs_linux, package


@pytest.fixture
def short_climbs(monkeypatch):
    monkeypatch.setattr(climbing, "STEPS", 12)


@pytest.mark.parametrize(
    "target", [pytest.param(t, marks=[pytest.mark.slow] * (t != "lp-gap")) for t in TARGETS]
)
def test_a_ratio_is_exact_and_certified(target, short_climbs, run):
    options = "--preemption --processes --max-budget 5 --count 1 --workers 1 --json"
    found = run("search", "--target", target, *options.split()).json
    instance = refimpl.from_document(found["instance"])
    assert Fraction(found["ratio"]) == TARGETS[target].ratio(instance)
    for name, solve in (("lp_bound", bound), ("optimum", optimum)):
        assert verify(found["certificates"][name]).violation is None
        assert Fraction(found["certificates"][name][name]) == solve(instance).value


@pytest.mark.slow
def test_random_starts_get_below_one_half_with_preemption_only():
    assert search(preemption=True, count=6).ratio < Fraction(1, 2) < search(count=2).ratio


def test_the_lp_finds_the_worst_rewards_for_the_three_jobs():
    sketch = sketch_of(paper.preemption_gap())
    guessed = sketch.with_branches(
        b._replace(reward=b.reward + 2 * bool(b.reward)) for b in sketch.branches()
    )
    share, found = with_worst_rewards(guessed, Quest("lp-gap", True, 0, 19, None, False))
    assert [b.reward for b in found.branches()] == [0, Fraction(15, 2), 0, 1]
    assert share == pytest.approx(3 * 109 / 676)


@pytest.mark.parametrize("preemption", [False, True])
def test_the_floats_that_guide_a_search_agree_with_the_exact_values(preemption):
    """With preemption the exact LP may pause a job at more steps, and so earn more."""
    editor = Editor(Quest("lp-gap", preemption, 0, 7, None, False, True), BANDS, random.Random(0))
    for _ in range(40):
        sketch = editor.edited(editor.sketch())
        instance, rewards = sketch.instance(preemption), [b.reward for b in sketch.branches()]
        plays, floats = plays_of(sketch, range(len(rewards))), list(map(float, rewards))
        best, lp = (
            sum(map(mul, floats, kind(sketch, plays, preemption).best(floats)))
            for kind in (Policies, Relaxation)
        )
        assert best == pytest.approx(optimum(instance).value)
        if preemption and any(shape.kind == "cancellable" for shape in sketch.shapes):
            assert best - 1e-6 < lp < bound(instance).value + 1e-6
        else:
            assert lp == pytest.approx(bound(instance).value)


def test_the_worst_rewards_can_be_held_to_one_for_each_job():
    quest = Quest("lp-gap", True, 0, 19, None, uncorrelated=True)
    share, found = with_worst_rewards(sketch_of(paper.preemption_gap()), quest)
    assert quest.admits(found.instance(True))
    assert TARGETS["lp-gap"].ratio(found.instance(True)) < share + 1e-6 < 1


@pytest.mark.slow
def test_a_search_from_a_given_instance_improves_on_it(short_climbs, run, tmp_path):
    words = "search", "--start", EXAMPLES / "preemption-gap.json", "--workers", 1, "--out", "found"
    first = run(*words, "--count", 1, "--json").json
    assert Fraction(first["ratio"]) < Fraction(3 * 109, 676) and first["instance"]["preemption"]
    assert run(*words, "--count", 1, "--json").json == first
    assert "another search" in run("search", "--preemption", "--out", "found").err


def test_a_sketch_is_the_same_problem():
    for name in ("maintenance-queue", "appendix-a", "section-2-4-jobs"):
        instance = refimpl.load(EXAMPLES / f"{name}.json")
        same = sketch_of(instance).instance(instance.preemption)
        assert (optimum(same).value, bound(same).value) == (
            optimum(instance).value,
            bound(instance).value,
        )


@pytest.mark.parametrize(
    ("arm", "options", "message"),
    [
        (BetaBernoulli(), {}, r"start.arms\[0\]: a search edits jobs and processes"),
        (Mdp.chain("u", {"u": [("u", 1, 2, [1, 1])]}), {}, "not step by step"),
        (Mdp.chain("u", {"u": []}), {}, "an arm that can be played"),
        (Job([(1, 1, 1)]), {"cancel": True}, "do not agree with cancel"),
    ],
)
def test_what_cannot_be_a_start(arm, options, message):
    with pytest.raises(refimpl.InputError, match=message):
        search(start=Instance(3, True, [arm]), **options)


@pytest.mark.slow
def test_a_resumed_search_equals_an_unbroken_one(short_climbs, tmp_path):
    options = {"cancel": True, "uncorrelated": True, "workers": 1}
    search(count=1, out=tmp_path, **options)
    found = search(count=3, out=tmp_path, **options)
    assert found == search(count=3, **options)
    assert refimpl.load(tmp_path / "instance.json") == found.instance
    assert all(
        job.cancel and len({o.reward for o in job.outcomes}) == 1 for job in found.instance.arms
    )
    with pytest.raises(refimpl.InputError, match="another search"):
        search(count=1, seed=1, out=tmp_path, **options)


@needs_linux
@pytest.mark.slow
def test_a_killed_search_leaves_no_worker_and_resumes(tmp_path):
    with subprocess.Popen(
        [*REFIMPL, "search", "--seconds", "600", "--workers", "2", "--out", tmp_path]
    ) as process:
        eventually((tmp_path / "state.json").exists)
        workers = [child.pid for child in psutil.Process(process.pid).children(recursive=True)]
        process.kill()
    assert len(workers) >= 3
    eventually(lambda: not any(map(is_running, workers)))
    rounds = json.loads((tmp_path / "state.json").read_text())["climbs"] // 8 + 1
    assert search(count=rounds, out=tmp_path) == search(count=rounds, workers=1)


@needs_linux
@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_local_result():
    distributed = package("distributed")
    options = {
        "host": "127.0.0.1",
        "n_workers": 2,
        "threads_per_worker": 1,
        "dashboard_address": None,
    }
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        pids, killed = client.run(os.getpid), []

        def kill_a_busy_worker():
            eventually(lambda: all(client.processing().values()))
            killed.append(next(iter(pids.values())))
            os.kill(killed[0], signal.SIGKILL)

        killer = threading.Thread(target=kill_a_busy_worker)
        killer.start()
        remote = search(preemption=True, count=2, scheduler=cluster.scheduler_address)
        killer.join()
        assert not is_running(killed[0])
        audited = audit(thorough=True, count=6, scheduler=cluster.scheduler_address)
    assert remote == search(preemption=True, count=2, workers=2)
    assert audited.to_json() == audit(thorough=True, count=6, workers=2).to_json()
    assert audited.ok
    assert len(audited.subjects) == len(built_in()) + 6
