"""Any array as its shape and the entries of its rows. A sparse matrix stays sparse."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from refimpl.errors import InputError
from refimpl.model import validation as valid
from refimpl.model.frames import frame_rows, is_frame, row_labels
from refimpl.text.messages import note

Index = tuple[int, ...]


class SparseArray(NamedTuple):
    """``rows`` maps all indices but the last to the entries there, as given. The rest are zero."""

    shape: Index
    rows: dict[Index, dict[int, Any]]

    def at(self, index: Index) -> Any:
        """An entry, or with one index fewer, a row."""
        if len(index) < len(self.shape):
            return self.rows.get(index, {})
        return self.rows.get(index[:-1], {}).get(index[-1], 0)

    def entries(self) -> Iterator[tuple[Index, Any]]:
        """Each entry that is given, after its indices."""
        for index, row in self.rows.items():
            for last, entry in row.items():
                yield (*index, last), entry

    def last_axis_first(self) -> "SparseArray":
        """The same entries, with ``[i][j][k]`` at ``[k][i][j]``."""
        rows: dict[Index, dict[int, Any]] = {}
        for (*others, new_last, first), entry in self.entries():
            rows.setdefault((first, *others), {})[new_last] = entry
        return SparseArray((self.shape[-1], *self.shape[:-1]), rows)


def read_array(value: Any, states: list[Any] | None, square: bool) -> SparseArray:
    """Lists, NumPy and SymPy arrays, sparse matrices, DataFrames and Series, nested in any way.

    Labels that name the ``states`` in another order are put in that order. A frame's columns are
    states only if it is ``square``.
    """
    import numpy as np

    if hasattr(value, "tocoo"):
        sparse = value.tocoo(copy=True)
        sparse.sum_duplicates()
        axes = getattr(sparse, "coords", None) or (sparse.row, sparse.col)
        return _listed(sparse.shape, axes, sparse.data)
    if np.ma.is_masked(value):
        raise InputError("some entries are masked; fill them in first")
    if isinstance(value, np.ndarray):
        value = np.asarray(value)
        if value.ndim and value.dtype.kind in "iuf":
            return _listed(value.shape, value.nonzero(), value[value.nonzero()])
    if not (valid.is_list(value) or getattr(value, "is_Matrix", False)):
        return SparseArray((), {})
    items = _items(value, states, square)
    parts = [read_array(item, states, square) for item in items]
    if len({part.shape for part in parts}) > 1:
        raise InputError("its rows differ in length")
    if not (parts and parts[0].shape):
        return SparseArray((len(items),), {(): dict(enumerate(items))})
    rows = {(k, *index): row for k, part in enumerate(parts) for index, row in part.rows.items()}
    return SparseArray((len(parts), *parts[0].shape), rows)


def state_labels(transitions: Any, rows_are_states: bool) -> list[Any] | None:
    """The states' labels, from the first matrix or row: its index if that has them."""
    listed = isinstance(transitions, list | tuple) and transitions
    first = transitions[0] if listed else transitions
    if not is_frame(first):
        return row_labels(first)
    labels = row_labels(first)
    return (
        labels
        if rows_are_states and set(labels or ()) == set(first.columns)
        else list(first.columns)
    )


def _items(value: Any, states: list[Any] | None, square: bool) -> list[Any]:
    if is_frame(value):
        columns = list(value.columns) if square else None
        items = [_ordered(row, columns, states) for row in frame_rows(value)]
    elif hasattr(value, "to_numpy"):
        items = list(value.to_numpy())
    else:
        items = value.tolist() if getattr(value, "is_Matrix", False) else list(value)
    return _ordered(items, row_labels(value), states)


def _ordered(items: list[Any], labels: list[Any] | None, states: list[Any] | None) -> list[Any]:
    if not (labels and states and len(labels) == len(states) == len(set(labels) & set(states))):
        if labels and labels != list(range(len(labels))) and set(labels) == set(range(len(labels))):
            note("an index that is out of order is read by position; sort_index() orders it")
        return items
    by_label = dict(zip(labels, items, strict=True))
    return [by_label[state] for state in states]


def _listed(shape: Index, coordinates: Any, entries: Any) -> SparseArray:
    rows: dict[Index, dict[int, Any]] = {}
    for *index, last, entry in zip(*(axis.tolist() for axis in coordinates), entries, strict=True):
        rows.setdefault(tuple(index), {})[last] = entry
    return SparseArray(tuple(shape), rows)
