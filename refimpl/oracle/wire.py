"""Layered instances, points and policies as they travel to and from a candidate."""

from collections.abc import Callable, Hashable, Mapping
from fractions import Fraction
from typing import Any, TypeVar

from checks import Joint, Layered, Node
from checks.certificates.fields import Field
from checks.model import Status
from refimpl.numbers import exact_text
from refimpl.paper.rules_of_play import Play

Key = TypeVar("Key", bound=Hashable)

STATUS_KEYS = ("node", "action", "time")
"""The keys under which a status travels."""


class Wire:
    """Nodes travel as their positions in the list ``layered.nodes``."""

    def __init__(self, layered: Layered) -> None:
        self.layered = layered
        self.nodes = sorted(layered.moves)
        self.number = {u: k for k, u in enumerate(self.nodes)}

    def graph(self) -> dict[str, Any]:
        """The layered instance. A node comes after all of its parents."""
        return {
            "budget": self.layered.budget,
            "preemption": self.layered.preemption,
            "roots": [self.number[root] for root in self.layered.roots],
            "nodes": [self._node(u) for u in self.nodes],
        }

    def status(self, status: Status) -> dict[str, Any]:
        """A node, an action and a time."""
        return {"node": self.number[status[0]], "action": status[1], "time": status[2]}

    def point(self, x: Mapping[Status, Fraction]) -> list[dict[str, Any]]:
        """The nonzero x."""
        return [self.status(status) | {"value": exact_text(p)} for status, p in x.items() if p]

    def flows(self, q: Mapping[tuple[Status, Status], Fraction]) -> list[dict[str, Any]]:
        """The nonzero q."""
        return [
            {"from": self.status(parent), "to": self.status(child), "value": exact_text(p)}
            for (parent, child), p in q.items()
        ]

    def policy(
        self, table: Mapping[tuple[Joint, int], Mapping[Play | None, Fraction]]
    ) -> list[Any]:
        """For each state with a decision, the chances of its plays."""
        return [
            {
                "nodes": [u and self.number[u] for u in joint],
                "time": t,
                "plays": [
                    play._asdict() | {"prob": exact_text(p)} for play, p in mix.items() if play
                ],
            }
            for (joint, t), mix in table.items()
        ]

    def read_status(self, keys: Mapping[str, Field]) -> Status:
        """The inverse of ``status``."""
        position = keys["node"].whole(0)
        if position >= len(self.nodes):
            raise keys["node"].error("there is no such node")
        return self.nodes[position], keys["action"].text(), keys["time"].whole(0)

    def _node(self, u: Node) -> dict[str, Any]:
        actions = {
            a: {
                "reward": exact_text(move.reward),
                "to": [{"node": self.number[v], "prob": exact_text(p)} for v, p in move.to.items()],
            }
            for a, move in self.layered.moves[u].items()
        }
        return u._asdict() | {"bridge": u in self.layered.bridges, "actions": actions}


def read_entries(
    answer: Field, names: tuple[str, ...], key: Callable[[Mapping[str, Field]], Key]
) -> dict[Key, Fraction]:
    """A list of objects with the keys ``names`` and a ``value``. Zeros may be left out."""
    entries: dict[Key, Fraction] = {}
    for item in answer.items():
        keys = item.record(*names, "value")
        if (index := key(keys)) in entries:
            raise item.error("repeats an earlier entry")
        entries[index] = keys["value"].number()
    return {index: value for index, value in entries.items() if value}
