"""Reading within a size limit, and writing all or nothing."""

import gzip
import io
import json
import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, TextIO, TypeAlias

from checks.certificates import certificate
from refimpl.errors import InputError, LimitError
from refimpl.running.leftovers import cleared

FilePath: TypeAlias = str | os.PathLike[str]

MAX_BYTES = 16 * 2**20

_HEAD_BYTES = 1000
"""A large certificate is recognised if it names its format within this many first bytes."""


def read_bytes(path: FilePath) -> bytes:
    """The contents of a file, or of standard input for ``-``. What gzip has packed is unpacked."""
    try:
        if path == "-":
            data = _within_limit(_if_open(sys.stdin, "input").buffer, "is larger")
        else:
            with open(path, "rb") as file:
                data = _within_limit(file, "is larger")
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {_reason(error)}") from None
    return unpacked(data)


def unpacked(data: bytes) -> bytes:
    """What gzip has packed, within the limit on a plain file. Other data stay as they are."""
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        with gzip.open(io.BytesIO(data)) as file:
            return _within_limit(file, "unpacks to more")
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the file is packed by gzip, but damaged or cut short: {error}") from None


def _within_limit(stream: IO[bytes] | gzip.GzipFile, excess: str) -> bytes:
    """All of a stream. A certificate has the verifier's limit, which is higher."""
    limit = MAX_BYTES
    data = stream.read(limit + 1)
    if len(data) > limit and f'"{certificate.FORMAT}"'.encode() in data[:_HEAD_BYTES]:
        limit = certificate.MAX_BYTES
        data += stream.read(limit + 1 - len(data))
    if len(data) > limit:
        raise LimitError(f"the file {excess} than the limit of {limit // 2**20} MiB")
    return data


def write_text(path: FilePath, text: str) -> None:
    """Replace a file in one step, so that a failure leaves it as it was; or print, for ``-``."""
    with _writing(path):
        if path == "-":
            _print(_if_open(sys.stdout, "output"), text)
        else:
            write_bytes(path, text.encode())


def write_json(path: FilePath, document: object) -> None:
    """The same for JSON, laid out for reading."""
    write_text(path, json.dumps(document, indent=2) + "\n")


def made_folder(path: FilePath) -> Path:
    """A folder to write into, which is made if it is not there."""
    if path == "-":
        raise InputError("-: a folder is needed here, so it cannot be standard output")
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except (OSError, ValueError) as error:
        raise InputError(f"{os.fspath(path)}: cannot be made a folder: {_reason(error)}") from None
    return Path(path)


def write_bytes(path: FilePath, data: bytes) -> None:
    """The same for a file that is not text."""
    with _writing(path):
        if os.path.exists(path) and not os.path.isfile(path):
            Path(path).write_bytes(data)  # a pipe or a device cannot be replaced
        else:
            _replace(Path(os.path.realpath(path)), data)


@contextmanager
def _writing(path: FilePath) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"{os.fspath(path)}: cannot be written: {_reason(error)}") from None


def require_writable(path: FilePath, source: FilePath | None = None) -> None:
    """Refuse, before long work, an output that has no folder or that is the input ``source``."""
    if path == "-":
        return
    target = Path(path)
    if target.is_dir() or not target.absolute().parent.is_dir():
        cause = "it is a folder" if target.is_dir() else "its folder does not exist"
        raise InputError(f"{target}: cannot be written: {cause}")
    if source and target.exists() and os.path.exists(source) and target.samefile(source):
        raise InputError(f"{target}: cannot be written: it is the input file")


def _if_open(stream: TextIO | None, name: str) -> TextIO:
    if stream is None:
        raise OSError(f"standard {name} is closed")
    return stream


def _print(stream: TextIO, text: str) -> None:
    """A file is in UTF-8, whatever the stream's own encoding."""
    if hasattr(stream, "buffer"):
        stream.flush()
        stream.buffer.write(text.encode())
        stream.flush()
    else:
        stream.write(text)


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.tmp")
    with cleared(str(draft)):
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            draft.chmod(target.stat().st_mode)
        draft.replace(target)


def _reason(error: Exception) -> str:
    return getattr(error, "strerror", None) or str(error)
