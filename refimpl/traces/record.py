"""A trace: entries under headings, as text and as JSON."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import Any, NamedTuple

from checks import Node
from refimpl.model.instance import Instance
from refimpl.numbers import exact_text, fraction_first
from refimpl.plans.words import arm_names
from refimpl.text.display import Tabular

__all__ = ["Trace"]


class Entry(NamedTuple):
    """One line: a ``symbol`` of the paper at some indices, or an event; and its number if any.

    ``at`` holds nodes, joint nodes, actions, times and statuses. Of the options of a draw, one is
    ``drawn``.
    """

    heading: str
    step: str
    symbol: str
    at: Mapping[str, Any]
    value: Fraction | None = None
    drawn: bool = False


@dataclass(frozen=True, repr=False)
class Trace(Tabular):
    """``of`` is what was traced, and ``entries`` are in the order in which they arose."""

    of: str
    instance: Instance
    entries: tuple[Entry, ...]

    def rows(self) -> list[tuple[str, ...]]:
        """A row for each heading, and one for each entry."""
        names = arm_names(self.instance)
        rows: list[tuple[str, ...]] = []
        for heading, entries in groupby(self.entries, lambda entry: entry.heading):
            rows.append((heading,))
            rows += [(f"  {entry.step}", _line(entry, names)) for entry in entries]
        return rows

    def to_json(self) -> dict[str, Any]:
        """The result as ``refimpl trace --json`` prints it."""
        entries = [
            entry._asdict()
            | {"at": {name: _plain(part) for name, part in entry.at.items()}}
            | {"value": None if entry.value is None else exact_text(entry.value)}
            for entry in self.entries
        ]
        return {"of": self.of, "entries": entries}


def node_words(u: Node, names: list[str]) -> str:
    """A node, as ``build:ran 1@1``: the arm, its node as written, and the depth."""
    return f"{names[u.arm]}:{str(u).partition(':')[2]}"


def _line(entry: Entry, names: list[str]) -> str:
    indices = ", ".join(_spelt(part, names) for part in entry.at.values())
    line = (
        f"{entry.symbol} {indices}".rstrip()
        if " " in entry.symbol
        else f"{entry.symbol}[{indices}]"
    )
    value = "" if entry.value is None else f" = {fraction_first(entry.value)}"
    return line + value + "  <- drawn" * entry.drawn


def _spelt(part: object, names: list[str]) -> str:
    if isinstance(part, Node):
        return node_words(part, names)
    if isinstance(part, tuple):
        return f"({', '.join(_spelt(each, names) for each in part)})"
    return "gone" if part is None else str(part)


def _plain(part: object) -> object:
    if isinstance(part, Node):
        return part._asdict()
    return list(map(_plain, part)) if isinstance(part, tuple) else part
