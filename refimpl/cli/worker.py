"""The process that does a command's work, and reports to its supervisor in lines of JSON."""

import json
import os
import signal
import sys
from argparse import Namespace
from contextlib import suppress
from typing import NoReturn

from refimpl import limits
from refimpl.cli.work import Ending, perform
from refimpl.running import leftovers
from refimpl.running.children import kill_descendants

_PR_SET_PDEATHSIG = 1


class _Reporter:
    def __init__(self, pipe: int) -> None:
        self.pipe = open(pipe, "w", encoding="ascii")  # noqa: SIM115 (open until the process ends)

    def send(self, *event: object) -> None:
        print(json.dumps(event), file=self.pipe, flush=True)

    def say(self, kind: str, message: str) -> None:
        self.send("say", kind, message)

    def progress(self, text: str) -> None:
        self.send("progress", text)

    def found(self, output: str, growing: bool) -> None:
        self.send("found", output, growing)


def work(args: Namespace, pipe: int, supervisor: int, signals: list[signal.Signals]) -> NoReturn:
    """Run the command in this newly forked process, and end it.

    A signal only sets a flag, which the next checkpoint reads. No handler ever raises.
    """
    try:
        _die_with(supervisor)
        for number in signals:
            signal.signal(number, lambda *_: limits.interrupt())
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
    """On Linux, have the kernel kill this process if the supervisor is killed."""
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
    if os.getppid() != supervisor:
        os._exit(1)
