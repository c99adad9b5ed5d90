"""SCIP's exact mode by both routes, and what happens when it is missing, wrong or slow."""

import importlib
import os
import re
import shlex
import signal
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from refimpl import (
    CheckFailedError,
    InputWarning,
    Instance,
    Job,
    Mdp,
    audit,
    bound,
    limited,
    optimum,
    paper,
    solve_exp_lp,
)
from refimpl.lp.scip_exact import find_scip
from refimpl.lp.scip_process import stop_idle_processes
from tests.support import (
    EXAMPLES,
    REFIMPL,
    ROOT,
    eventually,
    exact_scip,
    generated,
    is_running,
    needs_linux,
)

VARIABLES = ("REFIMPL_SCIP_PYTHON", "REFIMPL_SCIP")

# With SCIP's default settings, the first gets a point in doubles. With only presolving turned off,
# SCIP 10.1 stops short on the second, and both 10.0 and 10.1 on the third.
HARD = [
    Instance(
        4,
        False,
        [
            Job([(s, p, r), (t, q, r)], cancel=True)
            for s, p, t, q, r in (
                (1, "1/3", 5, "2/3", 2),
                (2, "2/5", 3, "3/5", 7),
                (2, "1/2", 4, "1/2", 7),
            )
        ],
    ),
    Instance(1, True, [Job([(1, 1, "1." + "0" * 29 + digit)]) for digit in "415"]),
    Instance(2, True, [Job([(1, 1, "1e30")]), Job([(2, 1, 3)])]),
    Instance(2, False, [Mdp("a", {"a": {}})]),
]

APPENDIX_A = paper.appendix_a()
SOLVE = ["bound", EXAMPLES / "appendix-a.json", "--solver", "scip-exact"]


@pytest.fixture(autouse=True)
def no_scip_is_kept():
    yield
    stop_idle_processes()


@pytest.fixture
def install(written, monkeypatch):
    """Make a shell script the only route, by the variable that names it."""

    def script(variable, text):
        path = written(f"#!/bin/sh\n{text}\n", "scip")
        path.chmod(0o755)
        for name in VARIABLES:
            monkeypatch.setenv(name, str(path) if name == variable else "/nowhere/scip")

    return script


@pytest.fixture(params=VARIABLES)
def starts(request, install, tmp_path):
    """Use a real SCIP by one route. The function gives the id of each process that was started."""
    real, record = exact_scip(request.param), tmp_path / "starts"
    install(request.param, f'echo $$ >> {record}; exec {shlex.quote(real)} "$@"')
    assert find_scip().is_python == (request.param == "REFIMPL_SCIP_PYTHON")
    return lambda: [int(pid) for pid in record.read_text().split()]


def test_one_process_solves_all_four_lps(starts):
    for preemption in (False, True):
        instance = paper.tight_family(3, preemption=preemption)
        assert bound(instance, "scip-exact").value == bound(instance).value
        assert solve_exp_lp(instance, "scip-exact").value == optimum(instance).value
    assert len(starts()) == 1


@pytest.mark.slow
def test_hard_and_generated_instances(starts):
    for instance in HARD + generated(200):
        assert bound(instance, "scip-exact").value == bound(instance).value
    assert len(starts()) == 1


@needs_linux
def test_a_process_that_has_ended_is_replaced(starts):
    os.kill(starts()[0], signal.SIGKILL)
    eventually(lambda: not is_running(starts()[0]))
    assert bound(APPENDIX_A, "scip-exact").value == 13
    assert len(starts()) == 2


def test_a_request_that_is_interrupted_does_not_answer_the_next(starts):
    def interrupt(doing):
        if doing == "waiting for SCIP":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), limited(progress=interrupt):
        bound(paper.tight_family(10), "scip-exact")
    assert not psutil.pid_exists(starts()[0])
    assert bound(APPENDIX_A, "scip-exact").value == 13


def test_threads_do_not_share_a_process(starts):
    instances = generated(8)
    with ThreadPoolExecutor(2) as pool:
        values = list(pool.map(lambda instance: bound(instance, "scip-exact").value, instances))
    assert values == [bound(instance).value for instance in instances]
    assert len(starts()) <= 2


def test_the_temporary_folder_may_have_any_name(starts, tmp_path, monkeypatch):
    (folder := tmp_path / 'it\'s "é" \\ x').mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    assert bound(APPENDIX_A, "scip-exact").value == 13
    assert list(folder.iterdir()) == []


FORKING = """
import os, refimpl
def solve():
    assert refimpl.bound(refimpl.paper.appendix_a(), "scip-exact").value == 13
solve()
if (pid := os.fork()) == 0:
    solve()
    os._exit(0)
assert os.waitpid(pid, 0)[1] == 0
solve()
os._exit(0)
"""


@needs_linux
def test_a_fork_starts_its_own_and_an_abrupt_end_leaves_nothing(starts, tmp_path):
    (folder := tmp_path / "temporary").mkdir()
    environment = os.environ | {"TMPDIR": str(folder)}
    subprocess.run([sys.executable, "-c", FORKING], check=True, env=environment)
    _, of_the_parent, of_the_fork = starts()
    eventually(lambda: not is_running(of_the_parent) and not is_running(of_the_fork))
    assert list(folder.iterdir()) == []


@pytest.fixture
def fake_scip(install):
    """Install a program that claims exact mode, and runs ``body`` to write the file $solution."""

    def fake(body, claim="exact/enable = TRUE"):
        install(
            "REFIMPL_SCIP",
            f"""while read -r command argument path; do
                eval "solution=$path"
                case "$command $argument" in
                    "set exact") echo "{claim}" ;;
                    "write solution") {body} ;;
                    "set diffsave") : > "$solution" ;;
                esac
            done""",
        )

    return fake


@needs_linux
def test_there_is_no_quiet_fall_back(run, fake_scip, monkeypatch):
    fake_scip("", claim="command <exact> not available")
    result = run(*SOLVE)
    assert (result.status, result.out) == (2, "")
    assert "has no exact mode" in result.err
    monkeypatch.setenv("REFIMPL_SCIP", "/nowhere/scip")
    assert "was not found. Exact mode needs SCIP 10" in run(*SOLVE).err


@needs_linux
def test_the_error_names_the_command_that_the_readme_gives(run, install):
    install("REFIMPL_SCIP", "echo 'libscip.so is missing'; exit 127")
    error = run(*SOLVE).err
    assert "did not start (exit status 127: libscip.so is missing)" in error
    command = re.search("`(.*?)`", error)[1]
    assert "environment.yml" in command and command in (ROOT / "README.md").read_text("utf-8")


WITHOUT_EXACT_MODE = """
SCIP_PARAMSETTING = None
class Model:
    def freeProb(self): pass
"""


@needs_linux
@pytest.mark.parametrize(
    ("module", "reason"),
    [
        (None, "is not installed"),
        (WITHOUT_EXACT_MODE, "has no exact mode"),
        ("raise ImportError('no libscip.so')", "cannot be imported (ImportError: no libscip.so)"),
        ("import absent", "cannot be imported (ModuleNotFoundError: No module named 'absent')"),
        ("raise ValueError('wrong\\nsize')", "cannot be imported (ValueError: wrong size)"),
    ],
    ids=["absent", "inexact", "library", "dependency", "other"],
)
def test_each_fault_of_pyscipopt_has_its_own_words(module, reason, run, install, written, tmp_path):
    if module:
        written(module, "pyscipopt.py")
    install("REFIMPL_SCIP_PYTHON", f'PYTHONPATH={tmp_path} exec {sys.executable} -S "$@"')
    result = run(*SOLVE)
    assert result.status == 2
    assert f"PySCIPOpt in {tmp_path / 'scip'} {reason}, and" in result.err


@needs_linux
def test_a_broken_import_is_noted_even_if_the_program_serves(fake_scip, written, monkeypatch):
    fake_scip(":")
    broken = written("raise ImportError('no libscip.so')", "pyscipopt.py")
    monkeypatch.setenv("PYTHONPATH", str(broken.parent))
    monkeypatch.delenv("REFIMPL_SCIP_PYTHON")
    with pytest.warns(InputWarning, match=r"no libscip.so\), so the program .* is used"):
        assert not find_scip().is_python


@needs_linux
@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("echo oh dear; exit 1", r"no solution \(exit status 1\): oh dear"),
        ("echo no solution available > $solution", "no solution"),
        ("echo objective value: 0 > $solution", "was rejected"),
        ("printf 'objective value: 1\\nv0 1/3\\n' > $solution", "was rejected"),
    ],
)
def test_a_wrong_answer_is_not_believed(fake_scip, body, cause):
    fake_scip(body)
    with pytest.raises(CheckFailedError, match=cause):
        bound(APPENDIX_A, "scip-exact")


@needs_linux
@pytest.mark.parametrize("claim", ["lemma-3.2", "section-3.1"], ids=["on examples", "fixed cases"])
def test_a_solver_that_fails_is_not_a_claim_that_fails(claim, fake_scip, run):
    fake_scip("exit 1")
    result = run("audit", "--claim", claim, "--solver", "scip-exact")
    assert (result.status, result.out) == (1, "")
    assert "the solver scip-exact failed on an LP: SCIP gave no solution" in result.err


@pytest.mark.slow
def test_the_whole_audit_takes_its_optima_from_scip(run, monkeypatch):
    exact_scip("REFIMPL_SCIP_PYTHON")
    for module, other_solver in (("answers.bound", "_by_prices"), ("lp.general", "solve_program")):
        monkeypatch.delattr(importlib.import_module(f"refimpl.{module}"), other_solver)
    result = run("audit", "--solver", "scip-exact", "--json")
    assert (result.status, result.json["solver"]) == (0, "scip-exact")
    assert {claim["status"] for claim in result.json["claims"]} == {"holds"}


@pytest.mark.slow
def test_each_worker_of_a_thorough_audit_starts_scip_once(starts):
    report = audit(claims="lemma-3.2", solver="scip-exact", thorough=True, count=8, workers=2)
    assert report["lemma-3.2"].status == "holds"
    assert 2 <= len(starts()) <= 3
    eventually(lambda: not any(map(is_running, starts()[1:])))


@needs_linux
@pytest.mark.slow
def test_the_suites_option_reaches_its_properties(fake_scip, monkeypatch):
    def suite(*options):
        command = [sys.executable, "-m", "pytest", "proofs_as_tests/test_appendix_a.py", *options]
        return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)

    fake_scip("exit 1")
    assert suite().returncode == 0
    assert "SCIP gave no solution" in suite("--solver", "scip-exact").stdout
    monkeypatch.setenv("REFIMPL_SCIP", "/nowhere/scip")
    refused = suite("--solver", "scip-exact")
    assert refused.returncode == pytest.ExitCode.USAGE_ERROR
    assert "environment.yml" in refused.stderr


@needs_linux
@pytest.mark.parametrize(("stop", "status"), [(None, 3), ("SIGINT", 130), ("SIGTERM", 143)])
@pytest.mark.slow
def test_no_process_is_left_behind(fake_scip, tmp_path, stop, status):
    pids = tmp_path / "pids"
    fake_scip(f"trap '' TERM INT; sleep 600 & echo $$ $! > {pids}.tmp; mv {pids}.tmp {pids}; wait")
    command = [*REFIMPL, *SOLVE, *([] if stop else ["--time-limit", "5"])]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        eventually(pids.exists)
        if stop:
            os.kill(process.pid, getattr(signal, stop))
        assert process.wait(60) == status
        assert b"Traceback" not in process.stderr.read()
    eventually(lambda: not any(map(is_running, pids.read_text().split())))
