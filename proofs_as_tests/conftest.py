"""The suite's options.

The quick, seeded profile is the default. The other is ``--hypothesis-profile thorough``.
With ``--solver``, every optimum of an LP comes from that solver.
"""

from contextlib import ExitStack
from math import floor

import pytest
from hypothesis import HealthCheck, settings

from proofs_as_tests.near_misses import CLOSEST
from refimpl import MissingToolError
from refimpl.audits.solver import solving_by
from refimpl.paper.lp_optima import SOLVERS

_common = settings(deadline=None, suppress_health_check=list(HealthCheck), print_blob=True)
settings.register_profile("quick", _common, max_examples=80, derandomize=True, database=None)
settings.register_profile("thorough", _common, max_examples=1000, derandomize=False)
settings.load_profile("quick")


def pytest_addoption(parser):
    parser.addoption(
        "--solver",
        choices=SOLVERS,
        default="auto",
        help="the solver from which refimpl's property suite takes its LP optima",
    )
    parser.addoption(
        "--closeness",
        action="store_true",
        help="list how close each of refimpl's properties came to its bounds; not with -n",
    )


def pytest_configure(config):
    """The mark is declared here too, since an installed package has no pyproject.toml."""
    config.addinivalue_line("markers", "slow: takes long; run these with -m slow")
    whole_run = ExitStack()
    config.add_cleanup(whole_run.close)
    try:
        whole_run.enter_context(solving_by(config.getoption("solver")))
    except MissingToolError as error:
        raise pytest.UsageError(str(error)) from None


def pytest_report_header(config):
    return f"LP solver: {config.getoption('solver')}"


def pytest_terminal_summary(terminalreporter, config):
    if config.getoption("closeness"):
        terminalreporter.section("the smaller side over the larger, at its greatest")
        for test, closest in CLOSEST.items():
            for rule, closeness in closest.items():
                terminalreporter.line(f"{floor(closeness * 1000) / 1000:.3f}  {test}: {rule}")
