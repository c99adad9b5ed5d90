"""Every error that the package raises on purpose, with the exit status that it stands for."""

from collections.abc import Iterable
from fractions import Fraction
from types import TracebackType

from checks import Comparison, MalformedError, TooLargeError
from checks.comparison import at_most
from checks.numerals import brief
from checks.pacing import pause
from refimpl.text.messages import InputWarning, option

__all__ = [
    "CheckFailedError",
    "IllegalPlayError",
    "InputError",
    "InputWarning",
    "LimitError",
    "MissingToolError",
    "RefimplError",
    "SizeLimitError",
]


class RefimplError(Exception):
    """An error with a ``cause``, and a ``place`` in the input such as ``arms[0].alpha``."""

    exit_status = 2

    def __init__(self, cause: str) -> None:
        super().__init__(cause)
        self.cause = cause
        self.path: tuple[str | int, ...] = ()
        self.source = ""

    @property
    def place(self) -> str:
        """The path to the offending value; empty if there is none."""
        return "".join(map(_step, self.path)).removeprefix(".")

    def __str__(self) -> str:
        return ": ".join(part for part in (self.source, self.place, self.cause) if part)


class InputError(RefimplError, ValueError):
    """The input is not valid."""


class MissingToolError(RefimplError):
    """A program or package that was asked for is not there."""


class LimitError(RefimplError):
    """A stated limit was reached."""

    exit_status = 3


class SizeLimitError(LimitError):
    """The work has too many states to enumerate."""


class CheckFailedError(RefimplError):
    """An answer did not pass ``checks``, so it was not returned."""

    exit_status = 1


class IllegalPlayError(CheckFailedError):
    """A policy made a play that the rules forbid."""


class at:  # noqa: N801 (reads as a preposition in a with statement)
    """Within this block, errors happened at ``path`` below the current place, or in ``source``."""

    def __init__(self, *path: str | int, source: str = "") -> None:
        self.path, self.source = path, source

    def __enter__(self) -> None:
        return None

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        if isinstance(error, RefimplError):
            self._locate(error)
        elif isinstance(error, TooLargeError):
            cause = str(error).replace("raise max_nodes", f"raise {option('max_nodes')}")
            raise self._locate(LimitError(cause)) from None
        elif isinstance(error, MalformedError):
            raise self._locate(InputError(str(error))) from None

    def _locate(self, error: RefimplError) -> RefimplError:
        error.path = self.path + error.path
        error.source = ": ".join(part for part in (self.source, error.source) if part)
        return error


def require(comparisons: Iterable[Comparison], what: str) -> None:
    """Raise unless every comparison holds."""
    for count, comparison in enumerate(comparisons, 1):
        if count % 256 == 0:
            pause()
        if not comparison.holds:
            raise CheckFailedError(f"{what} was rejected; this is false: {comparison}")


def require_ordered(lower: Fraction, upper: Fraction, what: str) -> None:
    """Raise if two bounds on one number cross, since one of them is then wrong."""
    require([at_most("a lower bound is not above an upper bound", lower, upper)], what)


def _step(key: str | int) -> str:
    if isinstance(key, str) and key.replace("-", "_").isidentifier():
        return f".{brief(key)}"
    return f"[{brief(repr(key))}]"
