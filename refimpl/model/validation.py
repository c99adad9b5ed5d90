"""The rules that every way of building an instance shares."""

from collections.abc import Collection, Iterable, Mapping
from numbers import Integral
from typing import TypeVar

from checks.certificates.strict_json import Numeral
from checks.numerals import brief
from refimpl.errors import InputError, at
from refimpl.model.frames import frame_rows, is_frame, row_labels
from refimpl.numbers import described

T = TypeVar("T")


def fill(record: object, **fields: object) -> None:
    """Set the fields of a frozen dataclass from its ``__init__``."""
    vars(record).update(fields)


def text(value: object, *path: str | int) -> str:
    """A string."""
    with at(*path):
        if not isinstance(value, str) or isinstance(value, Numeral):
            raise InputError(f"must be a string, not {described(value)}")
        return str(value)


def flag(value: object, *path: str | int) -> bool:
    """True or false, as Python or NumPy holds it."""
    with at(*path):
        if type(value).__name__ not in ("bool", "bool_"):
            raise InputError(f"must be true or false, not {described(value)}")
        return bool(value)


def switch(value: object, *path: str | int) -> bool:
    """A function's option that is on or off. Unlike a ``flag``, it may be 1, 0 or ``None``."""
    if value is None or (isinstance(value, Integral) and value in (0, 1)):
        return bool(value)
    return flag(value, *path)


def of_type(value: object, kind: type[T], *path: str | int) -> T:
    """An object of one of the package's classes."""
    with at(*path):
        if not isinstance(value, kind):
            raise InputError(f"must be a {kind.__name__}, not {described(value)}")
        return value


def listed(value: object, *path: str | int, empty: bool = False) -> list[object]:
    """The items of a list, which must have some unless it may be ``empty``."""
    with at(*path):
        if not is_list(value) or not isinstance(value, Iterable):
            raise InputError(f"must be a list, not {described(value)}")
        items: list[object] = [*frame_rows(value)] if is_frame(value) else list(value)
        if not (items or empty):
            raise InputError("must not be empty")
        return items


def each_of(value: object, *path: str | int) -> list[object]:
    """The items of an option that takes a list, which may be empty; or the keys of a mapping."""
    return list(value) if isinstance(value, Mapping) else listed(value, *path, empty=True)


def is_list(value: object) -> bool:
    """Whether a value is a list, a tuple, an array or the like."""
    scalar = isinstance(value, str | bytes | Mapping) or getattr(value, "ndim", None) == 0
    return isinstance(value, Iterable) and not scalar


def keyed(value: object, *path: str | int) -> dict[str, object]:
    """The members of a mapping, or of a Series, whose keys are strings."""
    with at(*path):
        if (labels := row_labels(value)) is not None and not is_frame(value):
            if len(set(labels)) < len(labels):
                raise InputError("a label is repeated")
            value = dict(zip(labels, value.to_numpy(), strict=True))  # type: ignore[attr-defined]
        if not isinstance(value, Mapping):
            raise InputError(f"must be an object, not {described(value)}")
        for key in value:
            if not isinstance(key, str):
                raise InputError(f"its keys must be strings, not {described(key)}")
        return {str(key): item for key, item in value.items()}


def one_of(value: object, choices: Collection[str], what: str, *path: str | int) -> str:
    """One of the ``choices``, or an error that suggests the nearest."""
    name = text(value, *path)
    if name not in choices:
        with at(*path):
            raise InputError(f"unknown {what} {brief(name)!r}{suggestion(name, choices)}")
    return name


def nearest(name: str, choices: Collection[str], likeness: float = 0.6) -> str | None:
    """The choice that ``name`` may be a misspelling of."""
    import difflib

    by_spelling = {choice[:80].lower(): choice for choice in list(choices)[:2000]}
    spelling = name[:80].lower()
    near = difflib.get_close_matches(spelling, by_spelling, 1, likeness)
    near = near or [known for known in by_spelling if len(known) > 2 and spelling.startswith(known)]
    return by_spelling[near[0]] if near else None


def suggestion(name: str, choices: Collection[str]) -> str:
    """The end of a message: the nearest choice, or else a few of them."""
    if (near := nearest(name, choices)) is not None:
        return f"; did you mean {brief(near)!r}?"
    shown = [repr(brief(choice)) for choice in list(choices)[:8]]
    return f"; expected {', '.join(shown)}{', ...' * (len(choices) > 8)}" if shown else ""
