"""Signals and limits stop a real command, whatever it is doing, and leave nothing behind.

Work that is stuck here would never end by itself, so no test needs a clock to pass.
"""

import json
import os
import signal
import subprocess
import sys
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
from refimpl.cli import main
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


@contextmanager
def command(folder, patch, *words):
    """The command, with a part of the package replaced."""
    script = f"{PRELUDE}\n{dedent(patch)}\nsys.exit(main())"
    with started([sys.executable, "-c", script, *words], folder) as process:
        yield process


@contextmanager
def started(words, folder):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "cwd": folder}
    environment = os.environ | {"TMPDIR": str(folder)}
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


def ending(process):
    out, err = process.communicate(timeout=60)
    return process.returncode, out, err


def worker(folder):
    eventually(lambda: (folder / "stuck").exists() and (folder / "stuck").read_text())
    return int((folder / "stuck").read_text())


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
@pytest.mark.parametrize("target", ["command", "group", "worker"])
def test_a_signal_stops_native_code(number, target, tmp_path):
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
def test_a_limit_stops_native_code(patch, option, value, tmp_path):
    with command(tmp_path, patch, "bound", APPENDIX, option, value) as process:
        status, out, err = ending(process)
    assert (status, out) == (3, "")
    assert err.endswith(f"; raise {option}\n")


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_solve_shows_its_first_results_while_it_works_and_keeps_them(flags, tmp_path):
    patch = "refimpl.solution.parts.paper_policy = stuck"
    with command(tmp_path, patch, "solve", APPENDIX, *flags) as process:
        worker(tmp_path)
        if not flags:
            assert process.stdout.readline().startswith("optimum  ")
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
        rest = process.stdout.read()
    assert json.loads(rest)["lp_bound"] == "13" if flags else rest.startswith("LP bound  ")


def test_a_stop_in_the_middle_of_a_write_leaves_the_old_file(tmp_path):
    (tmp_path / "c.json").write_text("old")
    with command(tmp_path, "os.fsync = stuck", "bound", APPENDIX, "--certificate", "c.json") as p:
        worker(tmp_path)
        assert len(os.listdir(tmp_path)) == 3
        p.terminate()
        assert ending(p)[0] == 143
    assert sorted(os.listdir(tmp_path)) == ["c.json", "stuck"]
    assert (tmp_path / "c.json").read_text() == "old"


def test_a_worker_that_is_killed_is_cleared_up_after(tmp_path):
    with command(tmp_path, WITH_CHILDREN, "bound", APPENDIX) as process:
        pid, pids = worker(tmp_path), descendants(process, 3)
        os.kill(pid, signal.SIGKILL)
        status, _, err = ending(process)
        eventually(lambda: not any(map(is_running, pids)))
    assert (status, os.listdir(tmp_path)) == (137, ["stuck"])
    assert "ended by signal 9" in err


def test_a_command_that_is_killed_takes_its_worker_along(tmp_path):
    with command(tmp_path, "refimpl.bound = stuck", "bound", APPENDIX) as process:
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
def test_a_real_command_leaves_no_child(words, children, tmp_path):
    with started([*REFIMPL, *words], tmp_path) as process:
        pids = descendants(process, children)
        process.terminate()
        assert ending(process) == (143, "", "stopped: by a signal\n")
        eventually(lambda: not any(map(is_running, pids)))


def test_no_handler_raises_into_the_work_and_no_timer_runs(tmp_path):
    patch = """
    import signal, time
    def probe(*_):
        signal.raise_signal(signal.SIGINT)
        Path("went on").write_text(str(signal.getitimer(signal.ITIMER_REAL)))
        time.sleep(600)
    refimpl.optimum = probe
    """
    with command(tmp_path, patch, "optimum", APPENDIX) as process:
        assert ending(process)[0] == 130
    assert (tmp_path / "went on").read_text() == "(0.0, 0.0)"


def test_notes_results_and_errors_come_through(tmp_path):
    table = "job,size,prob,reward,colour\né,1,1,3,red\n"
    words = [*REFIMPL, "optimum", "-", "--json"]
    done = subprocess.run([*words, "--budget", "1"], input=table, capture_output=True, text=True)
    assert (done.returncode, json.loads(done.stdout)["optimum"]) == (0, "3")
    assert done.stderr == "note: these columns are not used: 'colour'\n"
    done = subprocess.run(words, input=table, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "")
    assert "--budget" in done.stderr


def test_a_bug_shows_its_traceback(tmp_path):
    with command(tmp_path, "refimpl.optimum = lambda _: 1 / 0", "optimum", APPENDIX) as process:
        status, _, err = ending(process)
    assert (status, "ZeroDivisionError" in err) == (1, True)
