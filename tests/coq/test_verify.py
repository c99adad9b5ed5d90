"""``refimpl verify --coq``: the command around the extracted checker."""

import gzip
import json
import os
import re
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil
import pytest

from refimpl.extracted import building, verifying
from refimpl.limits import resident_mb
from tests.coq.checker import checker  # noqa: F401 (a fixture)
from tests.support import EXAMPLES, REFIMPL, ROOT, eventually, is_running, needs_linux, program
from tests.trusted import test_version_2 as by_hand
from tests.trusted.small import document

TRUE = by_hand.certificate(by_hand.POLICY, by_hand.TABLE)


def heavy(tables, budget=100):
    """It is true and short, but has a table of all posteriors and times for each set of prices."""
    upper = by_hand.ONLY_PRICES | {"prices": [{"steps": []}] * tables}
    instance = {"budget": budget, "preemption": True, "arms": [{"type": "beta-bernoulli"}]}
    return by_hand.certificate(by_hand.NOTHING, upper, 0, 999, instance)


def with_checker(test):
    return pytest.mark.slow(pytest.mark.usefixtures("checker")(test))


@pytest.mark.parametrize(
    ("scripts", "lacking"),
    [
        ({}, "needs Coq,"),
        ({"coqc": "echo Not_found; exit 2", "ocamlfind": ""}, "-print-version` gave: Not_found"),
        ({"coqc": ""}, "needs OCaml's ocamlfind,"),
        ({"coqc": "", "ocamlfind": "exit 2"}, "needs OCaml,"),
        ({"coqc": "", "ocamlfind": '[ "$1" != query ]'}, "needs Zarith,"),
        ({"coqc": "", "ocamlfind": r"printf '1.12\t/nowhere'"}, "needs Zarith's library"),
    ],
)
def test_a_missing_tool_is_named(scripts, lacking, run, written, tmp_path, monkeypatch):
    for name, body in scripts.items():
        written(f"#!{program('sh')}\n{body}\n", name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    result = run("verify", written(TRUE), "--coq")
    assert (result.status, result.out) == (2, "")
    assert lacking in result.err
    assert "apt-get install coq libcoq-stdlib libzarith-ocaml-dev" in result.err


def test_a_checker_that_cannot_be_built_is_not_a_rejection(run, written, tmp_path, monkeypatch):
    scripts = {
        "coqc": '[ "$1" = -print-version ] && echo 8.12.0 4.05.0 || { echo Error: old; exit 1; }',
        "ocamlfind": rf"printf '1.12\t{tmp_path}'",
        "zarith.cmxa": "",
    }
    for name, body in scripts.items():
        written(f"#!{program('sh')}\n{body}\n", name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    result = run("verify", written(TRUE), "--coq")
    assert (result.status, result.out) == (2, "")
    assert re.search(r"Coq 8.12.0 could not build \S+: Error: old", result.err)


def test_only_definitions_and_the_checker_are_compiled():
    folders = {name.partition("/")[0] for name in building.sources() if "/" in name}
    assert folders == {"Definitions", "Checker"}


@pytest.fixture
def pretend(tmp_path, monkeypatch):
    """A function that asks for the program, and the list of its builds, which only write a file."""
    builds = []

    def build(folder, texts, using):
        builds.append(folder / "program")
        builds[-1].write_bytes(b"whole" * 100_000)
        return folder / "program"

    def ask(version="1"):
        with building.program(building.Tools([], [], [version])) as found:
            assert found.read_bytes() == b"whole" * 100_000

    monkeypatch.setattr(building, "build", build)
    monkeypatch.setattr(building, "note", lambda _: None)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    return ask, builds


def test_it_is_built_again_only_for_other_tools_or_sources(pretend, monkeypatch):
    ask, builds = pretend
    counts = [ask(version) or len(builds) for version in "1121"]
    texts = building.sources()
    monkeypatch.setattr(building, "sources", lambda: texts | {"main.ml": texts["main.ml"] + " "})
    assert [*counts, ask() or len(builds)] == [1, 1, 2, 2, 3]


def test_builds_at_the_same_time_leave_one_whole_program(pretend, tmp_path):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(pretend[0], "1" * 12))
    assert len(list((tmp_path / "refimpl").iterdir())) == 1


def test_a_cache_that_cannot_be_written_only_costs_time(pretend, written):
    ask, builds = pretend
    written("in the way", "refimpl")
    assert [ask() or len(builds) for _ in range(2)] == [1, 2]


@with_checker
@pytest.mark.parametrize(
    ("words", "status"),
    [
        (["optimum", "appendix-a.json"], 0),
        (["bound", "pilot-studies.json", "--pick", "chain"], 0),
        (["bound", "pilot-studies.json"], 0),
        (by_hand.certificate(by_hand.POLICY, by_hand.TABLE, 3, 4), 0),
        (by_hand.certificate(by_hand.POLICY, by_hand.TABLE, 3), 1),
        (TRUE | {"kinds": 3}, 2),
        (TRUE | {"version": 3}, 2),
        (TRUE | {"instance": {}}, 2),
        ("[", 2),
        (TRUE | {"optimum": "1e99999"}, 3),
        (heavy(1) | {"instance": by_hand.LOOPS | {"budget": 10**12}}, 3),
        (heavy(1, 10**9), 3),
        (heavy(5000, 30), 3),
    ],
)
def test_it_says_what_verify_says(words, status, run, written):
    if isinstance(words, list):
        run(words[0], EXAMPLES / words[1], *words[2:], "--certificate", path := "c.json")
    else:
        path = written(words)
    for flags in ([], ["--json"]):
        result = run("verify", path, "--coq", *flags)
        assert (result, result.status) == (run("verify", path, *flags), status)


@with_checker
def test_the_verdict_is_coqs_and_the_cache_is_used(run, written, monkeypatch):
    monkeypatch.delattr(verifying, "verify")
    monkeypatch.delattr(building, "build")
    path = written(gzip.compress(json.dumps(TRUE).encode("utf-16")))
    assert run("verify", path, "--coq") == (0, "verified: optimum = 7/2\n", "")


@with_checker
def test_what_only_checks_accepts_is_rejected(run, written):
    path = written(TRUE | {"optimum": "7/2\N{NO-BREAK SPACE}"})
    result = run("verify", path, "--coq", "--json")
    assert (run("verify", path).status, result.status, result.json["valid"]) == (0, 1, False)
    assert result.json["fault"].startswith("checks accepts it, but Coq's checker does not")


@with_checker
def test_ones_own_instance(run, written, checker):  # noqa: F811
    for own, status in ((document(), 0), (document(cancel=True), 1), (document(budget=3), 1)):
        words = ("verify", written(TRUE, "c.json"), "--instance", written(own))
        assert (run(*words, "--coq"), run(*words).status) == (run(*words), status)
        said = verifying.answer(checker, [json.dumps(TRUE), json.dumps(own)])
        assert said[0] == ("refused" if status else "accepted")
    table = (EXAMPLES / "jobs.csv", "--budget", 10)
    run("optimum", *table, "--certificate", "c.json")
    assert run("verify", "c.json", "--coq", "--instance", *table).status == 0


@with_checker
def test_version_1_is_refused(run):
    result = run("verify", ROOT / "tests/releases/0.1.0/certificates/jobs.optimum.json", "--coq")
    assert (result.status, "reads only version 2" in result.err) == (2, True)


@with_checker
def test_the_limits_on_nodes_and_memory(run, written, monkeypatch):
    assert run("verify", written(TRUE), "--coq", "--max-nodes", 1).status == 3
    monkeypatch.setattr(verifying, "resident_mb", lambda pid: 4096 + resident_mb(pid))
    result = run("verify", written(heavy(4, 30)), "--coq")
    assert (result.status, "more than 4,096 MB; raise --max-memory" in result.err) == (3, True)


def with_a_long_list():
    upper = by_hand.ONLY_PRICES | {"prices": [{"steps": [1, 1] + [0] * 400_000}]}
    return by_hand.certificate(by_hand.POLICY, upper)


@with_checker
def test_a_long_list_needs_a_deep_stack(run, written):
    assert run("verify", written(with_a_long_list()), "--coq").status == 0


AS_ON_MACOS = """
import pathlib, psutil, resource, sys
from refimpl.extracted import verifying

def refuse(*_):
    raise ValueError("current limit exceeds maximum limit")

resource.setrlimit(resource.RLIMIT_STACK, (8176 * 1024, 65520 * 1024))
resource.setrlimit, sys.platform = refuse, "darwin"
print(*verifying.answer(pathlib.Path(sys.argv[1]), [sys.stdin.read()]))
"""
"""A script with macOS's limits on the stack, and a Python that cannot change them."""


def answer_as_on_macos(path, certificate):
    command = [sys.executable, "-c", AS_ON_MACOS, path]
    done = subprocess.run(command, input=json.dumps(certificate), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


@needs_linux
def test_as_on_macos_the_checker_gets_all_the_stack_that_is_allowed(written):
    (reporter := written("#!/bin/sh\necho accepted $(ulimit -s) $OCAMLRUNPARAM")).chmod(0o755)
    assert answer_as_on_macos(reporter, TRUE) == ["accepted", "65520", "l=524288k"]


@with_checker
@needs_linux
def test_as_on_macos_a_long_list_is_accepted(checker):  # noqa: F811
    assert answer_as_on_macos(checker, with_a_long_list())[:2] == ["accepted", "optimum"]


@with_checker
@needs_linux
@pytest.mark.parametrize(("stop", "status"), [(signal.SIGTERM, 143), (signal.SIGKILL, -9)])
def test_no_checker_outlives_the_command(stop, status, written, checker, tmp_path):  # noqa: F811
    def at_work():
        family = psutil.Process(command.pid).children(recursive=True)
        with suppress(psutil.Error):
            found.extend(each.pid for each in family if each.exe() == str(checker))
        return found

    found, environment = [], os.environ | {"TMPDIR": str(tmp_path)}
    with subprocess.Popen(
        [*REFIMPL, "verify", written(heavy(30)), "--coq"], env=environment
    ) as command:
        eventually(at_work)
        command.send_signal(stop)
    assert command.returncode == status
    eventually(lambda: not is_running(found[0]), 2)
