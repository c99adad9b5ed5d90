"""Make a failing instance smaller, for as long as it still fails."""

import json
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import chain, permutations
from typing import Any, TypeAlias

from refimpl.errors import InputError
from refimpl.formats.document import from_document, to_document
from refimpl.model.arms import Job
from refimpl.model.generate import ARM_TYPES, Scope, longest_action
from refimpl.model.instance import Instance
from refimpl.numbers import exact

Weight: TypeAlias = tuple[int, int, Fraction]

_COUNTS = ("budget", "size", "time", "copies")
_AMOUNTS = ("reward", "alpha", "beta")

_FEW = 6
"""A list with more items than this is first shortened by whole runs of them."""

_LONGEST_SORTED = 1_500
"""In characters of JSON. The neighbours of a longer instance are tried as they come."""


def shrink(
    instance: Instance,
    still_fails: Callable[[Instance], bool],
    is_over: Callable[[], bool] = bool,
) -> Instance:
    """Take the first simpler instance that fails, again and again, until there is none."""
    tried = {instance}
    while True:
        for simpler in _simpler(instance):
            if is_over():
                return instance
            if simpler not in tried:
                tried.add(simpler)
                if still_fails(simpler):
                    instance = simpler
                    break
        else:
            return instance


def narrowest_scope(instance: Instance) -> Scope:
    """The scope that lies within every scope that admits the instance."""
    arms = instance.arms
    cancels = {arm.cancel for arm in arms if isinstance(arm, Job)}
    return Scope(
        tuple(name for name, kind in ARM_TYPES.items() if any(isinstance(a, kind) for a in arms)),
        (instance.objective,),
        instance.preemption,
        cancel=cancels.pop() if len(cancels) == 1 else None,
        multi_period=any(longest_action(arm) > 1 for arm in arms),
        copies=any(arm.copies > 1 for arm in arms),
    )


def _simpler(instance: Instance) -> Iterator[Instance]:
    """A large instance has too many neighbours to sort, and so long strides come first."""
    document, size = to_document(instance), weight(instance)
    is_long = len(json.dumps(document)) > _LONGEST_SORTED
    if is_long or len(instance.arms) > _FEW or instance.budget > 2 * _FEW:
        yield from _lighter(_strides(document), size)
    yield from _lighter(_steps(document), size) if is_long else neighbours(instance)


def _lighter(documents: Iterable[dict[str, Any]], size: Weight) -> Iterator[Instance]:
    """The valid instances among these documents that weigh less than ``size``."""
    for edited in documents:
        with suppress(InputError):
            if weight(simpler := from_document(edited)) < size:
                yield simpler


def _steps(document: dict[str, Any]) -> Iterator[dict[str, Any]]:
    return chain(_edits(document, ""), _shorter(document), _fewer_nodes(document))


def _without_runs(items: list[Any]) -> Iterator[list[Any]]:
    """The list without each of its halves, then without each of its quarters, and so on."""
    for length in (len(items) >> k for k in range(1, len(items).bit_length())):
        for begin in range(0, len(items), length):
            yield items[:begin] + items[begin + length :]


def _thinned(value: Any, key: str) -> Iterator[Any]:
    """Each value that lacks a run of the outcomes, transitions or actions of some long list."""
    if isinstance(value, list):
        if len(value) > _FEW and _has_prob(value[0]):
            yield from map(_rebalanced, _without_runs(value))
        for k, item in enumerate(value):
            yield from ([*value[:k], edited, *value[k + 1 :]] for edited in _thinned(item, key))
    elif isinstance(value, dict):
        if len(value) > _FEW and key != "nodes" and "type" not in value:
            yield from map(dict, _without_runs(list(value.items())))
        for name, item in value.items():
            yield from (value | {name: edited} for edited in _thinned(item, name))


def _strides(document: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Drop runs of arms, nodes or branches, scale the times down, or simplify every arm alike."""
    arms, budget = document["arms"], document["budget"]
    yield from (document | {"arms": fewer} for fewer in _without_runs(arms))
    for k, arm in enumerate(arms):
        for kept in _without_runs(list(arm.get("nodes", ()))):
            yield _with_nodes(document, k, kept, heir=kept[-1])
    yield from _thinned(document, "")
    for k in range(1, budget.bit_length()):
        shorter = budget - (budget >> k)
        yield _everywhere(document, _COUNTS[:3], partial(_scaled, Fraction(shorter, budget)))
        yield document | {"budget": shorter}
    yield _everywhere(document, ("outcomes",), lambda outcomes: _rebalanced(outcomes[:1]))
    for key in ("size", "reward", "alpha", "beta"):
        yield _everywhere(document, (key,), lambda _: 1)


def _scaled(factor: Fraction, count: object) -> object:
    return max(int(count * factor), 1) if isinstance(count, int) else count


def _everywhere(value: Any, keys: Collection[str], change: Callable[[Any], Any]) -> Any:
    """Change what stands under some keys. A node or an action of the same name is left alone."""
    if isinstance(value, list):
        return [_everywhere(item, keys, change) for item in value]
    if not isinstance(value, dict):
        return value
    is_record = not value.keys().isdisjoint({"budget", "type", "prob"})
    return {
        key: change(item) if is_record and key in keys else _everywhere(item, keys, change)
        for key, item in value.items()
    }


def neighbours(instance: Instance) -> list[Instance]:
    """The valid instances that are one edit simpler, the simplest first."""
    return sorted(_lighter(_steps(to_document(instance)), weight(instance)), key=weight)


def weight(instance: Instance) -> Weight:
    """Fewer arms come first, then a shorter text, then smaller numbers."""
    document = to_document(instance)
    text = json.dumps(document).replace("false", "no")
    return len(instance.each_arm), len(text), _total(document, "")


def _total(value: Any, key: str) -> Fraction:
    if isinstance(value, dict):
        return sum((_total(item, name) for name, item in value.items()), Fraction())
    if isinstance(value, list):
        return sum((_total(item, key) for item in value), Fraction())
    if key == "prob":
        return Fraction(exact(value).denominator)
    return exact(value) if key in _COUNTS + _AMOUNTS else Fraction()


def _edits(value: Any, key: str) -> Iterator[Any]:
    """Each value that differs from this one by one simplification somewhere within it."""
    if isinstance(value, dict):
        for name, item in value.items():
            yield {other: kept for other, kept in value.items() if other != name}
            inner = "reward" if key == "values" else name
            yield from (value | {name: edited} for edited in _edits(item, inner))
        if isinstance(value.get("reward"), list):
            yield value | {"reward": value["reward"][-1]}
            yield value | {"reward": value["reward"][:-1], "time": value["time"] - 1}
    elif isinstance(value, list):
        for k, item in enumerate(value):
            yield _rebalanced(value[:k] + value[k + 1 :])
            yield from ([*value[:k], edited, *value[k + 1 :]] for edited in _edits(item, key))
        yield _rebalanced([item | {"prob": 1} if _has_prob(item) else item for item in value])
    elif value is True:
        yield False
    elif key in _COUNTS + _AMOUNTS:
        number = exact(value)
        yield from dict.fromkeys([0, 1, number // 2, number // 1])
        yield from (number - number // 2**k for k in range(2, 40) if number >= max(2**k, 16))
        yield number - 1


def _has_prob(item: object) -> bool:
    return isinstance(item, dict) and "prob" in item


def _rebalanced(items: list[Any]) -> list[Any]:
    total = sum(exact(item["prob"]) for item in items if _has_prob(item))
    return [item | {"prob": exact(item["prob"]) / total} for item in items] if total else items


def _shorter(document: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """One step less of budget and of every duration above a cut, which keeps tight fits tight."""
    for above in range(1, min(document["budget"], 10)):
        yield _everywhere(document, _COUNTS[:3], partial(_less_if_above, above))


def _less_if_above(above: int, count: object) -> object:
    return count - (count > above) if isinstance(count, int) else count


def _fewer_nodes(document: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Remove a node of a process, and send what led there to another."""
    for k, arm in enumerate(document["arms"]):
        names = list(arm.get("nodes", ()))
        for gone, heir in permutations(names, 2):
            yield _with_nodes(document, k, [u for u in names if u != gone], heir)


def _with_nodes(document: dict[str, Any], k: int, kept: list[str], heir: str) -> dict[str, Any]:
    """The k-th arm with only the nodes ``kept``. What led to any other leads to ``heir``."""
    arms, same = document["arms"], {u: u for u in kept}
    nodes = {
        u: {a: [x | {"to": same.get(x["to"], heir)} for x in out] for a, out in actions.items()}
        for u, actions in arms[k]["nodes"].items()
        if u in same
    }
    smaller = arms[k] | {"nodes": nodes, "root": same.get(arms[k]["root"], heir)}
    if "values" in smaller:
        smaller["values"] = {u: value for u, value in smaller["values"].items() if u in same}
    return document | {"arms": [*arms[:k], smaller, *arms[k + 1 :]]}
