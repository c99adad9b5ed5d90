"""A result on standard output; notes, errors and one line of progress on standard error."""

import shutil
import sys

from refimpl.cli.streams import discard
from refimpl.text.display import printable


class Console:
    """Everything that a command shows."""

    def __init__(self) -> None:
        self._width, self._printed, self._result = 0, "", ""

    def found(self, output: str, growing: bool) -> None:
        """Take the result so far. What is new in a ``growing`` one is printed at once."""
        self._result = output
        if growing:
            self.flush()

    def withdraw(self) -> None:
        """Forget what has not been printed yet."""
        self._result = self._printed

    def flush(self) -> None:
        """Print what is left of the latest result."""
        self.clear()
        if self._result != self._printed:
            print(self._result.removeprefix(self._printed and f"{self._printed}\n"), flush=True)
        self._printed = self._result

    def say(self, kind: str, message: str) -> None:
        """One line, which users' text cannot break."""
        self.clear()
        _aside(f"{kind}: {printable(message)}\n")

    def quote(self, lines: str) -> None:
        """Several lines, such as a traceback."""
        self.clear()
        _aside("".join(f"{printable(line)}\n" for line in lines.splitlines()))

    def progress(self, text: str) -> None:
        """Replace the line of progress."""
        line = printable(text)[: shutil.get_terminal_size().columns - 1]
        _aside(f"{line.ljust(self._width)}\r")
        self._width = len(line)

    def clear(self) -> None:
        """Leave no progress behind."""
        if self._width:
            self.progress("")


def _aside(text: str) -> None:
    """A note that cannot be shown does not stop the work, or change its exit status."""
    try:
        print(text, end="", file=sys.stderr, flush=True)
    except OSError:
        discard(sys.stderr)
