"""The orders in which other libraries put a transition array's axes, and telling them apart."""

from collections import defaultdict
from fractions import Fraction
from math import prod
from typing import Literal, TypeAlias

from refimpl.errors import InputError
from refimpl.model.sparse import Index, SparseArray
from refimpl.numbers import exact
from refimpl.text.messages import note

Layout: TypeAlias = Literal["quantecon", "mdptoolbox", "action-last"]

AXES: dict[str, tuple[str, str, str]] = {
    "quantecon": ("s", "a", "s'"),
    "mdptoolbox": ("a", "s", "s'"),
    "action-last": ("s", "s'", "a"),
}
"""For each layout, which axis is the state s, the action a and the next state s'."""

_NEARLY_ONE = Fraction(1, 40)
"""A few probabilities that were rounded to two decimals miss 1 by less than this."""


def chosen_layout(p: SparseArray, r: SparseArray, layout: str | None) -> str:
    """The layout that was asked for, or else the one that the shapes fit.

    Unasked, "action-last" is chosen only where neither of Python's two layouts fits.
    """
    fitting = [name for name in AXES if _fits(name, p.shape) and r.shape in _rewards(name, p.shape)]
    possible = [layout] if layout else [n for n in fitting if n != "action-last"] or fitting
    if len(possible) == 1 and possible[0] in fitting:
        if not layout and len(fitting) > 1:
            _note_both_orders(p, possible[0])
        return possible[0]
    shapes = f"transitions of shape {p.shape} and rewards of shape {r.shape}"
    if len(possible) > 1:
        likely = [name for name in fitting if _adds_up(p, AXES[name].index("s'"))]
        raise InputError(f"{shapes} fit both layouts or more; pass {_options(likely or fitting)}")
    advice = f"they fit {_options(fitting)}" if fitting else "see help(from_arrays)"
    raise InputError(f"{shapes} do not fit {layout or 'any'} layout; {advice}")


def other_order(p: SparseArray, layout: str | None) -> str | None:
    """Words for an order of the axes in which probabilities add up to 1, if they do not as read.

    ``layout`` is the one in which they were read, or ``None`` for a Markov chain.
    """
    own = AXES[layout].index("s'") if layout else 1
    axes = [axis for axis in range(len(p.shape)) if _adds_up(p, axis)]
    if not axes or own in axes:
        return None
    if names := [name for name in AXES if _fits(name, p.shape) and AXES[name].index("s'") in axes]:
        return f"they do with {_options(names)}"
    if swappable := [axis for axis in axes if p.shape[axis] == p.shape[own]]:
        return (
            f"they do along axis {swappable[0]}; if that is the next state, "
            f"pass numpy.swapaxes(transitions, {swappable[0]}, {own})"
        )
    return None


def _note_both_orders(p: SparseArray, layout: str) -> None:
    """Name the ``layout`` that was chosen if the probabilities would do as "action-last" too."""
    axes = (AXES[name].index("s'") for name in (layout, "action-last"))
    if p.shape[0] > 1 and all(_adds_up(p, axis) for axis in axes):
        note(
            f"transitions are read with {_options([layout])}, but they also fit "
            f"{_options(['action-last'])}; pass the layout that is meant"
        )


def _fits(layout: str, shape: Index) -> bool:
    axes = AXES[layout]
    return len(shape) == len(axes) and shape[axes.index("s")] == shape[axes.index("s'")]


def _rewards(layout: str, shape: Index) -> list[Index]:
    """The shapes that rewards may have beside transitions of this shape."""
    states, actions = (shape[AXES[layout].index(axis)] for axis in ("s", "a"))
    return [(states, actions)] if layout == "quantecon" else [(states,), (states, actions), shape]


def _adds_up(p: SparseArray, axis: int) -> bool:
    """Whether the sums along an axis are about 1. An action that is not available may have 0."""
    sums: defaultdict[Index, Fraction] = defaultdict(Fraction)
    try:
        for index, entry in p.entries():
            sums[index[:axis] + index[axis + 1 :]] += exact(entry)
    except InputError:
        return False
    totals = [total for total in sums.values() if total]
    needed = 1 if len(p.shape) == 3 else prod(p.shape) // p.shape[axis]
    return len(totals) >= needed and all(abs(total - 1) < _NEARLY_ONE for total in totals)


def _options(names: list[str]) -> str:
    source = {"action-last": ", as in MDPtoolbox for R and MATLAB"}
    return " or ".join(
        f"layout={name!r} (transitions[{']['.join(AXES[name])}]{source.get(name, '')})"
        for name in names
    )
