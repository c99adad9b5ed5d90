"""Child processes that never outlive their use."""

import subprocess
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from refimpl.errors import MissingToolError
from refimpl.leftovers import cleared


@contextmanager
def child(command: Sequence[str], **options: Any) -> Iterator["subprocess.Popen[bytes]"]:
    """Start a program in a process group of its own, and kill the whole group on leaving."""
    try:
        process = subprocess.Popen(command, start_new_session=True, **options)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise MissingToolError(f"cannot run {command[0]!r}: {cause}") from None
    try:
        with cleared(process.pid):
            yield process
    finally:
        process.kill()  # Windows has no groups
        process.wait()


def kill_descendants(pid: int) -> None:
    """Kill every process that descends from this one."""
    import psutil

    with suppress(psutil.Error):
        for process in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.Error):
                process.kill()
