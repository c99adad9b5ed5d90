"""DataFrames and Series, recognised by what they offer, so that pandas is never imported."""

from typing import Any, Protocol, runtime_checkable


@runtime_checkable
class Frame(Protocol):
    """A DataFrame. Iterating over one does not give its rows."""

    @property
    def columns(self) -> Any:
        """The columns' labels."""

    def to_numpy(self) -> Any:
        """The cells as an array."""


def is_frame(value: object) -> bool:
    """As ``isinstance(value, Frame)``, which is too slow to ask of every row."""
    return hasattr(value, "columns") and hasattr(value, "to_numpy")


def frame_rows(frame: Any) -> list[list[Any]]:
    """The rows. Each column keeps its own type, so that no integer passes through a float."""
    columns = [column for _, column in frame.items()] if hasattr(frame, "items") else list(frame)
    return [list(row) for row in zip(*(column.to_numpy() for column in columns), strict=True)]


def row_labels(value: object) -> list[Any] | None:
    """The index of a DataFrame or a Series, and ``None`` for anything else."""
    index = getattr(value, "index", None)
    return list(index.tolist()) if index is not None and hasattr(index, "tolist") else None
