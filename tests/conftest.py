import json
import re
import signal

import pytest

import proofs_as_tests.conftest  # noqa: F401 (the Hypothesis profiles)
from tests.support import Result

_STOPS = ("SIGINT", "SIGTERM", "SIGHUP")

EXHAUSTIVE = (
    r"test_every_method_on_thousands\[[3-8]\]",
    r"test_coq_and_python_agree\[[1-3]\]",
    r"test_the_flows_and_the_policy_agree\[1\]",
    r"test_the_commands_agree\[[4-7]\d\]",
    r"test_every_question_where_each_method_takes_over\[(best of many coins|few Beta arms)\]",
    r"test_the_cases_that_a_right_solver_passes_catch_every_wrong_one\[(lp_\w+|policy_runs)\]",
    r"test_the_shipped_candidate_passes\[100-more0\]",
    r"test_json_keys_remain\[0\.[12]\.0-vectors\]",
    r"test_an_installed_package_works\[git\]",
)
"""Slow tests that CI leaves out, to stay within its time. Each has a sibling that CI does run."""


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if any(re.fullmatch(pattern, item.name) for pattern in EXHAUSTIVE):
            item.add_marker(pytest.mark.exhaustive)


def pytest_configure():
    """Under nohup or ``&``, the commands that we start would inherit ignored signals.

    A handler that does nothing has the same effect here, and is not inherited.
    """
    for number in signal.Signals:
        if number.name in _STOPS and signal.getsignal(number) == signal.SIG_IGN:
            signal.signal(number, lambda *_: None)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run the command in this process, in an empty folder."""
    from refimpl.cli import main, supervision

    monkeypatch.setattr(supervision, "can_supervise", lambda: False)
    monkeypatch.chdir(tmp_path)

    def command(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return Result(status, *capsys.readouterr())

    return command


@pytest.fixture
def written(tmp_path):
    """Write bytes, text or a JSON document to a file."""

    def write(content, name="instance.json"):
        text = content if isinstance(content, str | bytes) else json.dumps(content)
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return tmp_path / name

    return write
