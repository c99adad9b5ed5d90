"""JSON with nothing rounded and nothing overwritten, within stated limits."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate

from checks.errors import MalformedError, TooLargeError
from checks.numerals import MAX_EXPONENT, brief

MAX_NESTING = 32
MAX_ITEMS = 3_000_000
MAX_EXPANSION = 10_000_000

_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.DOTALL)
_EXPONENT = re.compile(r"[eE][+-]?0*+([1-9][0-9]{2,5})")


class Numeral(str):
    """A JSON number, kept as it was written."""

    __slots__ = ()


def loads(text: str) -> object:
    """Parse JSON. Numbers come back as ``Numeral``; a repeated key is an error."""
    _check_shape(text)
    check_expansion(text)
    repeating: list[_Repeating] = []

    def build(pairs: list[tuple[str, object]]) -> dict[str, object]:
        if len(members := dict(pairs)) == len(pairs):
            return members
        repeating.append(marked := _Repeating(members))
        ((marked.key, _),) = Counter(key for key, _ in pairs).most_common(1)
        return marked

    try:
        document: object = json.loads(
            text,
            parse_int=Numeral,
            parse_float=Numeral,
            parse_constant=Numeral,
            object_pairs_hook=build,
        )
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise MalformedError(f"{place}: not valid JSON: {error.msg}") from None
    if repeating:
        raise MalformedError(next(_repeats(document, "")))
    return document


def check_expansion(text: str) -> None:
    """Refuse a short text whose exponents stand for very many digits."""
    exponents = (min(int(found[1]), MAX_EXPONENT) for found in _EXPONENT.finditer(text))
    if any(total > MAX_EXPANSION for total in accumulate(exponents)):
        raise TooLargeError(f"the exponents stand for more than {MAX_EXPANSION:,} digits in all")


def _check_shape(text: str) -> None:
    if sum(map(text.count, ",[{")) + text.count('"') // 4 > MAX_ITEMS:
        raise TooLargeError(f"the JSON has more than {MAX_ITEMS:,} items")
    brackets = re.findall(r"[\[\]{}]", _STRING.sub("", text))
    depths = accumulate(1 if bracket in "[{" else -1 for bracket in brackets)
    if any(depth > MAX_NESTING for depth in depths):
        raise TooLargeError(f"the JSON is nested more than {MAX_NESTING} deep")


class _Repeating(dict[str, object]):
    """An object that gives ``key`` twice, so that one of the values would be lost."""

    key: str


def _repeats(value: object, path: str) -> Iterator[str]:
    if isinstance(value, _Repeating):
        yield f"{path.removeprefix('.') or 'top level'}: the key {brief(value.key)!r} is repeated"
    elif isinstance(value, dict):
        for key, item in value.items():
            yield from _repeats(item, f"{path}.{brief(key)}")
    elif isinstance(value, list):
        for k, item in enumerate(value):
            yield from _repeats(item, f"{path}[{k}]")
