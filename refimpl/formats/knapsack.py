"""The classic 0/1 layout: ``n capacity``, then n lines of ``profit weight``."""

from checks.reading import MAX_ARMS, MAX_BUDGET
from checks.strict_json import check_expansion
from refimpl.errors import InputError, LimitError, at
from refimpl.model.arms import Job
from refimpl.model.instance import Instance
from refimpl.numbers import nonnegative, whole


def read_knapsack(text: str) -> Instance:
    """Each item is a job. A last line of n zeros and ones, a solution, is skipped."""
    check_expansion(text)
    if text.count("\n") + text.count("\r") > 10 * MAX_ARMS:
        raise LimitError(f"there are more lines than the limit of {MAX_ARMS:,} items needs")
    numbered = enumerate(text.splitlines(), 1)
    lines = [(f"line {k}", line.split(None, MAX_ARMS)) for k, line in numbered if line.strip()]
    (place, header), *items = lines
    with at(source=place):
        count, capacity = _pair(header, "the number of items and the capacity")
        n = whole(count, "items", most=MAX_ARMS)
        budget = whole(capacity, "capacity", most=MAX_BUDGET)
    if len(items) == n + 1 and len(items[-1][1]) == n and set(items[-1][1]) <= {"0", "1"}:
        items.pop()
    if len(items) != n:
        raise InputError(f"{place} announces {n} items, but {len(items)} lines follow")
    jobs = []
    for k, (place, words) in enumerate(items, 1):
        with at(source=place):
            profit, weight = _pair(words, "a profit and a weight")
            outcome = (_steps(weight), 1, nonnegative(profit, "profit"))
        jobs.append(Job([outcome], name=f"item {k}"))
    return Instance(budget, False, jobs)


def _pair(words: list[str], expected: str) -> list[str]:
    if len(words) != 2:
        raise InputError(f"expected two numbers, {expected}, but found {len(words)} fields")
    return words


def _steps(weight: str) -> int:
    try:
        return whole(weight, "weight")
    except InputError as error:
        raise InputError(
            f"{error}; this model counts weights in whole time steps, so it cannot express that"
        ) from None
