"""How a policy that was found is followed, one play at a time.

A plan's tree, its table of states and the policy that ``evaluate`` and ``simulate`` run all take
their plays from ``decide``, so they describe the same policy. The policy is not always a function
of the state: where the optimum is out of reach, it has a ``Memory`` too.
"""

from fractions import Fraction
from typing import NamedTuple

from checks.comparison import ZERO
from checks.processes import Arc
from refimpl.fast.optimum.arm_tables import UNTOUCHED
from refimpl.fast.optimum.next_play import Detour, Guide


class Memory(NamedTuple):
    """What a policy knows besides the state.

    ``detour`` is set once the base policy of the look-ahead has taken over. The base policy may
    stop although more can be earned. In its next ``restarts`` decisions, it then begins again.
    """

    detour: Detour | None = None
    restarts: int = 0


class Position(NamedTuple):
    """The steps that are ``used``, the number of each arm's node, and the policy's memory."""

    used: int
    digits: tuple[int, ...]
    memory: Memory


class Step(NamedTuple):
    """A decision, and the policy's ``memory`` after it.

    It makes a ``move`` on an ``arm``. With no move it stops: by picking that arm, or with no arm
    by doing nothing. If the base policy began again here, that earns ``gain`` more than stopping.
    """

    arm: int | None
    move: int | None
    memory: Memory = Memory()
    gain: Fraction = ZERO


STOP = Step(None, None)


def start(guide: Guide, restarts: int) -> Position:
    """The position before any play. ``restarts`` is as in ``Memory``."""
    return Position(0, guide.start, Memory(None, restarts))


def decide(guide: Guide, position: Position) -> Step:
    """What the policy of ``guide`` does in a position that it can reach."""
    used, digits, (detour, restarts) = position
    tables = guide.space.tables
    if used > tables.last:
        return STOP
    advice, gain = guide.advice(digits, used, detour), ZERO
    if restarts:
        advice, gain = guide.second_thought(digits, used, advice)
    picks = tables.instance.picks_best and digits[advice.arm] != guide.kind[advice.arm].gone
    arm = advice.arm if picks or advice.move is not None else None
    return Step(arm, advice.move, Memory(advice.detour, max(restarts - 1, 0)), gain)


def outcomes(guide: Guide, arm: int, digit: int, move: int) -> list[Arc]:
    """The ways in which a move can turn out, on the arm's node with the number ``digit``."""
    kind, action = guide.kind[arm], guide.space.tables.actions[move]
    return [arc for arc in kind.process.arcs[kind.places[digit]][action] if arc.prob]


def after(guide: Guide, position: Position, arm: int, arc: Arc, memory: Memory) -> Position | None:
    """The position once ``arm`` has followed ``arc``, or ``None`` if nothing more can be earned."""
    tables, used = guide.space.tables, position.used + arc.time
    if used > tables.last:
        return None
    digits = list(position.digits)
    if not tables.instance.preemption:
        digits = [d if d == UNTOUCHED else guide.kind[i].gone for i, d in enumerate(digits)]
    digits[arm] = guide.digit(arm, arc.to) or guide.kind[arm].gone
    return Position(used, tuple(digits), memory)
