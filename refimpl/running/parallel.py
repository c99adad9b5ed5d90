"""Run independent tasks on the local cores or on a Dask cluster. Results keep the tasks' order."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, wait
from contextlib import contextmanager
from typing import Protocol, TypeVar

from refimpl.errors import InputError, LimitError
from refimpl.limits import checkpoint
from refimpl.numbers import whole
from refimpl.running.children import end_with
from refimpl.running.cluster import connected
from refimpl.running.users_code import portable, report_of
from refimpl.text.messages import note, on_command_line, option, spelling

Task = TypeVar("Task")
Result = TypeVar("Result")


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
        with connected(scheduler) as cluster:
            yield _mapper(cluster.executor, cluster.look)
        return
    import loky

    size = loky.cpu_count() if count is None else whole(count, "workers", most=1024)
    if size == 1:
        yield lambda function, tasks: [function(task) for task in tasks]
        return
    pool = loky.ProcessPoolExecutor(size, initializer=_tie_to_parent, initargs=(os.getpid(),))
    try:
        yield _mapper(pool)
    except BrokenExecutor:
        raise LimitError(
            f"a worker process was killed; if memory ran out, lower {option('workers')}"
        ) from None
    finally:
        pool.shutdown(kill_workers=True)


def workers_for(users_function: object, count: int | None, scheduler: str | None) -> int | None:
    """``count``; or 1, with a note, if a user's function cannot be sent to another process."""
    import cloudpickle

    try:
        if count != 1 or scheduler:
            cloudpickle.dumps(users_function)
    except Exception as error:
        cause = f"your function cannot be sent to another process: {error}"
        if scheduler:
            raise InputError(cause) from None
        note(f"one core is used, since {cause}")
        return 1
    return count


def _mapper(executor: Executor, look: Callable[[], None] = lambda: None) -> Mapper:
    def mapper(function: Callable[[Task], Result], tasks: Sequence[Task], /) -> list[Result]:
        spelt = on_command_line.get()
        futures = [executor.submit(_spelt_alike, spelt, function, task) for task in tasks]
        while pending := wait(futures, timeout=0.2).not_done:
            checkpoint(f"{len(futures) - len(pending)} of {len(futures)} tasks done")
            look()
        look()  # a worker that lacks this package explains a failure better than its traceback
        for task, future in zip(tasks, futures, strict=True):
            if (error := future.exception()) and report_of(error):
                function(task)  # here their exception has its own type, and its source lines
        return [future.result() for future in futures]

    return mapper


def _spelt_alike(command_line: bool, function: Callable[[Task], Result], task: Task) -> Result:
    try:
        with spelling(command_line):
            return function(task)
    except BaseException as error:
        if report_of(error):
            raise portable(error) from None
        raise


def _tie_to_parent(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end when it does, even if it is killed."""
    import signal

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    end_with(parent)
