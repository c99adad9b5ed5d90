"""Standard error: notes, errors, and one line of progress that is rewritten in place."""

import shutil
import sys

from refimpl.display import printable


class Console:
    """Everything that is shown beside a command's result."""

    def __init__(self) -> None:
        self._width = 0

    def say(self, kind: str, message: str) -> None:
        """One line, which users' text cannot break."""
        self.clear()
        print(f"{kind}: {printable(message)}", file=sys.stderr, flush=True)

    def progress(self, text: str) -> None:
        """Replace the line of progress."""
        line = printable(text)[: shutil.get_terminal_size().columns - 1]
        print(line.ljust(self._width), end="\r", file=sys.stderr, flush=True)
        self._width = len(line)

    def clear(self) -> None:
        """Leave no progress behind."""
        if self._width:
            self.progress("")
