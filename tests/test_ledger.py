"""CI's second run leaves out the tests that its first run passed, and no others."""

import os
import re
import subprocess
import sys

import pytest

from tests.support import ROOT

SUITE = """
import os, pytest

@pytest.fixture
def broken_teardown():
    yield
    raise RuntimeError

def test_a(): pass
def test_a_longer_name(): pass
def test_fails(): assert False
def test_teardown(broken_teardown): pass

@pytest.mark.parametrize("peer", ["present", "absent"])
def test_peer(peer):
    if peer == "absent":
        pytest.skip()
"""


@pytest.mark.slow
@pytest.mark.parametrize("workers", ["0", "2"])
def test_only_what_passed_is_left_out(workers, written, tmp_path):
    def tests_run(*options):
        ledger = ["-p", "tests.ledger", "--ledger", "passed.json"]
        command = [sys.executable, "-m", "pytest", "-v", "-n", workers, *ledger, *options]
        environment = os.environ | {"PYTHONPATH": str(ROOT)}
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True)
        return set(re.findall(r"test_suite\.py::test_(\S+)", done.stdout.decode()))

    written(SUITE, "test_suite.py")
    never_passed = {"fails", "teardown", "peer[absent]"}
    assert tests_run("-k", "not longer") == {"a", "peer[present]"} | never_passed
    assert tests_run() == {"a_longer_name"} | never_passed
    assert tests_run() == never_passed
