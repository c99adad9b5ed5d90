"""The three types of arm. Each checks its arguments and holds them as exact numbers."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias, TypeVar

from checks.reading import MAX_ARMS
from refimpl.errors import InputError, at
from refimpl.model import validation as valid
from refimpl.numbers import Number, described, nonnegative, positive, whole

__all__ = ["Arm", "BetaBernoulli", "Job", "Mdp", "Outcome", "Transition"]


@dataclass(frozen=True, init=False)
class Outcome:
    """With probability ``prob``, a job takes ``size`` steps and pays ``reward`` on the last."""

    size: int
    prob: Fraction
    reward: Fraction

    def __init__(self, size: Number, prob: Number, reward: Number) -> None:
        valid.fill(
            self,
            size=whole(size, "size"),
            prob=nonnegative(prob, "prob"),
            reward=nonnegative(reward, "reward"),
        )


@dataclass(frozen=True, init=False)
class Transition:
    """With probability ``prob``, an action leads ``to`` a node in ``time`` steps.

    One ``reward`` is paid on the last step; a list of them pays step by step.
    """

    to: str
    prob: Fraction
    time: int
    reward: Fraction | tuple[Fraction, ...]

    def __init__(
        self, to: str, prob: Number, time: Number = 1, reward: Number | Iterable[Number] = 0
    ) -> None:
        steps = whole(time, "time")
        paid: Fraction | tuple[Fraction, ...]
        if valid.is_list(reward):
            rewards = valid.listed(reward, "reward")
            paid = tuple(nonnegative(r, "reward", k) for k, r in enumerate(rewards))
            if len(paid) != steps:
                with at("reward"):
                    raise InputError(f"has {len(paid)} entries, but the time is {steps}")
        else:
            paid = nonnegative(reward, "reward")
        valid.fill(
            self, to=valid.text(to, "to"), prob=nonnegative(prob, "prob"), time=steps, reward=paid
        )

    @property
    def rewards_by_step(self) -> dict[int, Fraction]:
        """What is paid on which step, counted from 1."""
        if isinstance(self.reward, tuple):
            return dict(enumerate(self.reward, 1))
        return {self.time: self.reward}


@dataclass(frozen=True, init=False)
class Job:
    """A job of stochastic knapsack. ``outcomes`` are ``Outcome``s or (size, prob, reward)."""

    outcomes: tuple[Outcome, ...]
    cancel: bool
    name: str
    copies: int

    def __init__(
        self,
        outcomes: Iterable[Outcome | Sequence[Number]],
        *,
        cancel: bool = False,
        name: str = "",
        copies: Number = 1,
    ) -> None:
        with at("outcomes"):
            listed = _distribution(Outcome, outcomes, range(3, 4))
        valid.fill(
            self, outcomes=listed, cancel=valid.flag(cancel, "cancel"), **_label(name, copies)
        )

    @property
    def behaviour(self) -> Hashable:
        """Equal for arms that differ in name and copies alone."""
        return "job", self.outcomes, self.cancel


@dataclass(frozen=True, init=False)
class BetaBernoulli:
    """An arm with a Beta prior on its success rate. A pull takes ``time`` steps and pays 0 or 1."""

    alpha: Fraction
    beta: Fraction
    time: int
    name: str
    copies: int

    def __init__(
        self,
        alpha: Number = 1,
        beta: Number = 1,
        *,
        time: Number = 1,
        name: str = "",
        copies: Number = 1,
    ) -> None:
        valid.fill(
            self,
            alpha=positive(alpha, "alpha"),
            beta=positive(beta, "beta"),
            time=whole(time, "time"),
            **_label(name, copies),
        )

    @property
    def behaviour(self) -> Hashable:
        """Equal for arms that differ in name and copies alone."""
        return "beta-bernoulli", self.alpha, self.beta, self.time


Transitions: TypeAlias = Iterable[Transition | Sequence[Number | Iterable[Number]]]


@dataclass(frozen=True, init=False)
class Mdp:
    """A Markov decision process: node -> action -> ``Transition``s or (to, prob, time, reward).

    A node with no action is finished. ``values`` say what picking the arm on a node is worth under
    the pick-best objective; a node that is not listed is worth 0.
    """

    root: str
    nodes: Mapping[str, Mapping[str, tuple[Transition, ...]]]
    values: Mapping[str, Fraction] | None
    name: str
    copies: int

    def __init__(
        self,
        root: str,
        nodes: Mapping[str, Mapping[str, Transitions]],
        *,
        values: Mapping[str, Number] | None = None,
        name: str = "",
        copies: Number = 1,
    ) -> None:
        given = valid.keyed(nodes, "nodes")
        graph = {u: _actions(u, actions, given) for u, actions in given.items()}
        worth = None
        if values is not None:
            worth = {
                valid.one_of(u, given, "node", "values"): nonnegative(value, "values", u)
                for u, value in valid.keyed(values, "values").items()
            }
        start = valid.one_of(root, given, "node", "root")
        valid.fill(self, root=start, nodes=graph, values=worth, **_label(name, copies))

    @classmethod
    def chain(
        cls, root: str, nodes: Mapping[str, Transitions], *, name: str = "", copies: Number = 1
    ) -> "Mdp":
        """A Markov chain: node -> transitions, under the action ``play``. ``[]`` is finished."""
        graph: dict[str, Any] = {
            u: {} if moves in ([], ()) else {"play": moves}
            for u, moves in valid.keyed(nodes, "nodes").items()
        }
        return cls(root, graph, name=name, copies=copies)

    @property
    def behaviour(self) -> Hashable:
        """Equal for arms that differ in name and copies alone."""
        nodes = frozenset((u, frozenset(actions.items())) for u, actions in self.nodes.items())
        return "mdp", self.root, nodes, frozenset((self.values or {}).items())

    def __hash__(self) -> int:
        return hash(self.behaviour)


Arm: TypeAlias = Job | BetaBernoulli | Mdp

_Branch = TypeVar("_Branch", Outcome, Transition)


def _label(name: object, copies: object) -> dict[str, object]:
    return {"name": valid.text(name, "name"), "copies": whole(copies, "copies", most=MAX_ARMS)}


def _distribution(kind: type[_Branch], given: object, lengths: range) -> tuple[_Branch, ...]:
    branches = []
    for k, item in enumerate(valid.listed(given)):
        with at(k):
            if not isinstance(item, kind):
                parts: list[Any] = valid.listed(item) if valid.is_list(item) else []
                if len(parts) not in lengths:
                    fields = ", ".join(kind.__annotations__)
                    raise InputError(f"must be {kind.__name__}({fields}), not {described(item)}")
                item = kind(*parts)
            branches.append(item)
    valid.require_distribution([branch.prob for branch in branches])
    return tuple(branches)


def _actions(
    node: str, actions: object, nodes: Mapping[str, object]
) -> dict[str, tuple[Transition, ...]]:
    found = {}
    for action, transitions in valid.keyed(actions, "nodes", node).items():
        with at("nodes", node, action):
            found[action] = _distribution(Transition, transitions, range(2, 5))
            for k, transition in enumerate(found[action]):
                valid.one_of(transition.to, nodes, "node", k, "to")
    return found
