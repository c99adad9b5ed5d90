"""A SCIP process in exact mode, which is started once and then solves one LP after another.

SCIP 10.0 and 10.1 can give wrong points even in exact mode, so both routes change two defaults:

- ``exact/safedbmethod`` is ``e``, so that every dual bound comes from an exact LP. Otherwise SCIP
  can stop at a point whose value is 10^-30 short of the optimum.
- Presolving is turned off. With it and the default dual bounds, SCIP can round the point to
  doubles. The first setting alone has cured every case seen, so this one is a precaution.
"""

import atexit
import json
import os
import subprocess
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from refimpl.errors import CheckFailedError, MissingToolError
from refimpl.limits import checkpoint
from refimpl.lp import scip_worker
from refimpl.running.children import child
from refimpl.running.leftovers import scratch_folder

SETTINGS = ("exact enable TRUE", "exact safedbmethod e", "presolving emphasis off")
"""What the ``scip`` program is told to set. ``scip_worker`` sets the same through PySCIPOpt."""

POLL_SECONDS = 0.002
"""The pause between looks for an answer. SCIP solves a small LP in about ten milliseconds."""

LOG_CHARACTERS = 400
"""How much of the end of SCIP's output an error quotes."""

_QUIET_MPI = {"OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self", "OMPI_MCA_ess_singleton_isolated": "1"}
"""Debian's SCIP starts Open MPI, which would otherwise probe the network and start a daemon."""


class BrokenImportError(MissingToolError):
    """PySCIPOpt is installed, but importing it raises an error."""


class ScipProgram(NamedTuple):
    """A ``scip`` program, or a Python that should have PySCIPOpt."""

    program: str
    is_python: bool

    def __str__(self) -> str:
        return f"PySCIPOpt in {self.program}" if self.is_python else f"the program {self.program}"

    def command(self) -> list[str]:
        """The command that starts it. It then reads requests from its standard input."""
        worker = ["-P", "-u", scip_worker.__file__]
        return [self.program, *worker] if self.is_python else [self.program]

    def request(self, folder: Path, solving: bool) -> str:
        """The lines that have it solve the folder's ``in.lp``, or only turn on exact mode.

        Each request ends by creating the file ``done``. The ``scip`` program has no command that
        only creates a file, so it saves its settings under that name.
        """
        if self.is_python:
            return json.dumps(str(folder)) + "\n"
        problem, solution, done = (_quoted(folder / name) for name in ("in.lp", "out.sol", "done"))
        if solving:
            steps = [f"read {problem}", "optimize", f"write solution {solution}", "free"]
        else:
            steps = [f"set {setting}" for setting in SETTINGS]
        return "\n".join([*steps, f"set diffsave {done}", ""])


class ScipProcess:
    """A running SCIP. Starting one raises ``MissingToolError`` unless it has exact mode.

    It keeps no named file between requests, so nothing is left behind if its owner is killed.
    """

    def __init__(self, route: ScipProgram) -> None:
        self.route = route
        # It starts in an empty folder, since SCIP would read a scip.set in the current one.
        with ExitStack() as resources, scratch_folder() as folder:
            # The log stays open after the folder is removed.
            self._log = resources.enter_context((folder / "log").open("ab", buffering=0))
            self._log_reader = resources.enter_context((folder / "log").open("rb", buffering=0))
            streams = {"stdin": subprocess.PIPE, "stdout": self._log, "stderr": self._log}
            environment = os.environ | _QUIET_MPI
            self._process = resources.enter_context(
                child(route.command(), cwd=folder, env=environment, bufsize=0, **streams)
            )
            assert self._process.stdin is not None
            self._requests = resources.enter_context(self._process.stdin)
            self._require_exact_mode(answered=self._ask(folder, solving=False))
            self._resources = resources.pop_all()

    @property
    def is_running(self) -> bool:
        """Whether the process is still there."""
        return self._process.poll() is None

    def solve(self, lp_text: str) -> str:
        """The text of SCIP's solution file, for a program in the LP format."""
        self._log.truncate(0)
        with scratch_folder() as folder:
            (folder / "in.lp").write_text(lp_text, encoding="ascii")
            answered = self._ask(folder, solving=True)
            solution = folder / "out.sol"
            text = solution.read_text("ascii", "replace") if solution.exists() else ""
        if not answered or "objective value" not in text:
            ending = "" if answered else f" (exit status {self._process.returncode})"
            said = self._printed()[-LOG_CHARACTERS:].strip()
            raise CheckFailedError(f"SCIP gave no solution{ending}: {said}")
        return text

    def close(self) -> None:
        """Kill the process, with any that it started."""
        self._resources.close()

    def _ask(self, folder: Path, solving: bool) -> bool:
        """Send a request, and wait within the limits. False if the process ends with no answer."""
        with suppress(OSError):  # the pipe is broken if the process has ended
            self._requests.write(os.fsencode(self.route.request(folder, solving)))
        done = folder / "done"
        while self.is_running and not done.exists():
            checkpoint("waiting for SCIP")
            time.sleep(POLL_SECONDS)
        return done.exists()

    def _printed(self) -> str:
        """What the process has printed since it started, or since it was given the last LP."""
        self._log_reader.seek(0)
        return self._log_reader.read().decode("utf-8", "replace")

    def _require_exact_mode(self, answered: bool) -> None:
        printed, status = self._printed(), self._process.returncode
        if answered and (self.route.is_python or "exact/enable = TRUE" in printed):
            return
        last_line = printed.strip().rpartition("\n")[2]
        if answered or status == scip_worker.NO_EXACT_MODE:
            raise MissingToolError(f"{self.route} has no exact mode")
        if status == scip_worker.NOT_INSTALLED:
            raise MissingToolError(f"{self.route} is not installed")
        if status == scip_worker.IMPORT_FAILED:
            raise BrokenImportError(f"{self.route} cannot be imported ({last_line})")
        ending = ": ".join(filter(None, [f"exit status {status}", last_line]))
        raise MissingToolError(f"{self.route} did not start ({ending})")


_idle: dict[tuple[int, ScipProgram], list[ScipProcess]] = {}
"""The processes that await a request, by their owner's process id and their route.

A thread takes one out while it uses it, and a fork has another id, so none is ever shared.
"""


@contextmanager
def running_scip(route: ScipProgram) -> Iterator[ScipProcess]:
    """An idle process, or else a new one. It is kept for later, unless the block raises."""
    idle = _idle.setdefault((os.getpid(), route), [])
    process = _take_running(idle) or ScipProcess(route)
    try:
        yield process
    except BaseException:
        process.close()
        raise
    idle.append(process)


def _take_running(idle: list[ScipProcess]) -> ScipProcess | None:
    with suppress(IndexError):
        while not (process := idle.pop()).is_running:
            process.close()
        return process
    return None


@atexit.register
def stop_idle_processes() -> None:
    """End this process's idle SCIPs. If it is killed instead, they end when their input does."""
    for (owner, _), idle in list(_idle.items()):
        while owner == os.getpid() and idle:
            idle.pop().close()


def _quoted(path: Path) -> str:
    """A path as one word of SCIP's shell."""
    escaped = path.as_posix().replace("\\", "\\\\").replace('"', '\\"')
    return f'"{escaped}"'
