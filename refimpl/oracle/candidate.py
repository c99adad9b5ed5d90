"""What is under test: a program that speaks JSON Lines and is always ended, or a function."""

import json
import queue
import re
import subprocess
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from fractions import Fraction
from functools import partial
from traceback import format_exc
from typing import IO, Any, Protocol, cast

from checks import MalformedError, TooLargeError
from checks.certificates import strict_json
from checks.numerals import brief, exact_text
from refimpl.errors import SizeLimitError
from refimpl.limits import checkpoint
from refimpl.oracle.interruption import OutOfTime, within
from refimpl.running.children import child
from refimpl.text.messages import option

MAX_LINE = 16 * 2**20
_STDERR_KEPT = 2000

NOT_FINITE = re.compile(r"[-+]?\b(nan|inf|infinity)\b", re.IGNORECASE)
NAN_CAUSES = "NaN and infinity come from 0/0, an overflow, or a maximum over nothing"


_EXHAUSTED = {
    "stack": re.compile(
        rb"RecursionError|StackOverflow|stack overflow|stack level too deep|call stack size|"
        rb"overflowed its stack"
    ),
    "memory": re.compile(rb"MemoryError|OutOfMemory|out of memory|bad_alloc|memory allocation of"),
}
"""What the runtimes of common languages print when they run out of each of these."""


class BrokenCandidateError(Exception):
    """The candidate broke the protocol. ``verdict`` is crashed, hung, slow, flooded or nonsense.

    ``exhausted`` names what it is known to have run out of, such as time, stack or memory.
    """

    def __init__(self, verdict: str, reason: str, stderr: str = "", exhausted: str = "") -> None:
        super().__init__(reason)
        self.verdict, self.stderr, self.exhausted = verdict, stderr, exhausted


class Candidate(Protocol):
    """Something that answers requests. ``seconds_taken`` is the time of its last answer."""

    seconds_taken: float

    def ask(self, request: Mapping[str, Any], seconds: float | None = None) -> dict[str, Any]:
        """The reply, which has a ``value`` or is ``unsupported``, within ``seconds`` if given."""


class Function:
    """It gets a request as a program would read it, and returns the value; or ``None``, to pass."""

    def __init__(self, function: Callable[[dict[str, Any]], object]) -> None:
        self.function, self.seconds_taken = function, 0.0

    def ask(self, request: Mapping[str, Any], seconds: float | None = None) -> dict[str, Any]:
        """An exception is a crash. With no ``seconds``, the function may take any time."""
        call, began = partial(self.function, json.loads(json.dumps(request))), time.monotonic()
        try:
            value = within(seconds, call) if seconds else call()
        except OutOfTime:
            raise BrokenCandidateError("slow", f"it took over {seconds:g} s", "", "time") from None
        except Exception as error:
            reason = f"it raised {error!r}"
            lacking = "states" if isinstance(error, SizeLimitError) else _exhausted(reason.encode())
            raise BrokenCandidateError("crashed", reason, format_exc(), lacking) from error
        self.seconds_taken = time.monotonic() - began
        return {"unsupported": True} if value is None else {"value": _as_read(value)}


def _exhausted(complaint: bytes) -> str:
    return next((name for name, words in _EXHAUSTED.items() if words.search(complaint)), "")


def _as_read(value: object) -> object:
    """As ``strict_json`` gives it, with each number as its text."""
    if isinstance(value, Mapping):
        return {key: _as_read(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_as_read, value))
    if isinstance(value, Fraction):
        return exact_text(value)
    return value if value is None or isinstance(value, str | bool) else strict_json.Numeral(value)


class Executable:
    """A program. One that has answered before and then runs out of time is slow, and not hung.

    After a failure it is started afresh. Its first answer always has the whole ``timeout``, and
    counts as taking no time, since that includes its start-up.
    """

    def __init__(self, command: Sequence[str], timeout: float, stack: ExitStack) -> None:
        self._start, self._stack = partial(_running, command), stack
        self._process: _Process | None = stack.enter_context(self._start())
        self.timeout, self.replies, self.seconds_taken = timeout, 0, 0.0

    def ask(self, request: Mapping[str, Any], seconds: float | None = None) -> dict[str, Any]:
        """Send one request."""
        self._process = process = self._process or self._stack.enter_context(self._start())
        is_warm, began = process.asked > 0, time.monotonic()
        allowed = seconds if seconds and is_warm else self.timeout
        try:
            reply = process.ask(request, allowed)
        except BrokenCandidateError as error:
            error.stderr = process.stderr.decode("utf-8", "replace")
            self._process = None
            self._stack.close()
            if error.verdict != "hung" or not self.replies:
                raise
            reason = f"it took over {allowed:g} s, after {self.replies:,} answers in time"
            raise BrokenCandidateError("slow", reason, error.stderr, "time") from None
        self.replies += 1
        self.seconds_taken = time.monotonic() - began if is_warm else 0.0
        return reply


@contextmanager
def _running(command: Sequence[str]) -> Iterator["_Process"]:
    """Start a candidate. At the end its input is closed, and it has a moment to leave by itself."""
    pipe = subprocess.PIPE
    with child(command, stdin=pipe, stdout=pipe, stderr=pipe) as process:
        candidate = _Process(process)
        try:
            yield candidate
        finally:
            candidate.close()


class _Process:
    """A thread serves each pipe, so that no behaviour of the program can block us."""

    def __init__(self, process: "subprocess.Popen[bytes]") -> None:
        self.process, self.asked = process, 0
        self.stderr, self.exhausted = b"", ""
        self._requests: queue.Queue[bytes | None] = queue.Queue()
        self._lines: queue.Queue[bytes] = queue.Queue()
        self._complaints = threading.Thread(target=self._read_stderr, daemon=True)
        self._complaints.start()
        threading.Thread(target=self._serve, daemon=True).start()

    def ask(self, request: Mapping[str, Any], timeout: float) -> dict[str, Any]:
        """Send one request, and return the reply, which has a ``value`` or is ``unsupported``."""
        self.asked += 1
        self._requests.put(json.dumps({"id": self.asked, **request}).encode() + b"\n")
        line = self._next_line(timeout)
        text = line.decode("utf-8", "replace").strip().removeprefix("\ufeff")
        try:
            reply = strict_json.loads(text)
        except (MalformedError, TooLargeError):
            reply = None
        if reply is None and text.startswith("{") and (word := NOT_FINITE.search(text)):
            cause = f"and {word[0]} is not a number in JSON: {NAN_CAUSES}"
        elif not isinstance(reply, dict):
            cause = "which is not a JSON object; send any other output to standard error"
        elif reply.get("id") != str(self.asked):
            cause = f"but the id asked for was {self.asked}"
        elif "value" not in reply and reply.get("unsupported") is not True:
            cause = 'which has neither "value" nor "unsupported": true'
        else:
            return reply
        raise BrokenCandidateError("nonsense", f"it printed {brief(text)!r}, {cause}")

    def close(self) -> None:
        """Close the program's input, and give it a moment."""
        self._requests.put(None)
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(0.5)

    def _next_line(self, timeout: float) -> bytes:
        deadline = time.monotonic() + timeout
        while True:
            checkpoint()
            with suppress(queue.Empty):
                line = self._lines.get(timeout=0.05)
                break
            if time.monotonic() > deadline:
                if self.process.poll() is not None:
                    raise self._crash()
                hint = f"is its output flushed after each line? {option('timeout')} allows more"
                raise BrokenCandidateError("hung", f"no answer came in {timeout:g} s; {hint}")
        if not line:
            raise self._crash()
        if len(line) > MAX_LINE:
            raise BrokenCandidateError(
                "flooded", f"it printed over {MAX_LINE >> 20} MiB in one answer"
            )
        return line

    def _crash(self) -> BrokenCandidateError:
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(1)
        self._complaints.join(0.5)
        status = self.process.poll()
        if status is None:
            how = "closed its output"
        else:
            how = (
                f"was killed by signal {-status}" if status < 0 else f"exited with status {status}"
            )
        return BrokenCandidateError("crashed", f"it {how} without an answer", "", self.exhausted)

    def _serve(self) -> None:
        """Write a request, then read one line that is not blank. More than that is left unread."""
        stdin, stdout = cast(IO[bytes], self.process.stdin), cast(IO[bytes], self.process.stdout)
        with suppress(OSError, ValueError), stdout, stdin:
            while (request := self._requests.get()) is not None:
                with suppress(OSError):
                    stdin.write(request)
                    stdin.flush()
                line = bytearray()
                while len(line) <= MAX_LINE and (part := stdout.readline(MAX_LINE + 1)):
                    line += part
                    if part.strip():
                        break
                self._lines.put(bytes(line) if line.strip() or len(line) > MAX_LINE else b"")

    def _read_stderr(self) -> None:
        with suppress(OSError, ValueError), cast(Any, self.process.stderr) as stream:
            while part := stream.read1(65536):
                self.exhausted = self.exhausted or _exhausted(self.stderr + part)
                self.stderr = (self.stderr + part)[-_STDERR_KEPT:]
