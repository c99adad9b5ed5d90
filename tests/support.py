"""Paths, and what to do when something from outside is missing."""

import importlib.util
import json
import os
import shutil
import sys
import time
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import pytest

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples"
REFIMPL = [sys.executable, "-m", "refimpl"]
AWKWARD = '=cmd("x")\'\n\\N </script><script>alert(1)</script> &amp; \x1b[31m \ud800 é'


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def missing(what):
    """Skip; but in CI, which installs every peer, fail."""
    (pytest.fail if os.environ.get("REFIMPL_REQUIRE_PEERS") else pytest.skip)(
        f"{what} is not installed"
    )


def program(name):
    return shutil.which(name) or missing(name)


def package(name):
    return importlib.import_module(name) if importlib.util.find_spec(name) else missing(name)


def exact_scip(variable):
    """The program that REFIMPL_SCIP or REFIMPL_SCIP_PYTHON names, or its default, if exact."""
    from refimpl import MissingToolError
    from refimpl.lp.scip_exact import located, require_exact_mode

    is_python = variable == "REFIMPL_SCIP_PYTHON"
    route = located(
        os.environ.get(variable) or (sys.executable if is_python else "scip"), is_python
    )
    try:
        require_exact_mode(route)
    except MissingToolError:
        missing("SCIP's exact mode (see environment.yml)")
    return route.program


def shared(relative):
    path = ROOT.parent / "shared" / relative
    return (
        path if path.exists() else pytest.skip(f"../shared/{relative} is not beside this checkout")
    )


def generated(count, seed=0, scope=None):
    from refimpl.testing import generate

    return list(islice(generate(seed, scope), count))


def eventually(condition, seconds=60):
    """Wait for something that another process does. The limit only keeps a failure from hanging."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc and sends signals")
