"""Start the checker with a deep stack, since extracted code recurses once for each list item.

OCaml 4 uses the system's stack, whose limit a shell raises for it. Python cannot do that itself on
macOS: its executable is linked with a stack size of its own, so ``setrlimit`` refuses any change
(CPython's issues 78783 and 142317). OCaml 5 keeps its own stack, and reads its limit from
``OCAMLRUNPARAM``.
"""

import os
import signal
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import Any

from refimpl.running.children import child

MAX_STACK_MB = 2**20
"""A terabyte. Asking for more could leave the program no addresses for anything else."""

BYTES_PER_WORD = 8
"""OCaml counts its stack in machine words."""

_RAISE_THE_LIMIT = 'ulimit -S -s "$1" || ulimit -S -s "$(ulimit -H -s)"; shift; exec "$@"'
"""A script: ask for $1 kilobytes of stack, or else for the most allowed, and run the command."""

_PR_SET_PDEATHSIG = 1
"""Linux's request for a signal when the parent process ends."""


def with_deep_stack(
    command: Sequence[str], megabytes: int, **streams: Any
) -> AbstractContextManager["subprocess.Popen[bytes]"]:
    """A child that may use this much stack, or as much of it as the system allows."""
    stack_bytes = min(megabytes, MAX_STACK_MB) * 2**20
    if os.name == "posix":
        command = ["/bin/sh", "-c", _RAISE_THE_LIMIT, "sh", str(stack_bytes // 1024), *command]
    environment = os.environ | {"OCAMLRUNPARAM": f"l={stack_bytes // BYTES_PER_WORD // 1024}k"}
    return child(command, env=environment, preexec_fn=_tie_to_parent(), **streams)


def _tie_to_parent() -> Callable[[], object] | None:
    """What a new child must call to be killed when its parent ends. Only Linux offers that."""
    if sys.platform != "linux":
        return None
    import ctypes

    prctl = ctypes.CDLL(None).prctl
    return lambda: prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
