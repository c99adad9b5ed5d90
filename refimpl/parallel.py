"""Run independent tasks on the local cores or on a Dask cluster. Results keep the tasks' order."""

import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, wait
from contextlib import contextmanager
from typing import Any, Protocol, TypeVar

from refimpl.errors import MissingToolError
from refimpl.limits import checkpoint
from refimpl.numbers import whole

Task = TypeVar("Task")
Result = TypeVar("Result")

_CONNECT_SECONDS = 10


class Mapper(Protocol):
    """Applies a module-level function to each task."""

    def __call__(
        self, function: Callable[[Task], Result], tasks: Sequence[Task], /
    ) -> list[Result]:
        """The results, in order."""


@contextmanager
def workers(count: int | None = None, scheduler: str | None = None) -> Iterator[Mapper]:
    """``count`` local processes, by default one a core; or the cluster at ``scheduler``."""
    if scheduler:
        with _client(scheduler) as client:
            yield _mapper(client.get_executor(pure=False))
        return
    import loky

    size = loky.cpu_count() if count is None else whole(count, "workers", most=1024)
    if size == 1:
        yield lambda function, tasks: [function(task) for task in tasks]
        return
    pool = loky.ProcessPoolExecutor(size, initializer=_tie_to_parent, initargs=(os.getpid(),))
    try:
        yield _mapper(pool)
    finally:
        pool.shutdown(kill_workers=True)


def _mapper(executor: Executor) -> Mapper:
    def mapper(function: Callable[[Task], Result], tasks: Sequence[Task], /) -> list[Result]:
        futures = [executor.submit(function, task) for task in tasks]
        while pending := wait(futures, timeout=0.2).not_done:
            checkpoint(f"{len(futures) - len(pending)} of {len(futures)} tasks done")
        return [future.result() for future in futures]

    return mapper


def _client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise MissingToolError(
            "a cluster needs Dask: install this project's extra [dask]"
        ) from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise MissingToolError(f"no Dask scheduler answers at {address}: {error}") from None


def _tie_to_parent(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end when it does, even if it is killed."""
    import signal

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
