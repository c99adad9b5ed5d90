"""Stop a command on time, whatever it is doing.

Python cannot interrupt a solver's native code, and an exception raised from a signal handler can
strike anywhere. So the work runs in a second process, while this one only watches the clock, the
memory and the signals. To stop the work it first asks, which the worker notices at its next
checkpoint. A moment later it kills the worker with all that it started, and clears up after it.
"""

import json
import os
import select
import signal
import threading
import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from refimpl.cli.console import Console
from refimpl.cli.work import Ending, perform
from refimpl.cli.worker import start
from refimpl.errors import InputError, LimitError
from refimpl.limits import Limits, current, limited
from refimpl.running import leftovers
from refimpl.running.children import kill_descendants
from refimpl.text.messages import spelling

_TICK, _GRACE = 0.05, 0.3


def can_supervise() -> bool:
    """Not on Windows; nor in a program that has started threads, where a fork is not safe."""
    return os.name == "posix" and threading.active_count() == 1


def supervised(args: Namespace, words: list[str], console: Console) -> Ending:
    """Run the command that ``words`` spell in a process of its own; or failing that, in this."""
    if not can_supervise():
        return perform(args, console)
    try:
        with limited(memory_mb=args.max_memory, seconds=args.time_limit):
            limits = current()
    except InputError as error:
        return Ending(error.exit_status, error=str(error))
    stops = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
    signals = [number for number in stops if signal.getsignal(number) != signal.SIG_IGN]
    with _signals_as_bytes(signals) as (alarms, bell):
        pid, events = start(args, words, bell, signals)
        watch = _Watch(pid, console, limits, signals)
        try:
            watch.follow(events, alarms)
        finally:
            watch.finish(events)
    return watch.result()


class _Watch:
    """``ending`` is what the worker reported, and ``stop`` is why it was told to stop."""

    def __init__(
        self, pid: int, console: Console, limits: Limits, signals: list[signal.Signals]
    ) -> None:
        self.pid, self.console, self.limits, self.signals = pid, console, limits, signals
        self.ending: Ending | None = None
        self.stop: Ending | None = None
        self.kill_at = float("inf")
        self.leftovers: set[leftovers.Leftover] = set()
        self.unread, self.closed, self.exit_code = bytearray(), False, 0

    def follow(self, events: int, alarms: int) -> None:
        """Pass on what the worker says, until it has gone or its time is up."""
        while not self.closed and time.monotonic() < self.kill_at:
            ready, _, _ = select.select([events, alarms], [], [], _TICK)
            for number in os.read(alarms, 64) if alarms in ready else ():
                if number in self.signals:
                    self._ask_to_stop(Ending(128 + number))
            if events in ready:
                self._read(events)
            if not (self.closed or self.ending):
                with spelling(command_line=True):
                    if cause := self.limits.passed(self.pid):
                        self._ask_to_stop(Ending(LimitError.exit_status, error=cause))

    def finish(self, events: int) -> None:
        """Leave no process and no temporary file."""
        if not self.closed:
            os.kill(self.pid, signal.SIGSTOP)  # so that it starts nothing more
            kill_descendants(self.pid)
            os.kill(self.pid, signal.SIGKILL)
        with suppress(ChildProcessError):  # there is no status if SIGCHLD is ignored
            self.exit_code = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
        while not self.closed and select.select([events], [], [], 0)[0]:
            self._read(events)
        os.close(events)
        for leftover in sorted(self.leftovers, key=lambda each: isinstance(each, str)):
            leftovers.remove(leftover)

    def result(self) -> Ending:
        """A signal always wins. A limit does not take away work that came to its own end."""
        interrupted = self.ending is None or self.ending == Ending(128 + signal.SIGINT)
        if self.stop and (interrupted or self.stop.error is None):
            return self.stop
        killed = f"the work was ended by signal {-self.exit_code}; did memory run out?"
        return self.ending or Ending(128 - self.exit_code, error=killed)

    def _ask_to_stop(self, ending: Ending) -> None:
        if self.stop is None:
            self.stop, self.kill_at = ending, time.monotonic() + _GRACE
            for number in self.signals[:1]:
                os.kill(self.pid, number)

    def _read(self, events: int) -> None:
        chunk = os.read(events, 1 << 20)
        self.closed = not chunk
        self.unread += chunk
        if b"\n" in chunk:
            *lines, self.unread = self.unread.split(b"\n")
            for line in lines:
                self._take(*json.loads(line))

    def _take(self, kind: str, *news: Any) -> None:
        if kind == "end":
            self.ending = Ending(*news)
        elif kind == "leftover":
            leftover, present = news
            (self.leftovers.add if present else self.leftovers.discard)(leftover)
        elif kind == "found":
            self.console.found(*news)
        elif kind == "say":
            self.console.say(*news)
        elif kind == "quote":
            self.console.quote(*news)
        else:
            self.console.progress(*news)


@contextmanager
def _signals_as_bytes(signals: list[signal.Signals]) -> Iterator[tuple[int, int]]:
    """A pipe that gets the number of each signal. The worker shares it, even from native code."""
    with ExitStack() as stack:
        alarms, bell = os.pipe()
        stack.callback(os.close, alarms)
        stack.callback(os.close, bell)
        os.set_blocking(bell, False)
        stack.callback(signal.set_wakeup_fd, signal.set_wakeup_fd(bell))
        for number in signals:
            stack.callback(signal.signal, number, signal.signal(number, lambda *_: None))
        yield alarms, bell
