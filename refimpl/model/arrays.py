"""An arm from transition and reward arrays, in the layouts of QuantEcon and MDPtoolbox."""

from collections.abc import Callable, Sequence
from typing import Any

from refimpl.errors import InputError, at
from refimpl.model import validation as valid
from refimpl.model.arms import Mdp, Transition
from refimpl.model.chances import Rescaler
from refimpl.model.frames import is_frame
from refimpl.model.layouts import AXES, Layout, chosen_layout, other_order
from refimpl.model.sparse import Index, SparseArray, read_array, state_labels
from refimpl.numbers import Number, nonnegative, whole
from refimpl.text.messages import note

__all__ = ["from_arrays"]


def from_arrays(
    transitions: object,
    rewards: object,
    *,
    layout: Layout | None = None,
    s_indices: Sequence[int] | None = None,
    a_indices: Sequence[int] | None = None,
    root: int = 0,
    normalize: bool = False,
    name: str = "",
    copies: Number = 1,
) -> Mdp:
    """Build an arm whose nodes and actions are named ``"0"``, ``"1"`` and so on.

    * A Markov chain: ``transitions[s][s']`` and ``rewards[s]``.
    * ``layout="quantecon"``: ``transitions[s][a][s']`` and ``rewards[s][a]``, where a reward of
      minus infinity marks an action that is not available.
    * QuantEcon's pairs: row k of both arrays is state ``s_indices[k]``, action ``a_indices[k]``.
    * ``layout="mdptoolbox"``, as in Python's pymdptoolbox: ``transitions[a][s][s']``, with
      ``rewards[s]``, ``rewards[s][a]`` or ``rewards[a][s][s']``.
    * ``layout="action-last"``, as in MDPtoolbox for R and MATLAB: ``transitions[s][s'][a]``, with
      ``rewards[s]``, ``rewards[s][a]`` or ``rewards[s][s'][a]``. Either array of three axes may
      also be a list of sparse matrices, one for each action.

    Sparse matrices, DataFrames and Series are accepted. States are numbered by position, and labels
    only serve to put them in one order. ``layout`` may be left out where the shapes tell. A row
    that misses 1 by rounding is rescaled with a warning; with ``normalize``, any row is.
    """
    paired = s_indices is not None or a_indices is not None
    labelled = not paired and layout != "action-last"
    states = state_labels(transitions, layout != "quantecon") if labelled else None
    p = _array(transitions, "transitions", states, square=True)
    r = _array(rewards, "rewards", states, square=not is_frame(rewards))
    if layout is not None:
        valid.one_of(layout, AXES, "layout", "layout")
    if paired:
        nodes = _nodes(p, _pairs(p, r, s_indices, a_indices), normalize, lambda: None)
    elif p.shape == (p.shape[0],) * 2 and r.shape in (p.shape[:1], (p.shape[0], 1)):
        chain = [(s, 0, (s,), r.at((s, 0)[: len(r.shape)])) for s in range(p.shape[0])]
        nodes = _nodes(p, chain, normalize, lambda: other_order(p, None))
    else:
        if layout == "action-last":
            p, r = _action_last(transitions, p), _action_last(rewards, r)
        chosen = chosen_layout(p, r, layout)
        nodes = _nodes(*_product(p, r, chosen), normalize, lambda: other_order(p, chosen))
    return Mdp(str(whole(root, "root", least=0)), nodes, name=name, copies=copies)


_Row = tuple[int, int, Index, Any]


def _array(given: object, what: str, states: list[Any] | None, square: bool) -> SparseArray:
    with at(what):
        array = read_array(given, states, square)
        if not array.shape or 0 in array.shape:
            raise InputError("must be an array that is not empty")
        return array


def _pairs(p: SparseArray, r: SparseArray, states: object, actions: object) -> list[_Row]:
    s_list, a_list = valid.listed(states, "s_indices"), valid.listed(actions, "a_indices")
    if len(p.shape) != 2 or not r.shape == (len(s_list),) == (len(a_list),) == p.shape[:1]:
        raise InputError("transitions, rewards, s_indices and a_indices need one row for each pair")
    rows: list[_Row] = []
    for k, (s, a) in enumerate(zip(s_list, a_list, strict=True)):
        state = whole(s, "s_indices", k, least=0)
        if state >= p.shape[1]:
            raise InputError(f"s_indices[{k}]: there is no state {state}")
        rows.append((state, whole(a, "a_indices", k, least=0), (k,), r.at((k,))))
    return rows


def _action_last(given: Any, array: SparseArray) -> SparseArray:
    """Sparse matrices come in a list with one for each action, in R and MATLAB as in Python."""
    first = next(iter(given), None) if valid.is_list(given) and len(array.shape) == 3 else None
    return array.last_axis_first().last_axis_first() if hasattr(first, "tocoo") else array


def _product(p: SparseArray, r: SparseArray, layout: str) -> tuple[SparseArray, list[_Row]]:
    """The transitions with the next state on the last axis, and their rows."""
    if layout == "quantecon":
        states, actions, _ = p.shape
        return p, [(s, a, (s, a), r.at((s, a))) for s in range(states) for a in range(actions)]
    if layout == "action-last":
        p, r = p.last_axis_first(), r.last_axis_first() if len(r.shape) == 3 else r
    actions, states, _ = p.shape
    return p, [
        (s, a, (a, s), r.at(((s,), (s, a), (a, s))[len(r.shape) - 1]))
        for s in range(states)
        for a in range(actions)
    ]


def _nodes(
    p: SparseArray, rows: Sequence[_Row], normalize: bool, better_order: Callable[[], str | None]
) -> dict[str, dict[str, list[Transition]]]:
    """The arm's nodes. If rows miss 1, ``better_order`` tells whether the axes are to blame."""
    nodes: dict[str, dict[str, list[Transition]]] = {str(s): {} for s in range(p.shape[-1])}
    misses = "the probabilities do not add up to 1 in this order of the axes"
    try:
        with Rescaler(normalize) as rescaled:
            for s, a, index, reward in rows:
                if str(a) in nodes[str(s)]:
                    raise InputError(f"state {s} has action {a} twice")
                if isinstance(reward, dict) or str(reward) not in ("-inf", "-oo"):
                    place = f"state {s}, action {a}"
                    with at(source=place):
                        nodes[str(s)][str(a)] = _row(p.at(index), reward, rescaled, place)
    except InputError:
        if advice := better_order():
            raise InputError(f"transitions: {misses}, but {advice}") from None
        raise
    if normalize and rescaled.count and (advice := better_order()):
        note(f"{misses} and were rescaled, but {advice}")
    return nodes


def _row(given: dict[int, Any], reward: Any, rescaled: Rescaler, place: str) -> list[Transition]:
    """``reward`` is one number, or a row of them by next state."""
    targets = sorted(given)
    chances = [nonnegative(given[v], "transitions", v) for v in targets]
    return [
        Transition(str(v), p, 1, reward.get(v, 0) if isinstance(reward, dict) else reward)
        for v, p in zip(targets, rescaled(chances, place, given.values()), strict=True)
        if p
    ]
