"""Time and peak memory of a whole command."""

import os
import subprocess
import tempfile
import threading
import time
from collections.abc import Sequence
from typing import NamedTuple

_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self"}


class Run(NamedTuple):
    """``output`` is ``None`` if the command was stopped at its cap."""

    seconds: float
    megabytes: float
    output: str | None

    def __str__(self) -> str:
        return f">{self.seconds:.0f}" if self.output is None else f"{self.seconds:.3g}"


def measure(command: Sequence[str], cap: float, repeats: int = 1) -> Run:
    """The run of median time."""
    return sorted((_once(command, cap) for _ in range(repeats)), key=lambda run: run.seconds)[
        repeats // 2
    ]


def _once(command: Sequence[str], cap: float) -> Run:
    with tempfile.TemporaryFile("w+") as out, tempfile.NamedTemporaryFile("r") as peak:
        # GNU time reports the peak; a direct child would inherit ours, from before its exec.
        timed = ["time", "-f", "%M", "-o", peak.name, *command]
        began = time.perf_counter()
        options = {"stdout": out, "stderr": out, "env": os.environ | _ONE_THREAD}
        with subprocess.Popen(timed, start_new_session=True, **options) as process:
            alarm = threading.Timer(cap, os.killpg, (process.pid, 9))
            alarm.start()
            try:
                status = process.wait()
            finally:
                alarm.cancel()
                if process.poll() is None:
                    os.killpg(process.pid, 9)
        seconds = time.perf_counter() - began
        if seconds >= cap:
            return Run(cap, 0.0, None)
        out.seek(0)
        if status:
            raise RuntimeError(f"{command} ended with status {status}: {out.read()[-500:]}")
        return Run(seconds, int(peak.read().split()[-1]) / 1024, out.read())
