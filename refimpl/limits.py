"""Limits on work, and progress reports. Long loops call ``checkpoint``."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, replace

from checks import pacing
from checks.certificates.reading import MAX_NODES, PAIRS_OF_A_NODE
from refimpl.errors import InputError, LimitError, SizeLimitError
from refimpl.text.messages import option

__all__ = ["limited"]

ENUMERATED_STATES = 300_000
"""The default for work that visits joint states one at a time."""


@dataclass(frozen=True)
class Limits:
    """The limits in force. ``states`` of ``None`` leaves each kind of work its own default."""

    states: int | None = None
    nodes: int = MAX_NODES
    memory_mb: int | None = None
    deadline: float | None = None
    progress: Callable[[str], None] | None = None

    def passed(self, pid: int) -> str | None:
        """What to say if the time has run out, or the memory of the process ``pid``."""
        if self.deadline is not None and time.monotonic() > self.deadline:
            return f"the time limit was reached; raise {option('time_limit')}"
        if self.memory_mb is not None and resident_mb(pid) > self.memory_mb:
            return (
                f"more than {self.memory_mb:,} MB of memory is in use; raise {option('max_memory')}"
            )
        return None


_current: ContextVar[Limits | None] = ContextVar("limits", default=None)
_DEFAULT = Limits()
_interrupted = False
_next_look = 0.0
_SECONDS_BETWEEN_LOOKS = 0.005


def current() -> Limits:
    """The limits of the innermost ``limited`` block."""
    return _current.get() or _DEFAULT


@contextmanager
def limited(
    *,
    states: int | None = None,
    nodes: int | None = None,
    memory_mb: int | None = None,
    seconds: float | None = None,
    progress: Callable[[str], None] | None = None,
) -> Iterator[None]:
    """Within this block, work that passes a limit raises ``LimitError``.

    ``states`` counts joint states, and ``nodes`` the nodes of the layered graph. ``progress`` is
    called with a line of text as work goes on. What is left out stays as it was.
    """
    given = {"states": states, "nodes": nodes, "memory": memory_mb, "time": seconds}
    for name, limit in given.items():
        if limit is not None and not (isinstance(limit, int | float) and limit > 0):
            raise InputError(f"the limit on {name} must be a positive number, not {limit!r}")
    if progress and not callable(progress):
        raise InputError(f"progress: must be a function of a line of text, not {progress!r}")
    outer = current()
    deadlines = [d for d in (outer.deadline, seconds and time.monotonic() + seconds) if d]
    inner = replace(
        outer,
        states=states or outer.states,
        nodes=nodes or outer.nodes,
        memory_mb=memory_mb or outer.memory_mb,
        deadline=min(deadlines, default=None),
        progress=progress or outer.progress,
    )
    token = _current.set(inner)
    try:
        yield
    finally:
        _current.reset(token)


def modest(states: int) -> AbstractContextManager[None]:
    """A lower default on states, for work that can be left out. A limit that was set stays."""
    return limited(states=current().states or states)


def interrupt() -> None:
    """Have the next checkpoint in this process stop the work. It is safe in a signal handler."""
    global _interrupted
    _interrupted = True


def checkpoint(doing: str = "") -> None:
    """Report progress, and stop if that was asked for, or if time or memory has run out."""
    if _interrupted:
        raise KeyboardInterrupt
    limits = current()
    if doing and limits.progress:
        limits.progress(doing)
    if cause := limits.passed(os.getpid()):
        raise LimitError(cause)


def _now_and_then() -> None:
    """The checks pause at every step of every arm, and reading the memory costs more than that."""
    global _next_look
    if (now := time.monotonic()) >= _next_look:
        _next_look = now + _SECONDS_BETWEEN_LOOKS
        checkpoint()


pacing.watchers.append(_now_and_then)


def too_many_states(work: str, most: int, weighted: bool = False) -> SizeLimitError:
    """The error for ``work`` past its limit. If ``weighted``, a costly state counted as several."""
    amount = f"is more work than {most:,}" if weighted else f"has more than {most:,}"
    return SizeLimitError(f"{work} {amount} states; raise {option('max_states')}")


def allow_states(count: int, work: str, default: int = ENUMERATED_STATES) -> None:
    """Stop if ``work`` has come to more joint states than are allowed."""
    most = current().states or default
    if count > most:
        raise too_many_states(work, most)
    if count % 256 == 0:
        checkpoint(f"{work}: {count:,} states")


class Effort:
    """A running count of states for one piece of ``work``, whose numbers may grow very long."""

    def __init__(self, work: str) -> None:
        self.work, self.spent, self.weighted = work, 0, False
        self.charges = 0

    def charge(self, states: int, bits: int = 0) -> None:
        """Arithmetic is quadratic, so a number of k·2048 bits counts as k² more states."""
        self.spent += states * (1 + (bits // 2048) ** 2)
        self.weighted |= states > 1 or bits >= 2048
        if self.spent > (most := current().states or ENUMERATED_STATES):
            raise too_many_states(self.work, most, self.weighted)
        self.charges += 1
        if bits >= 2048 or self.charges % 256 == 0:
            checkpoint(f"{self.work}: {self.spent:,} states")


def most_nodes(budget: int) -> int:
    """The nodes that a graph may have, given the limit on pairs of a node and a time."""
    nodes = current().nodes
    return min(nodes, PAIRS_OF_A_NODE * nodes // max(budget, 1))


def allow_nodes(count: int, budget: int) -> None:
    """Stop if a graph has too many nodes, or too many pairs of a node and a time."""
    allow_pairs(count, "nodes", budget, "time steps")


def allow_pairs(count: int, things: str, width: int, others: str) -> None:
    """Stop if a table has too many rows, one for each of some ``things``, or too many cells."""
    if count <= most_nodes(width):
        return
    nodes = current().nodes
    needed = max(count, -(-count * width // PAIRS_OF_A_NODE))
    excess = f"there are at least {count:,} {things}, past the limit of {nodes:,}"
    if needed > count:
        excess = (
            f"with {width:,} {others} and {count:,} or more {things}, there are at least "
            f"{count * width:,} pairs of these, past the limit of {PAIRS_OF_A_NODE * nodes:,}"
        )
    raise SizeLimitError(
        f"{excess}; raise {option('max_nodes')} from {nodes:,} to {needed:,} or more"
    )


def resident_mb(pid: int) -> float:
    """The memory that a process uses. On Linux, reading it directly spares an import."""
    if sys.platform == "linux":
        with open(f"/proc/{pid}/statm", "rb") as statm:
            return int(statm.read().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20
    else:
        import psutil

        with suppress(psutil.Error):
            return psutil.Process(pid).memory_info().rss / 2**20
        return 0.0
