"""Which rungs of a ladder are fair to ask: those that we judge quickly, and any program can read.

The limits count work and not seconds, so that the same seed gives the same cases on any machine.
"""

import json
import re
from collections.abc import Callable
from contextlib import AbstractContextManager
from math import floor

from refimpl.errors import SizeLimitError
from refimpl.limits import current, limited
from refimpl.oracle.policy_runs import Drawing
from refimpl.oracle.tasks import Question

_NODES = 1_200
"""The most nodes in a layered graph, or in an LP. Our answer then takes under a second."""

_STATES = 3_000
"""The most joint states in the exact law of a policy, for the same reason."""

_STATES_FOR_A_STEP = 20
"""Over a long budget, a law may have this many states for each time step instead."""

_DIGITS_IN_A_REQUEST = 300
"""A program in floats may divide a numerator by a denominator, and a float ends at 10^308."""

_DIGITS_IN_AN_ANSWER = 4_000
"""Python refuses to print an integer of more than 4,300 digits."""

_PLAYS_IN_AN_ANSWER = 120_000
"""About half of the plays that fit in the longest line that we read."""


def quickly(task: str, budget: int) -> AbstractContextManager[None]:
    """Lower limits on our own work. For the optimum, the height of each ladder is the limit."""
    if task == "optimum":
        return limited()
    states, limits = max(_STATES, _STATES_FOR_A_STEP * budget), current()
    return limited(nodes=min(limits.nodes, _NODES), states=min(limits.states or states, states))


def portable(ask: Callable[[Drawing], Question | None], drawing: Drawing) -> Question | None:
    """The question, with fewer runs if they would be too long to list.

    Raises ``SizeLimitError`` if a right program might fail to read its request or to reply.
    """
    if (asked := ask(drawing)) and asked.plays_expected > _PLAYS_IN_AN_ANSWER:
        fewer = floor(drawing.runs * _PLAYS_IN_AN_ANSWER / asked.plays_expected)
        asked = ask(drawing._replace(runs=max(fewer, 1)))
    if asked and (
        _most_digits(asked.given) > _DIGITS_IN_A_REQUEST
        or _most_digits(asked.expected()) > _DIGITS_IN_AN_ANSWER
    ):
        raise SizeLimitError("the request or its answer has too many digits")
    return asked


def _most_digits(document: object) -> int:
    return max(map(len, re.findall(r"\d+", json.dumps(document))), default=0)
