"""Run a user's own function, so that what goes wrong in it is told as theirs.

Their exception keeps its type and its traceback, and gets a note that says on which case it was
raised. The command line prints that traceback, where for any other it would report a bug of ours.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, redirect_stdout
from pathlib import Path

from refimpl.errors import LimitError
from refimpl.text.messages import on_command_line

_REPORT = "_refimpl_report"
"""The attribute under which a user's exception carries its text, even out of a worker process."""

_OURS = (Path(__file__).parent.parent, Path(sys.modules["contextlib"].__file__ or ""))
"""A traceback begins with frames in these places, which tell the user nothing."""


@contextmanager
def users_code(what: str, case: Callable[[], str] = str) -> Iterator[None]:
    """Within this block, an exception is one of ``what``, on the case that ``case`` describes.

    A limit that is reached is no fault of theirs. What they print on the command line goes to
    standard error, so that it cannot spoil a command's own output.
    """
    try:
        with redirect_stdout(sys.stderr) if on_command_line.get() else nullcontext():
            yield
    except LimitError:
        raise
    except (Exception, SystemExit) as error:
        if not report_of(error):
            error.add_note(f"This was raised while {what} ran{case() and ', on'}{case()}")
            setattr(error, _REPORT, _from_their_first_frame(error))
        raise


def report_of(error: BaseException) -> str:
    """The traceback and the case of a user's exception; or nothing, if it is not theirs."""
    return str(getattr(error, _REPORT, ""))


def portable(error: BaseException) -> RuntimeError:
    """The text of a user's exception, in one that can surely travel out of a worker process."""
    substitute = RuntimeError(report_of(error))
    setattr(substitute, _REPORT, report_of(error))
    return substitute


def name_of(function: object) -> str:
    """The name of a function, a class, or the function inside a ``functools.partial``."""
    function = getattr(function, "func", function)
    return str(getattr(function, "__name__", type(function).__name__))


def _from_their_first_frame(error: BaseException) -> str:
    """If no frame is theirs, as when a play is illegal, the message alone is left."""
    import traceback

    frames = error.__traceback__
    while frames and _is_ours(frames.tb_frame.f_code.co_filename):
        frames = frames.tb_next
    return "".join(traceback.format_exception(type(error), error, frames))


def _is_ours(file: str) -> bool:
    return file.startswith("<frozen") or any(Path(file).is_relative_to(place) for place in _OURS)
