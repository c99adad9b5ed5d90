"""An arm from transition and reward arrays, in the layouts of QuantEcon and pymdptoolbox."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, Literal

from refimpl.errors import InputError, at
from refimpl.model import validation as valid
from refimpl.model.arms import Mdp, Transition
from refimpl.numbers import Number, nonnegative, whole

__all__ = ["from_arrays"]


def from_arrays(
    transitions: object,
    rewards: object,
    *,
    layout: Literal["quantecon", "mdptoolbox"] | None = None,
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
    * ``layout="mdptoolbox"``: ``transitions[a][s][s']``, with ``rewards[s]``, ``rewards[s][a]``
      or ``rewards[a][s][s']``.

    Sparse matrices are accepted. ``layout`` may be left out where the shapes tell. ``normalize``
    rescales rows that miss 1, as rows of floats often do.
    """
    p, r = _dense(transitions, "transitions"), _dense(rewards, "rewards")
    if layout is not None:
        valid.one_of(layout, ("quantecon", "mdptoolbox"), "layout", "layout")
    if s_indices is not None or a_indices is not None:
        rows = _pairs(p, r, s_indices, a_indices)
    else:
        rows = _product(p, r, layout)
    nodes: dict[str, dict[str, list[Transition]]] = {str(s): {} for s in range(p.shape[-1])}
    for s, a, index, reward in rows:
        if str(a) in nodes[str(s)]:
            raise InputError(f"state {s} has action {a} twice")
        if str(reward) not in ("-inf", "-oo"):
            with at(source=f"state {s}, action {a}"):
                nodes[str(s)][str(a)] = _row(p[index], reward, normalize)
    return Mdp(str(whole(root, "root", least=0)), nodes, name=name, copies=copies)


_Row = tuple[int, int, tuple[int, ...], Any]


def _dense(given: Any, what: str) -> Any:
    """An array of the numbers as given: a float32 must keep its own shortest spelling."""
    import numpy as np

    def nested(value: Any) -> Any:
        if hasattr(value, "toarray"):
            value = value.toarray()
        elif isinstance(value, np.ndarray):
            value = np.asarray(value)
        elif hasattr(value, "is_Matrix") and value.is_Matrix:
            value = value.tolist()
        return [nested(item) for item in value] if valid.is_list(value) else value

    try:
        array = np.array(nested(given), dtype=object)
    except ValueError:
        raise InputError(f"{what}: its rows differ in length") from None
    if array.ndim == 0 or array.size == 0:
        raise InputError(f"{what}: must be an array that is not empty")
    return array


def _pairs(p: Any, r: Any, states: object, actions: object) -> list[_Row]:
    s_list, a_list = valid.listed(states, "s_indices"), valid.listed(actions, "a_indices")
    if p.ndim != 2 or r.shape != (len(p),) or not len(s_list) == len(a_list) == len(p):
        raise InputError("transitions, rewards, s_indices and a_indices need one row for each pair")
    rows: list[_Row] = []
    for k, (s, a) in enumerate(zip(s_list, a_list, strict=True)):
        state = whole(s, "s_indices", k, least=0)
        if state >= p.shape[1]:
            raise InputError(f"s_indices[{k}]: there is no state {state}")
        rows.append((state, whole(a, "a_indices", k, least=0), (k,), r[k]))
    return rows


def _product(p: Any, r: Any, layout: str | None) -> list[_Row]:
    n = p.shape[-1]
    if p.shape == (n, n) and r.shape == (n,):
        return [(s, 0, (s,), r[s]) for s in range(n)]
    fits = {
        "quantecon": p.ndim == 3 and len(p) == n and r.shape == p.shape[:2],
        "mdptoolbox": p.shape[1:] == (n, n) and r.shape in ((n,), (n, len(p)), p.shape),
    }
    possible = [name for name, fit in fits.items() if fit and layout in (None, name)]
    shapes = f"transitions of shape {p.shape} and rewards of shape {r.shape}"
    if not possible:
        raise InputError(f"{shapes} do not fit {layout or 'any'} layout")
    if len(possible) > 1:
        raise InputError(f"{shapes} fit both layouts; pass layout='quantecon' or 'mdptoolbox'")
    if possible == ["quantecon"]:
        return [(s, a, (s, a), r[s, a]) for s in range(n) for a in range(p.shape[1])]
    return [
        (s, a, (a, s), r[((s,), (s, a), (a, s))[r.ndim - 1]])
        for s in range(n)
        for a in range(len(p))
    ]


def _row(chances: Any, reward: Any, normalize: bool) -> list[Transition]:
    exact_chances = [nonnegative(p, "transitions", v) for v, p in enumerate(chances)]
    total = sum(exact_chances, Fraction(0))
    if normalize and total:
        exact_chances = [p / total for p in exact_chances]
    try:
        valid.require_distribution(exact_chances)
    except InputError as error:
        raise InputError(error.cause.replace("--normalize", "normalize=True")) from None
    paid = reward if valid.is_list(reward) else [reward] * len(exact_chances)
    return [
        Transition(str(v), p, 1, nonnegative(paid[v], "reward"))
        for v, p in enumerate(exact_chances)
        if p
    ]
