"""A pytest plugin that makes ``pytest --pyargs proofs_as_tests`` behave as it does in a clone.

Installing refimpl registers it. It does nothing in a run that does not name this package.
"""

import re
from pathlib import Path

import pytest

DEFAULT_OPTIONS = ["-rs", "-m", "not slow"]
"""What a clone's pyproject.toml gives: say why tests skip, and leave out the slow ones."""


@pytest.hookimpl(tryfirst=True)
def pytest_load_initial_conftests(early_config, args):
    """Have pytest read our conftest.py before it reads the options which that file defines.

    pytest does so for a folder on its command line, but not for the name of a package.
    """
    given = early_config.known_args_namespace
    if given.pyargs and any(re.match(rf"{__package__}(\.|$)", name) for name in given.file_or_dir):
        given.file_or_dir.append(str(Path(__file__).parent))
        args[:0] = DEFAULT_OPTIONS  # the user's own options come later, and so take precedence
