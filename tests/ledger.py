"""A pytest plugin by which a later run leaves out the tests that an earlier run has passed.

Give each run ``-p tests.ledger --ledger FILE``. A test that skipped or failed is not recorded, so
it runs again: CI repeats in this way only the tests that lacked a peer the first time.
"""

import json
from pathlib import Path

import pytest


def pytest_addoption(parser):
    parser.addoption(
        "--ledger",
        type=Path,
        metavar="FILE",
        help="leave out the tests that this file lists, and add to it those that pass",
    )


def recorded(config):
    """The ids of the tests that earlier runs have passed."""
    path = config.getoption("ledger")
    return set(json.loads(path.read_text("utf-8"))) if path and path.exists() else set()


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    passed = recorded(config)
    config.hook.pytest_deselected(items=[item for item in items if item.nodeid in passed])
    items[:] = [item for item in items if item.nodeid not in passed]


def pytest_terminal_summary(terminalreporter, config):
    """Only xdist's controller writes, and only after every worker has read."""
    if (path := config.getoption("ledger")) and not hasattr(config, "workerinput"):
        passed, broken = (
            {report.nodeid for report in terminalreporter.stats.get(outcome, [])}
            for outcome in ("passed", "error")
        )
        path.write_text(json.dumps(sorted(recorded(config) | (passed - broken))), "utf-8")
