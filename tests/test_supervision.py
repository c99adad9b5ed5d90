"""Signals and limits stop a real command, whatever it is doing, and leave nothing behind.

Work that is stuck here would never end by itself, so no test needs a clock to pass.
"""

import json
import os
import signal
import subprocess
from contextlib import contextmanager, suppress
from textwrap import dedent

import psutil
import pytest

from tests.support import EXAMPLES, REFIMPL, eventually, is_running, needs_linux

pytestmark = needs_linux

APPENDIX = EXAMPLES / "appendix-a.json"
PRELUDE = """
import os, sys, refimpl
from itertools import repeat
from pathlib import Path
from refimpl.running.children import child
from refimpl.running.leftovers import scratch_folder

def stuck(*_, **__):
    Path("stuck").write_text(str(os.getpid()))
    sum(repeat(0))  # native code that holds the interpreter's lock, as a solver does
"""
WITH_CHILDREN = """
def with_children(*_, **__):
    with scratch_folder(), child(["sh", "-c", "trap '' TERM; sleep 600 & wait"]):
        stuck()
refimpl.bound = with_children
"""
AFRESH = "import refimpl.cli.worker; refimpl.cli.worker.ON_LINUX = False"


@pytest.fixture(params=["", pytest.param(AFRESH, marks=pytest.mark.slow)], ids=["forked", "afresh"])
def command(request, tmp_path_factory, monkeypatch):
    """The command, with a part of the package replaced in each interpreter that it starts."""

    def start(folder, patch, *words):
        site = tmp_path_factory.mktemp("site")
        (site / "sitecustomize.py").write_text(f"{PRELUDE}\n{request.param}\n{dedent(patch)}")
        monkeypatch.setenv("PYTHONPATH", str(site), prepend=os.pathsep)
        return started([*REFIMPL, *words], folder)

    start.afresh = bool(request.param)
    return start


@contextmanager
def started(words, folder):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "cwd": folder}
    environment = os.environ | {"TMPDIR": str(folder)}
    options["stdin"] = subprocess.PIPE
    with subprocess.Popen(
        list(map(str, words)), env=environment, start_new_session=True, **options
    ) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def descendants(process, least):
    def found():
        return [child.pid for child in psutil.Process(process.pid).children(recursive=True)]

    eventually(lambda: len(found()) >= least)
    return found()


def ending(process, given=None):
    out, err = process.communicate(given, timeout=60)
    return process.returncode, out, err


def worker(folder):
    eventually(lambda: (folder / "stuck").exists() and (folder / "stuck").read_text())
    return int((folder / "stuck").read_text())


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
@pytest.mark.parametrize("target", ["command", "group", "worker"])
@pytest.mark.slow
def test_a_signal_stops_native_code(number, target, command, tmp_path):
    with command(tmp_path, WITH_CHILDREN, "bound", APPENDIX) as process:
        pid, pids = worker(tmp_path), descendants(process, 3)
        os.kill({"command": process.pid, "group": -process.pid, "worker": pid}[target], number)
        assert ending(process) == (128 + number, "", "stopped: by a signal\n")
        eventually(lambda: not any(map(is_running, pids)))
    assert os.listdir(tmp_path) == ["stuck"]


@pytest.mark.parametrize(
    ("patch", "option", "value"),
    [
        ("refimpl.bound = stuck", "--time-limit", 0.5),
        ("refimpl.bound = lambda *_, **__: stuck(b'x' * 2**28)", "--max-memory", 200),
    ],
)
@pytest.mark.slow
def test_a_limit_stops_native_code(patch, option, value, command, tmp_path):
    with command(tmp_path, patch, "bound", APPENDIX, option, value) as process:
        status, out, err = ending(process)
    assert (status, out) == (3, "")
    assert err.endswith(f"; raise {option}\n")


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_solve_shows_its_first_results_while_it_works_and_keeps_them(flags, command, tmp_path):
    patch = "refimpl.solution.part_by_part.paper_policy = stuck"
    with command(tmp_path, patch, "solve", APPENDIX, *flags) as process:
        worker(tmp_path)
        if not flags:
            assert process.stdout.readline().startswith("optimum  ")
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
        rest = process.stdout.read()
    assert json.loads(rest)["lp_bound"] == "13" if flags else rest.startswith("LP bound  ")


def test_a_stop_in_the_middle_of_a_write_leaves_the_old_file(command, tmp_path):
    (tmp_path / "c.json").write_text("old")
    with command(tmp_path, "os.fsync = stuck", "bound", APPENDIX, "--certificate", "c.json") as p:
        worker(tmp_path)
        assert len(os.listdir(tmp_path)) == 3
        p.terminate()
        assert ending(p)[0] == 143
    assert sorted(os.listdir(tmp_path)) == ["c.json", "stuck"]
    assert (tmp_path / "c.json").read_text() == "old"


def test_a_worker_that_is_killed_is_cleared_up_after(command, tmp_path):
    with command(tmp_path, WITH_CHILDREN, "bound", APPENDIX) as process:
        pid, pids = worker(tmp_path), descendants(process, 3)
        os.kill(pid, signal.SIGKILL)
        status, _, err = ending(process)
        eventually(lambda: not any(map(is_running, pids)))
    assert (status, os.listdir(tmp_path)) == (137, ["stuck"])
    assert "ended by signal 9" in err


def test_a_command_that_is_killed_takes_its_worker_along(command, tmp_path):
    patch = (
        "import time; sum = lambda _: time.sleep(600)" * command.afresh
    )  # only Linux can do more
    with command(tmp_path, f"{patch}\nrefimpl.bound = stuck", "bound", APPENDIX) as process:
        pid = worker(tmp_path)
        process.kill()
        eventually(lambda: not is_running(pid))


@pytest.mark.parametrize(
    ("words", "children"),
    [
        (["search", "--seconds", 50, "--workers", 2], 4),
        (["conform", "--timeout", 600, "--", "sh", "-c", "sleep 600 & wait"], 3),
    ],
    ids=["search", "conform"],
)
def test_a_real_command_leaves_no_child(words, children, command, tmp_path):
    with command(tmp_path, "", *words) as process:
        pids = descendants(process, children)
        process.terminate()
        assert ending(process) == (143, "", "stopped: by a signal\n")
        eventually(lambda: not any(map(is_running, pids)))


def test_no_handler_raises_into_the_work_and_no_timer_runs(command, tmp_path):
    patch = """
    import signal, time
    def probe(*_, **__):
        signal.raise_signal(signal.SIGINT)
        Path("went on").write_text(str(signal.getitimer(signal.ITIMER_REAL)))
        time.sleep(600)
    refimpl.optimum = probe
    """
    with command(tmp_path, patch, "optimum", APPENDIX) as process:
        assert ending(process)[0] == 130
    assert (tmp_path / "went on").read_text() == "(0.0, 0.0)"


def test_notes_results_and_errors_come_through(command, tmp_path):
    table = "job,size,prob,reward,colour\né,1,1,3,red\n"
    with command(tmp_path, "", "optimum", "-", "--json", "--budget", 1) as process:
        status, out, err = ending(process, table)
    assert (status, json.loads(out)["optimum"]) == (0, "3")
    assert err == "note: these columns are not used: 'colour'\n"
    with command(tmp_path, "", "optimum", "-", "--json") as process:
        status, out, err = ending(process, table)
    assert (status, out, "--budget" in err) == (2, "", True)


def test_a_bug_shows_its_traceback(command, tmp_path):
    with command(
        tmp_path, "refimpl.optimum = lambda *_, **__: 1 / 0", "optimum", APPENDIX
    ) as process:
        status, _, err = ending(process)
    assert (status, "ZeroDivisionError" in err) == (1, True)


def test_only_linux_forks(command, tmp_path):
    patch = "os.register_at_fork(after_in_child=Path('forked').touch)"
    with command(tmp_path, patch, "optimum", APPENDIX) as process:
        assert ending(process)[0] == 0
    assert (tmp_path / "forked").exists() != command.afresh


def test_a_signal_while_the_worker_starts(command, tmp_path):
    patch = f"""
    {AFRESH}
    if sys.argv[0] == "-c":
        os.killpg(0, {signal.SIGINT})
    refimpl.optimum = stuck
    """
    with command(tmp_path, patch, "optimum", APPENDIX) as process:
        assert ending(process) == (130, "", "stopped: by a signal\n")


@pytest.mark.parametrize("option", ["--time-limit", "--max-memory"])
def test_a_limit_of_zero_is_bad_input_however_slow_the_worker(option, command, tmp_path):
    patch = "import refimpl.cli.worker; refimpl.cli.worker.perform = stuck"
    with command(tmp_path, patch, "optimum", APPENDIX, option, 0) as process:
        status, _, err = ending(process)
    assert (status, "must be a positive number" in err) == (2, True)


def test_a_worker_of_the_pool_that_is_killed(command, tmp_path):
    patch = """
    import refimpl.searches.rounds
    def killed(_):
        os.kill(os.getpid(), 9)
    refimpl.searches.rounds.climb = killed
    """
    with command(tmp_path, patch, "search", "--count", 1, "--workers", 2) as process:
        line = "error: a worker process was killed; if memory ran out, lower --workers\n"
        assert ending(process) == (3, "", line)
