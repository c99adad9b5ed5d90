"""Searches, and the work that is spread over processes or a cluster."""

import json
import os
import signal
import subprocess
import threading
from fractions import Fraction

import psutil
import pytest

import refimpl
from checks import verify
from refimpl import audit, bound, optimum, search
from refimpl.audits.examples import built_in
from refimpl.searches import climbing
from refimpl.searches.targets import TARGETS
from tests.support import REFIMPL, eventually, is_running, needs_linux, package


@pytest.fixture
def short_climbs(monkeypatch):
    monkeypatch.setattr(climbing, "STEPS", 12)


@pytest.mark.parametrize("target", TARGETS)
def test_a_ratio_is_exact_and_certified(target, short_climbs, run):
    found = run(
        "search", "--target", target, "--preemption", "--count", 1, "--workers", 1, "--json"
    ).json
    instance = refimpl.from_document(found["instance"])
    assert Fraction(found["ratio"]) == TARGETS[target].ratio(instance)
    for name, solve in (("lp_bound", bound), ("optimum", optimum)):
        assert verify(found["certificates"][name]).violation is None
        assert Fraction(found["certificates"][name][name]) == solve(instance).value


@pytest.mark.slow
def test_lp_gap_reaches_three_fifths_from_random_instances():
    assert Fraction(1, 2) < search("lp-gap", preemption=True, count=1).ratio <= Fraction(3, 5)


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
