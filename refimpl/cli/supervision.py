"""The limits, the progress line and the signals of a running command."""

import argparse
import shutil
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from refimpl.display import printable
from refimpl.errors import LimitError
from refimpl.limits import checkpoint, limited
from refimpl.messages import spelling

_TICK = 0.1
_QUIET_START = 1.0


class TerminatedError(KeyboardInterrupt):
    """SIGTERM or SIGHUP, raised like Ctrl-C so that child processes are ended on the way out."""


class ProgressLine:
    """One line on a terminal, rewritten in place. Quick commands never show it."""

    def __init__(self) -> None:
        self.began = time.monotonic()
        self.next, self.width = self.began + _QUIET_START, 0

    def __call__(self, text: str) -> None:
        """Show the latest news, if it is time to."""
        if (now := time.monotonic()) >= self.next:
            self.next = now + 2 * _TICK
            line = f"{now - self.began:4.0f} s  {printable(text)}"
            self._write(line[: shutil.get_terminal_size().columns - 1])

    def clear(self) -> None:
        """Leave nothing behind."""
        if self.width:
            self._write("")

    def _write(self, line: str) -> None:
        print(line.ljust(self.width), end="\r", file=sys.stderr, flush=True)
        self.width = len(line)


@contextmanager
def supervised(args: argparse.Namespace) -> Iterator[None]:
    """Apply the limits. A timer also checks them within code that has no checkpoints of its own."""
    line = ProgressLine() if sys.stderr.isatty() else None
    reached: list[LimitError] = []

    def tick(*_: object) -> None:
        try:
            if sys.exception() is None:  # never interrupt the cleaning up after an error
                checkpoint()
        except LimitError as error:
            reached.append(error)
            raise

    def unraisable(event: Any, report: Callable[[Any], object] = sys.unraisablehook) -> None:
        if event.exc_value not in reached:  # a tick that struck a finalizer; the next will not
            report(event)

    def terminate(*_: object) -> None:
        raise TerminatedError

    with ExitStack() as stack:
        limits = {"states": args.max_states, "nodes": args.max_nodes, "memory_mb": args.max_memory}
        stack.enter_context(spelling(command_line=True))
        stack.enter_context(limited(**limits, seconds=args.time_limit, progress=line))
        if line:
            stack.callback(line.clear)
        if sys.platform != "win32" and threading.current_thread() is threading.main_thread():
            handlers: dict[signal.Signals, Callable[..., Any]] = {
                signal.SIGTERM: terminate,
                signal.SIGHUP: terminate,
                signal.SIGALRM: tick,
            }
            for number, handler in handlers.items():
                if signal.getsignal(number) != signal.SIG_IGN:
                    previous = signal.signal(number, handler)
                    stack.callback(signal.signal, number, previous)
            stack.callback(setattr, sys, "unraisablehook", sys.unraisablehook)
            sys.unraisablehook = unraisable
            stack.callback(signal.setitimer, signal.ITIMER_REAL, 0)
            signal.setitimer(signal.ITIMER_REAL, _TICK, _TICK)
        try:
            yield
        except Exception:
            if reached:  # it may have struck within a library, which made another error of it
                raise reached[0] from None
            raise
