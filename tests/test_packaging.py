"""A wheel and a git URL each install into an empty environment, and work outside the checkout."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.coq.checker import tools
from tests.support import EXAMPLES, ROOT, program

pytestmark = pytest.mark.slow

ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}


def output(*command, cwd):
    done = subprocess.run(command, cwd=cwd, env=ENVIRONMENT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def the_suite_runs_as_in_a_clone(python, folder):
    def collected(*words, cwd=folder):
        """The tests that would run. A warning from pytest, as of an unknown mark, is an error."""
        printed = output(*words, "--collect-only", "-q", "-Werror::pytest.PytestWarning", cwd=cwd)
        return sorted(re.findall(r"test_\w+\.py::.*", printed))

    output(python, "-m", "pip", "install", "pytest", cwd=folder)
    suite = (python, "-m", "pytest", "--pyargs")
    in_a_clone = (sys.executable, "-m", "pytest", "proofs_as_tests")
    for options in ([], ["-m", "slow"]):
        wanted = collected(*in_a_clone, *options, cwd=ROOT)
        assert wanted and collected(*suite, "proofs_as_tests", *options) == wanted
    options = ("--solver", "simplex", "--hypothesis-profile", "thorough")
    printed = output(*suite, "proofs_as_tests.test_appendix_a", *options, cwd=folder)
    assert "LP solver: simplex" in printed
    (folder / "test_own.py").write_text("import pytest\n@pytest.mark.slow\ndef test(): pass\n")
    assert "1 passed" in output(*suite, "test_own", cwd=folder)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_package_works(source, tmp_path):
    output(sys.executable, "-m", "venv", "env", cwd=tmp_path)
    python, refimpl = tmp_path / "env/bin/python", tmp_path / "env/bin/refimpl"
    wanted = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        output(python, "-m", "pip", "wheel", "--no-deps", "-w", "dist", ROOT, cwd=tmp_path)
        (wanted,) = (tmp_path / "dist").glob("*.whl")
    output(python, "-m", "pip", "install", wanted, cwd=tmp_path)
    instance = shutil.copy(EXAMPLES / "tight-family-5.json", tmp_path)

    assert (
        json.loads(output(refimpl, "solve", instance, "--json", cwd=tmp_path))["lp_bound"] == "9/5"
    )
    output(refimpl, "audit", "--html", "audit.html", cwd=tmp_path)
    assert "test_there_is_enough_room" in (tmp_path / "audit.html").read_text("utf-8")
    if source == "wheel":
        the_suite_runs_as_in_a_clone(python, tmp_path)
    if with_coq := source == "wheel" and (shutil.which("coqc") or shutil.which("rocq")):
        claims = json.loads(output(refimpl, "audit", instance, "--coq", "--json", cwd=tmp_path))
        assert {c["coq"]["status"] for c in claims["claims"] if c["coq"]} == {"checked"}
    candidate = [program("node"), EXAMPLES / "candidates/optimum.js"]
    assert "conforms" in output(
        refimpl, "conform", "--task", "optimum", "--no-ladders", "--", *candidate, cwd=tmp_path
    )
    assert json.loads(output(refimpl, "schema", cwd=tmp_path))["required"]
    output(refimpl, "bound", instance, "--certificate", "c.json", cwd=tmp_path)
    assert output(python, "-m", "checks", "c.json", cwd=tmp_path) == "verified: lp_bound = 9/5\n"
    typed = {path.parent.name for path in (tmp_path / "env/lib").glob("*/site-packages/*/py.typed")}
    assert {"checks", "refimpl"} <= typed
    if with_coq:
        tools()
        by_coq = ("env", f"XDG_CACHE_HOME={tmp_path}", refimpl, "verify", "c.json", "--coq")
        assert output(*by_coq, cwd=tmp_path) == "verified: lp_bound = 9/5\n"
