"""An arm with numbered nodes and moves, for pricing. It is not layered: (node, time) is enough."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from refimpl.model.processes import Place
from refimpl.model.reductions import UnitArm

START = 0
"""The root before the first play. An arm that comes back to its root is on another node."""


class Option(NamedTuple):
    """An action of a node, with its reward and its (node, probability) pairs."""

    node: int
    action: str
    reward: Fraction
    to: list[tuple[int, Fraction]]


Plan: TypeAlias = Mapping[tuple[int, int], int]
"""The option to play, by time and node. Bridges are played unasked; other nodes then rest."""


@dataclass(frozen=True)
class Graph:
    """The nodes that can be played within the budget, by their earliest depth."""

    places: list[Place]
    depths: list[int]
    options: list[Option]
    options_of: list[range]
    is_bridge: list[bool]
    may_wait: list[bool]
    members: tuple[int, ...]

    @property
    def is_rigid(self) -> bool:
        """Whether all that can be decided is when and how to start."""
        return all(self.is_bridge[1:])


def playable_graphs(arms: Iterable[UnitArm], budget: int, preemption: bool) -> list[Graph]:
    """A graph for each kind of arm that is not finished from the start."""
    return [numbered(arm, budget, preemption) for arm in arms if arm.steps[arm.root]]


def numbered(arm: UnitArm, budget: int, preemption: bool) -> Graph:
    """Number an arm breadth first, leaving out nodes that are finished or come too late."""
    places, depths = [arm.root], [0]
    index: dict[Place, int] = {}
    options: list[Option] = []
    options_of = []
    for node, place in enumerate(places):
        first = len(options)
        for action, (reward, to) in arm.steps[place].items():
            for v in to:
                if v not in index and arm.steps[v] and depths[node] + 1 < budget:
                    index[v] = len(places)
                    places.append(v)
                    depths.append(depths[node] + 1)
            options.append(
                Option(node, action, reward, [(index[v], p) for v, p in to.items() if v in index])
            )
        options_of.append(range(first, len(options)))
    is_bridge = [place in arm.bridges for place in places]
    may_wait = [node == START or (preemption and not b) for node, b in enumerate(is_bridge)]
    return Graph(places, depths, options, options_of, is_bridge, may_wait, arm.members)
