"""A plan, as text, JSON and a picture."""

import html
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from refimpl.answers.checking import not_checked
from refimpl.errors import MissingToolError
from refimpl.formats.files import FilePath, write_bytes, write_text
from refimpl.model.unit import Unit
from refimpl.numbers import between, earned, exact_text, grouped, readable
from refimpl.plans.picture import svg, tree_dot
from refimpl.plans.table_files import PlanTable
from refimpl.plans.tree import Decision
from refimpl.policies import LookaheadPolicy
from refimpl.text.display import Tabular, printable, table

__all__ = ["Plan"]

_SHOWN = 12
"""The most first plays that the text lists."""

_EQUAL_ARMS_SHOWN = 3
"""The most names that the text gives of the arms that are equal to another."""

_NO_STATES = PlanTable(
    lambda: [["time_left", "arm", "play", "ties_with", "value", "value_rounded"]]
)


class Alternative(NamedTuple):
    """A first play. A policy that begins with it earns ``value``, and none above ``at_most``."""

    decision: Decision
    value: Fraction
    at_most: Fraction


class Item(NamedTuple):
    """An item of a knapsack. Its ``size`` is in steps."""

    arm: int
    name: str
    size: int
    reward: Fraction


@dataclass(frozen=True, repr=False)
class Plan(Tabular):
    """A policy that earns ``value`` in the steps ``left``. None earns above ``at_most``.

    ``tree`` has its decisions, and ``alternatives`` every first play, from the best to the worst.
    A knapsack has no alternatives listed, but the ``items`` to take. ``time_left`` and
    ``item_sizes`` are in the ``unit``. ``policy`` plays the instance that is left as the tree says,
    and goes on where the tree is cut. It is ``checked`` if ``checks`` has confirmed that the
    optimum is from ``value`` to ``at_most``.

    Of equal arms in the same state, only the first is among the alternatives. By its number,
    ``equal_arms`` has the number and the name of each of the others.
    """

    value: Fraction
    at_most: Fraction
    left: int
    tree: Decision | None
    alternatives: tuple[Alternative, ...] = ()
    items: tuple[Item, ...] | None = None
    unit: Unit = field(default_factory=Unit)
    time_left: Fraction | None = None
    item_sizes: tuple[Fraction, ...] = ()
    policy: LookaheadPolicy | None = field(default=None, compare=False)
    checked: bool = False
    by_state: PlanTable | None = field(default=None, compare=False)
    equal_arms: Mapping[int, tuple[tuple[int, str], ...]] = field(
        default_factory=dict, compare=False
    )

    @property
    def optimal(self) -> bool:
        """Whether no policy earns more."""
        return self.value == self.at_most

    @property
    def is_exact(self) -> bool:
        """Whether the policy earns just ``value``, and not only at least that."""
        return self.policy is None or self.policy.is_exact

    @property
    def first(self) -> Decision | None:
        """The play to make now, if there is any to make."""
        return self.tree

    def rows(self) -> list[tuple[str, str]]:
        """The value and the first play."""
        verdict = (
            "optimal" if self.optimal else f"the optimum is {between(self.value, self.at_most)}"
        )
        verdict += "" if self.checked else f"; {not_checked()}"
        return [
            (
                "expected reward",
                f"{earned(self.value, self.is_exact)} in {self.unit.words(self._left)}; {verdict}",
            ),
            ("first play", self.first.words if self.first else "none: nothing can be earned"),
        ]

    def to_json(self) -> dict[str, Any]:
        """The result as ``refimpl plan --json`` prints it."""
        items = [
            item._asdict() | {"reward": exact_text(item.reward), "size_in_unit": exact_text(size)}
            for item, size in self._sized
        ]
        return {
            "value": exact_text(self.value),
            "value_is_exact": self.is_exact,
            "optimal": self.optimal,
            "optimum_between": [exact_text(self.value), exact_text(self.at_most)],
            "checked": self.checked,
            "steps_left": self.left,
            "time_left": exact_text(self._left),
            "unit": vars(self.unit) | {"name": self.unit.label},
            "first": self.first and self.first.play(),
            "alternatives": list(map(self._alternative_to_json, self.alternatives)),
            "tree": self.tree and self.tree.to_json(),
            "items": None if self.items is None else items,
        }

    def to_csv(self) -> str:
        """The whole policy, with a row for each state that it can reach."""
        return (self.by_state or _NO_STATES)()

    def save_table(self, path: FilePath) -> None:
        """Write that table: as a workbook if the file's name ends in ``.xlsx``, or else as CSV.

        A spreadsheet may take an exact value such as 11/4 in a CSV file for a date. In a workbook,
        exact values are marked as text.
        """
        if os.fspath(path).lower().endswith(".xlsx"):
            write_bytes(path, (self.by_state or _NO_STATES).workbook())
        else:
            write_text(path, self.to_csv())

    def to_dot(self) -> str:
        """The tree, for Graphviz."""
        return tree_dot(self.tree)

    def to_svg(self) -> str:
        """The tree, drawn. This needs Graphviz."""
        return svg(self.to_dot())

    def __repr__(self) -> str:
        return "\n\n".join(filter(None, [*self._tables(), "" if self.items else self._outline()]))

    def _repr_html_(self) -> str:
        with suppress(MissingToolError):
            if self.tree and not self.items:
                drawn, text = self.to_svg(), "\n\n".join(self._tables())
                return f"<pre>{html.escape(text)}</pre>{drawn[drawn.index('<svg') :]}"
        return f"<pre>{html.escape(repr(self))}</pre>"

    @property
    def _left(self) -> Fraction:
        return self.unit.amount(self.left) if self.time_left is None else self.time_left

    @property
    def _sized(self) -> list[tuple[Item, Fraction]]:
        items = self.items or ()
        sizes = self.item_sizes or [self.unit.amount(item.size) for item in items]
        return list(zip(items, sizes, strict=True))

    def _alternative_to_json(self, alternative: Alternative) -> dict[str, Any]:
        decision, low, high = alternative
        same = [{"arm": arm, "name": name} for arm, name in self.equal_arms.get(decision.arm, ())]
        numbers = {"value": exact_text(low), "at_most": exact_text(high)}
        return decision.play() | numbers | {"same_for": same}

    def _same_for(self, decision: Decision) -> str:
        """Names the equal arms for which a first play is worth the same."""
        names = [name for _, name in self.equal_arms.get(decision.arm, ())]
        if len(names) > _EQUAL_ARMS_SHOWN:
            names[_EQUAL_ARMS_SHOWN - 1 :] = [f"{len(names) - _EQUAL_ARMS_SHOWN + 1:,} more"]
        listed = " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
        return f"; the same for {listed}" if names else ""

    def _tables(self) -> list[str]:
        tables = [table(self.rows())]
        if self.items:
            taken = [(item.name, size, item.reward) for item, size in self._sized]
            taken.append(("in all", sum(size for _, size, _ in taken) or Fraction(), self.value))
            head = ("take", "size" + f" ({self.unit.name})" * bool(self.unit.name), "reward")
            lines = [(name, grouped(size), readable(reward)) for name, size, reward in taken]
            tables.append(table([head, *lines]))
        if len(self.alternatives) > 1 or any(
            self._same_for(each) for each, _, _ in self.alternatives
        ):
            rows = [
                (each.words, between(low, high) + self._same_for(each))
                for each, low, high in self.alternatives
            ]
            more = [(f"and {len(rows) - _SHOWN:,} more, in the JSON",)] * (len(rows) > _SHOWN)
            tables.append(table([("if the first play is", "the best is"), *rows[:_SHOWN], *more]))
        return tables

    def _outline(self) -> str:
        return "\n".join(map(printable, [self.tree.words, *self.tree.lines()] if self.tree else []))
