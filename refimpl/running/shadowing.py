"""Make sure that ``import checks`` finds ours, without running a user's own ``checks.py``.

Importing this module does that, so the package imports it before anything else.
"""

import os
import sys
from importlib.util import find_spec

_OURS = os.path.normpath(os.path.join(__file__, "..", "..", "..", "checks", "__init__.py"))


def _stranger() -> str | None:
    """The file that ``import checks`` would give, if it is not ours."""
    spec = find_spec("checks")
    origin = spec and spec.origin
    return origin if origin and os.path.realpath(origin) != os.path.realpath(_OURS) else None


def _is_the_command() -> bool:
    """Whether Python was started as ``refimpl`` or as ``python -m refimpl``."""
    if sys.argv[:1] == ["-m"]:
        return sys.orig_argv[-len(sys.argv)] in ("refimpl", "-mrefimpl")
    return any(os.path.basename(word) in ("refimpl", "refimpl.exe") for word in sys.argv[:1])


def _clear_the_way() -> None:
    """The command has no use for the user's modules. A program may have, so it gets an error."""
    while stranger := _stranger():
        folder = os.path.dirname(os.path.realpath(stranger).removesuffix(os.sep + "__init__.py"))
        others = [entry for entry in sys.path if os.path.realpath(entry) != folder]
        if others == sys.path or not _is_the_command():
            raise ImportError(
                f"refimpl needs its own package 'checks', but {stranger} hides it; "
                "rename that, or keep its folder off sys.path",
                name="checks",
                path=stranger,
            )
        sys.path[:] = others


_clear_the_way()
