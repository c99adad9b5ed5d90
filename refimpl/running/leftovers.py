"""What must not outlast a piece of work: temporary files and folders, and groups of processes."""

import os
import shutil
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import TypeAlias

Leftover: TypeAlias = str | int
"""A path, or the number of a process group."""

keeper: ContextVar[Callable[[Leftover, bool], None] | None] = ContextVar("keeper", default=None)
"""Is told when a leftover comes and goes, so that it can clear up if this process is killed."""


@contextmanager
def cleared(leftover: Leftover) -> Iterator[None]:
    """Remove a leftover at the end of this block, however it ends."""
    tell = keeper.get() or (lambda *_: None)
    tell(leftover, True)
    try:
        yield
    finally:
        remove(leftover)
        tell(leftover, False)


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A temporary folder. Its name is chosen first, so that the keeper knows of it in time."""
    import tempfile

    folder = Path(tempfile.gettempdir(), f"refimpl-{os.urandom(8).hex()}")
    with cleared(str(folder)):
        folder.mkdir(mode=0o700)
        yield folder


def remove(leftover: Leftover) -> None:
    """SCIP ignores SIGTERM during an exact solve, so processes get nothing gentler than SIGKILL."""
    with suppress(OSError):
        if isinstance(leftover, str):
            (shutil.rmtree if os.path.isdir(leftover) else os.unlink)(leftover)
        elif hasattr(os, "killpg"):
            os.killpg(leftover, signal.SIGKILL)
