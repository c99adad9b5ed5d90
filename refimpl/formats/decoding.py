"""Bytes to text, as editors and spreadsheets save it."""

import codecs

from refimpl.errors import InputError
from refimpl.text.messages import note, option

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old .xls or a password-protected workbook; save it as .xlsx or CSV",
    b"\x1f\x8b": "packed by gzip several times over; unpack it first",
    b"%PDF": "a PDF",
}


def decode(data: bytes, encoding: str | None = None) -> str:
    """Use ``encoding``, or else the file's own marks, or else UTF-8, or else Windows-1252.

    A code page can only affect names, never numbers, so falling back on one cannot change a result.
    """
    for start, kind in _FOREIGN.items():
        if data.startswith(start):
            raise InputError(f"the file is {kind}")
    named = encoding or _marked(data)
    try:
        text = data.decode(named or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}") from None
    except UnicodeError as error:
        if named:
            raise InputError(f"the file is not valid {named}: {error}") from None
        text = _legacy(data)
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise InputError("the file is not text: it has NUL bytes")
    if not text.strip():
        raise InputError("the file is empty")
    return text


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > max(len(data[:2000]) // 8, 4 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _legacy(data: bytes) -> str:
    note(f"the file is not UTF-8, so it is read as Windows-1252; {option('encoding')} sets another")
    try:
        return data.decode("cp1252")
    except UnicodeError:
        return data.decode("latin-1")
