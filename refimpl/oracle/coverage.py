"""What a run covered: the range of each dimension, and where the candidate left a ladder."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from refimpl.numbers import decimal_text
from refimpl.oracle.dimensions import Ranges, joined

_ENDS_SHOWN = 5
"""How many ends of ladders the text lists. The JSON has them all."""

_MOST_SPELT_OUT = 10**10
"""A larger number is shown by its first digits and its exponent."""


class LadderEnd(NamedTuple):
    """For this ``task``, the candidate went no higher on a ladder, and ``cause`` says why."""

    task: str
    ladder: str
    dimension: str
    height: int
    cause: str


def coverage_rows(
    by_task: Mapping[str, Ranges], ends: Sequence[LadderEnd]
) -> Iterator[tuple[str, str]]:
    """A row for each dimension that occurred, which names the task that reached least far."""
    for name, (least, most) in joined(*by_task.values()).items():
        reached = {task: ranges[name][1] for task, ranges in by_task.items() if name in ranges}
        task = min(reached, key=reached.__getitem__)
        lowest = f"; {task} to {_shown(reached[task])}" * (reached[task] < most)
        yield f"  {name}", f"{_shown(least)} to {_shown(most)}{lowest}"
    for task, ladder, dimension, height, cause in ends[:_ENDS_SHOWN]:
        yield "climb ended", f"{task} on {ladder}, at {dimension} {_shown(height)}: {cause}"
    if more := len(ends[_ENDS_SHOWN:]):
        yield "climb ended", f"on {more} more"


def ranges_json(ranges: Ranges) -> dict[str, dict[str, int]]:
    """Ranges as ``refimpl conform --json`` prints them."""
    return {name: {"least": least, "most": most} for name, (least, most) in ranges.items()}


def _shown(number: int) -> str:
    if number < _MOST_SPELT_OUT:
        return f"{number:,}"
    return decimal_text(Fraction(number), 2).replace("...", "").replace("+", "")
