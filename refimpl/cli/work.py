"""Run one command under its limits. It prints nothing: what it has to say goes to a listener."""

import io
import json
import sys
import time
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout
from typing import Any, NamedTuple, Protocol

from refimpl.errors import InputError, InputWarning, LimitError, RefimplError
from refimpl.limits import limited
from refimpl.numbers import whole_fractions
from refimpl.running.users_code import report_of
from refimpl.text.messages import spelling

_QUIET_START, _PROGRESS_EVERY = 1.0, 0.2
_PRINT_A_FILE = ("export", "schema", "vectors")


class Listener(Protocol):
    """Takes a command's notes, its progress and its first results."""

    def say(self, kind: str, message: str) -> None:
        """A note or an error."""

    def quote(self, lines: str) -> None:
        """A user's traceback, which keeps its lines."""

    def progress(self, text: str) -> None:
        """The latest news."""

    def found(self, output: str, growing: bool) -> None:
        """The result so far. If it is ``growing``, the next will begin with it."""


class Ending(NamedTuple):
    """An exit status, with the text for standard output or else the cause of failure."""

    status: int
    output: str | None = None
    error: str | None = None
    is_file: bool = False


def perform(args: Namespace, listener: Listener) -> Ending:
    """Limits are looked at wherever the work calls ``checkpoint``, and nowhere else."""
    limits = {"states": args.max_states, "nodes": args.max_nodes, "memory_mb": args.max_memory}
    progress = _now_and_then(listener.progress) if sys.stderr.isatty() else None
    token, piped = whole_fractions.set(args.fractions), io.StringIO()
    try:
        with (
            warnings.catch_warnings(action="always", category=InputWarning),
            spelling(command_line=True),
            limited(**limits, seconds=args.time_limit, progress=progress),
        ):
            warnings.showwarning = lambda message, *_, **__: listener.say("note", str(message))
            for output, alone in _outputs(args, piped):
                text = json.dumps(output.data) if args.json else output.text.removesuffix("\n")
                if not alone:
                    piping = vars(args).get("certificate") == "-"
                    listener.found(text, not (args.json or output.held or piping))
    except (Exception, SystemExit) as error:
        if (ending := _failed(error, listener)) is None:
            raise
        return ending
    finally:
        whole_fractions.reset(token)
    if file := piped.getvalue():  # a file was written to "-", so the result must step aside
        for line in filter(None, text.splitlines()):
            listener.say("result", line)
    is_file = bool(file) or (args.run.__name__ in _PRINT_A_FILE and not vars(args).get("out"))
    return Ending(output.status, file.removesuffix("\n") or text, is_file=is_file)


def _failed(error: BaseException, listener: Listener) -> Ending | None:
    """How a command ends on an error; or ``None``, if the error is a bug of ours."""
    if report := report_of(error):
        listener.quote(report)
        status = error.exit_status if isinstance(error, RefimplError) else InputError.exit_status
        return Ending(status, error="that came from running the code that you gave")
    if isinstance(error, RefimplError):
        return Ending(error.exit_status, error=str(error))
    if isinstance(error, MemoryError):
        cause = "the machine ran out of memory; --max-memory stops sooner"
        return Ending(LimitError.exit_status, error=cause)
    return Ending(2, error=str(error)) if isinstance(error, OSError) else None


def _outputs(args: Namespace, piped: io.StringIO) -> Iterator[tuple[Any, bool]]:
    """Each of a command's outputs, and whether it is the only one. What it prints is ``piped``."""
    with redirect_stdout(piped):
        outputs = args.run(args)
    if not isinstance(outputs, Iterator):
        yield outputs, True
        return
    while True:
        with redirect_stdout(piped):
            output = next(outputs, None)
        if output is None:
            return
        yield output, False


def _now_and_then(show: Callable[[str], None]) -> Callable[[str], None]:
    """Quick commands show no progress at all."""
    began = time.monotonic()
    due = began + _QUIET_START

    def report(text: str) -> None:
        nonlocal due
        if (now := time.monotonic()) >= due:
            due = now + _PROGRESS_EVERY
            show(f"{now - began:4.0f} s  {text}")

    return report
