"""Load a function or a class that a user names on the command line."""

import runpy
import sys
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from refimpl.errors import InputError, at
from refimpl.model.validation import one_of
from refimpl.running.users_code import users_code


def is_reference(text: str) -> bool:
    """Whether an option's value points at the user's code, and is not one of our own names."""
    return ":" in text or text.endswith(".py")


def referred_to(reference: str) -> Callable[..., Any]:
    """The function or class ``NAME`` in ``FILE.py:NAME``, or in ``MODULE:NAME``.

    A file is run as Python runs a script, with its folder on the path, but not as ``__main__``.
    """
    place, _, name = reference.rpartition(":")
    if not (place and name.isidentifier()):
        raise InputError(f"{reference}: must name a file and a function in it, as in mine.py:name")
    names = _file(Path(place)) if place.endswith(".py") else _module(place)
    functions = {key: value for key, value in names.items() if callable(value)}
    with at(source=place):
        found: Callable[..., Any] = functions[one_of(name, functions, "function or class")]
    return found


def _file(path: Path) -> dict[str, Any]:
    if not path.is_file():
        raise InputError(f"{path}: there is no such file")
    sys.path.append(str(path.resolve().parent))
    with users_code(f"the file {path}"):
        # No module has this name, and so what the file defines travels to the workers as code.
        return runpy.run_path(str(path), run_name=f"<{path.stem}>")


def _module(name: str) -> dict[str, Any]:
    package = name.partition(".")[0]
    if not (package.isidentifier() and find_spec(package)):
        raise InputError(f"{name}: there is no such module; the name of a file ends in .py")
    with users_code(f"the module {name}"):
        return dict(vars(import_module(name)))
