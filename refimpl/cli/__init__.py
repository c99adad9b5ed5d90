"""The ``refimpl`` command: exit status 0 fine, 1 a check failed, 2 bad input, 3 a limit."""

import io
import json
import os
import sys
import warnings
from collections.abc import Sequence

from refimpl.cli.parser import build_parser
from refimpl.cli.supervision import TerminatedError, supervised
from refimpl.display import printable
from refimpl.errors import InputWarning, LimitError, RefimplError

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    words = sys.argv[1:] if argv is None else list(argv)
    args = build_parser(words[:1]).parse_args(words)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    os.environ.setdefault(
        "OPENBLAS_NUM_THREADS", "1"
    )  # nothing here uses BLAS; its threads cost start-up
    try:
        with warnings.catch_warnings(), supervised(args):
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = lambda message, *_, **__: _say("note", message)
            output = args.run(args)
        print(json.dumps(output.data) if args.json else output.text.removesuffix("\n"), flush=True)
    except RefimplError as error:
        _say("error", error)
        return error.exit_status
    except MemoryError:
        _say("error", "the machine ran out of memory; --max-memory stops sooner")
        return LimitError.exit_status
    except KeyboardInterrupt as stop:
        _say("stopped", "by a signal")
        return 143 if isinstance(stop, TerminatedError) else 130
    except OSError as error:
        if not isinstance(error, BrokenPipeError):
            _say("error", error)
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # no second try at exit
        return 141 if isinstance(error, BrokenPipeError) else 2
    return int(output.status)


def _say(kind: str, message: object) -> None:
    print(f"{kind}: {printable(str(message))}", file=sys.stderr)
