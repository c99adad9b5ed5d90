"""Numbers as spreadsheets show them: percentages, decimal commas, grouped digits and fractions."""

import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from checks.numerals import MAX_DIGITS, brief
from refimpl.errors import InputError
from refimpl.numbers import exact
from refimpl.text.messages import option

_MONTH = (
    r"(?:jan|jän|ene|gen|feb|f[eé]v|mar|mär|mrz|mrt|apr|a[vb]r|ma[iyjg]|mei|ju[inl]|giu|lug|aug|ao[uû]"
    r"|ago|se[pt]|o[ckut]t|nov|d[eéi][cz])[^\W\d]{0,6}"
)
_DATE = re.compile(
    r"\d{1,4}([-/.])\d{1,2}\1\d{4}(?:[ T].*)?|\d{1,4}([-/.])\d{1,2}\2\d{1,2}(?:[ T].*)?"
    rf"|\d{{1,2}}[-/. ]+{_MONTH}\.?(?:[-/. ]+\d{{2,4}})?|{_MONTH}[-/. ]+\d{{1,4}}|\d+月\d+日"
    r"|\d{1,2}[-/][^\W\d]{3,9}",
    re.IGNORECASE,
)
_SIGNS = {"$": "USD", "US$": "USD", "€": "EUR", "£": "GBP", "¥": "JPY", "₹": "INR"}
_CURRENCY = (
    r"[A-Z]{0,2}\$|[£¥₠-⃀]|[元円]|kr\.?|zł|Kč|Ft|Fr\.|USD|EUR|GBP|JPY|CNY|RMB|INR|CHF|CAD|AUD|NZD|SEK"
    r"|NOK|DKK|PLN|CZK|HUF|RON|TRY|RUB|UAH|ILS|AED|SAR|ZAR|BRL|MXN|ARS|CLP|COP|KRW|SGD|HKD|TWD|THB|IDR"
)
_MONEY = re.compile(rf"^({_CURRENCY})(?![^\W\d])|(?<![^\W\d])({_CURRENCY})$")
_DOUBTFUL = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_MIXED = re.compile(r"(\d+) +(\d+/\d+)")
_VULGAR = re.compile("[\u00bc-\u00be\u2150-\u215e]")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ ',.])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?")
_SPELLINGS = str.maketrans("\u00a0\u202f\u2009\u2212\u2019\u2044", "   -'/") | {
    wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)
}


class Cell(NamedTuple):
    """A cell's text, its value if the file stores a number there, and its format's currency.

    ``hides_decimals`` tells that a workbook shows the number in the format ``0``.
    """

    text: str
    number: Fraction | None = None
    money: str = ""
    hides_decimals: bool = False


UNCALCULATED = Cell("a formula with no result")


def is_missing(cell: Cell) -> bool:
    """Whether a cell is empty, or has what R, pandas or a typist puts in place of nothing."""
    return cell.text.strip() in ("", "-", "NA", "N/A", "n/a", "NaN", "nan", "NaT", "<NA>", "None")


def currency(cell: Cell) -> str:
    """The currency that a cell names, by its code if it has a common one."""
    found = _MONEY.search(plain(cell.text)) if len(cell.text) < 100 else None
    return _SIGNS.get(found[0], found[0]) if found else cell.money


def is_doubtful(cell: Cell) -> bool:
    """Whether a cell is like 1,234 or 1.234, whose mark may start decimals or group thousands."""
    return (
        cell.number is None
        and len(cell.text) < 100
        and bool(_DOUBTFUL.fullmatch(_bare(cell.text)[0]))
    )


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The marks that these cells show beyond doubt to be decimal marks."""
    marks = set()
    for cell in cells:
        text = _bare(cell.text)[0] if cell.number is None and len(cell.text) < 100 else ""
        if (grouped := _GROUPED.fullmatch(text)) and not _DOUBTFUL.fullmatch(text):
            marks |= {".": {","}, ",": {"."}}.get(grouped[1], set(text) & {".", ","})
        elif not grouped and re.fullmatch(r"[+-]?\d*[.,]\d+(?:[eE][+-]?\d+)?", text):
            marks |= set(text) & {".", ","}
    return marks


def read_number(cell: Cell, mark: str | None, *, probability: bool = False) -> Fraction:
    """A cell's exact value. ``mark`` settles the likes of 1,234, except in a probability."""
    if cell.number is not None:
        return cell.number
    if len(cell.text) > MAX_DIGITS:
        return exact(cell.text)
    text, scale = _bare(cell.text)
    if not text:
        raise InputError("the cell is empty; fill it in")
    if _DATE.fullmatch(text):
        raise date_error(cell.text)
    if mixed := _MIXED.fullmatch(text):
        return (exact(mixed[1]) + exact(mixed[2])) * scale
    doubtful = _DOUBTFUL.fullmatch(text)
    if doubtful and not probability and mark is None:
        raise InputError(
            f"{text} is ambiguous: its mark may start decimals or group thousands; "
            f"say which mark starts decimals with {option('decimal', 'point')} "
            f"or {option('decimal', 'comma')}"
        )
    grouped = _GROUPED.fullmatch(text)
    if grouped and not (doubtful and (probability or doubtful[1] == mark)):
        text = text.replace(grouped[1], "")
    try:
        return exact(text.replace(",", ".")) * scale
    except InputError:
        raise InputError(
            f"{brief(cell.text.strip())!r} is not a number such as 3, 0.25 or 1/3; "
            "write it in digits, in the unit of the rest of its column"
        ) from None


def date_error(text: str) -> InputError:
    """The error for a fraction that a spreadsheet has turned into a date."""
    return InputError(
        f"{brief(text)!r} looks like a date: a spreadsheet turns a fraction such as 1/3 into one; "
        "format the column as text and type the number again"
    )


def plain(text: str) -> str:
    """The text in ordinary characters, without a spreadsheet's quoting."""
    text = _VULGAR.sub(lambda found: " " + unicodedata.normalize("NFKC", found[0]), text)
    text = text.translate(_SPELLINGS).strip().removeprefix("'")
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def _bare(text: str) -> tuple[str, Fraction]:
    """The text without currency or per cent signs, and the factor that those imply."""
    text = _MONEY.sub("", plain(text)).strip()
    if text.endswith("%"):
        return text[:-1].strip(), Fraction(1, 100)
    return text, Fraction(1)
