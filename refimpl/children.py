"""Child processes that never outlive their use."""

import os
import subprocess
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from refimpl.errors import MissingToolError
from refimpl.leftovers import cleared
from refimpl.limits import checkpoint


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


def run_in(
    folder: Path, command: Sequence[str], doing: str, environment: Mapping[str, str] | None = None
) -> tuple[int, str]:
    """Run a program to its end, within the limits. Returns its status and all that it printed."""
    log = folder / "log"
    options = {"cwd": folder, "env": {**os.environ, **(environment or {})}}
    with (
        log.open("wb") as out,
        child(command, stdin=subprocess.DEVNULL, stdout=out, stderr=out, **options) as process,
    ):
        while process.poll() is None:
            checkpoint(doing)
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.02)
    return process.returncode, log.read_text(encoding="utf-8", errors="replace")


def kill_descendants(pid: int) -> None:
    """Kill every process that descends from this one."""
    import psutil

    with suppress(psutil.Error):
        for process in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.Error):
                process.kill()
