"""The process that does a command's work, and reports to its supervisor in lines of JSON."""

import json
import os
import signal
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from refimpl import limits
from refimpl.cli import streams
from refimpl.cli.parser import build_parser
from refimpl.cli.work import Ending, perform
from refimpl.running import leftovers
from refimpl.running.children import end_with, kill_descendants

ON_LINUX = sys.platform == "linux"
_PR_SET_PDEATHSIG = 1
_AFRESH = (
    "import json, sys; sys.path[:], *given = json.loads(sys.argv[1]); "
    "from refimpl.cli.worker import resume; resume(sys.argv[2:], *given)"
)


class _Reporter:
    def __init__(self, pipe: int) -> None:
        self.pipe = open(pipe, "w", encoding="ascii")  # noqa: SIM115 (open until the process ends)

    def send(self, *event: object) -> None:
        print(json.dumps(event), file=self.pipe, flush=True)

    def say(self, kind: str, message: str) -> None:
        self.send("say", kind, message)

    def quote(self, lines: str) -> None:
        self.send("quote", lines)

    def progress(self, text: str) -> None:
        self.send("progress", text)

    def found(self, output: str, growing: bool) -> None:
        self.send("found", output, growing)


def start(args: Namespace, words: list[str], bell: int, signals: Sequence[int]) -> tuple[int, int]:
    """Start a worker that writes its signals to ``bell``. Returns its number and its reports' pipe.

    A fork is quickest, but on macOS the system's own libraries may crash after one. So except on
    Linux the worker is a fresh interpreter, which gets no signal until it is ready for one.
    """
    (events, pipe), supervisor = os.pipe(), os.getpid()
    sys.stderr.flush()
    if not ON_LINUX:
        from subprocess import _args_from_interpreter_flags as flags  # type: ignore[attr-defined]

        given = json.dumps([list(map(str, sys.path)), pipe, bell, supervisor, signals])
        command = [sys.executable, *flags(), "-P", "-c", _AFRESH, given, *words]
        for shared in (pipe, bell):
            os.set_inheritable(shared, True)
        pid = os.posix_spawn(sys.executable, command, os.environ, setsigmask=signals)
    elif (pid := os.fork()) == 0:
        os.close(events)
        _work(args, pipe, supervisor, signals)
    os.close(pipe)
    return pid, events


def resume(words: list[str], pipe: int, bell: int, supervisor: int, signals: list[int]) -> NoReturn:
    """Bring a fresh interpreter to where a forked one would be, and go on from there."""
    streams.prepare()
    for shared in (pipe, bell):
        os.set_inheritable(shared, False)
    signal.set_wakeup_fd(bell)
    _work(build_parser(words[:1]).parse_args(words), pipe, supervisor, signals)


def _work(args: Namespace, pipe: int, supervisor: int, signals: Sequence[int]) -> NoReturn:
    """Run the command in this new process, and end it.

    A signal only sets a flag, which the next checkpoint reads. No handler ever raises.
    """
    try:
        _die_with(supervisor)
        for number in signals:
            signal.signal(number, lambda *_: limits.interrupt())
        signal.pthread_sigmask(signal.SIG_UNBLOCK, signals)
        reporter = _Reporter(pipe)
        leftovers.keeper.set(lambda *news: reporter.send("leftover", *news))
        reporter.send("end", *_ending(args, reporter))
        with suppress(ChildProcessError):  # which says that there is no child
            os.waitpid(-1, os.WNOHANG)
            kill_descendants(os.getpid())
    finally:
        os._exit(0)


def _ending(args: Namespace, reporter: _Reporter) -> Ending:
    try:
        return perform(args, reporter)
    except KeyboardInterrupt:
        return Ending(128 + signal.SIGINT)
    except BaseException:
        import traceback

        traceback.print_exc()
        sys.stderr.flush()
        return Ending(1, error="this is a bug in refimpl")


def _die_with(supervisor: int) -> None:
    """End if the supervisor is killed. Only Linux can see to that in the middle of native code."""
    if ON_LINUX:
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
    else:
        end_with(supervisor)
    if os.getppid() != supervisor:
        os._exit(1)
