"""Child processes that never outlive their use."""

import os
import signal
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from refimpl.errors import MissingToolError


@contextmanager
def child(command: Sequence[str], **options: Any) -> Iterator["subprocess.Popen[bytes]"]:
    """Start a program in a process group of its own, and kill the whole group on leaving.

    SCIP ignores SIGTERM during an exact solve, so nothing gentler will do.
    """
    try:
        process = subprocess.Popen(command, start_new_session=True, **options)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise MissingToolError(f"cannot run {command[0]!r}: {cause}") from None
    try:
        yield process
    finally:
        with suppress(ProcessLookupError, PermissionError):
            if sys.platform == "win32":
                process.kill()
            else:
                os.killpg(process.pid, signal.SIGKILL)
        process.wait()
