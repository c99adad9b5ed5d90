"""Numbers that a user gives for the variables x[u, a, t] and s[u, t] of PolyLP and PolyLP′."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from checks import Layered, Node, PolyPoint, violations
from checks.lps import poly_lp
from checks.model import Status, Variable
from checks.numerals import brief
from refimpl.errors import InputError, LimitError, at
from refimpl.model.validation import one_of, suggestion, switch, text
from refimpl.numbers import Number, described, exact, whole
from refimpl.text.display import printable

__all__ = ["point_from"]


def point_from(
    layered: Layered, x: Mapping[Status, Number], *, allow_infeasible: bool = False
) -> PolyPoint:
    """Build a point of PolyLP, or of PolyLP′ without preemption, from its x alone.

    Parameters
    ----------
    layered : Layered
        The instance, as ``reduce`` gives it.
    x : mapping
        The probability of each play, by ``(node, action, time)``, as any number that ``exact``
        reads. A play that is not listed has the probability zero.
    allow_infeasible : bool, optional
        Whether to return a point that violates a constraint.

    Returns
    -------
    PolyPoint
        The point, whose s follow from x by (12), or by (13) without preemption.

    Raises
    ------
    InputError
        If the instance lacks a node, an action or a time of ``x``, or a value is not a number.
        Also if the point is infeasible; the message then has the earliest violated constraint.
    """
    if not isinstance(layered, Layered):
        raise InputError(f"layered: must be reduce(instance), not {described(layered)}")
    may_be_infeasible = switch(allow_infeasible, "allow_infeasible")
    values = read_values(x, "x", with_s=False)
    require_variables(layered, values, "x")
    point = poly_lp.completed(layered, {status: p for status, p in values.items() if p})
    if not may_be_infeasible:
        _require_feasible(layered, point)
    return point


def read_values(given: object, title: str, *, with_s: bool) -> dict[Any, Fraction]:
    """Exact numbers by variable, from a mapping that error messages call ``title``.

    The keys are indices of x, and if ``with_s``, they may be indices of s too.
    """
    if not isinstance(given, Mapping):
        raise InputError(f"{title}: must be a mapping to numbers, not {described(given)}")
    values: dict[Variable, Fraction] = {}
    for key, value in given.items():
        with at(source=_place(title, key)):
            if (variable := _read_variable(key, with_s)) in values:
                raise InputError("repeats an earlier key")
            values[variable] = exact(value)
    return values


def require_variables(layered: Layered, variables: Iterable[Variable], title: str) -> None:
    """Refuse a variable whose node, action or time the instance lacks."""
    for variable in variables:
        u, t = variable[0], variable[-1]
        with at(source=_place(title, variable)):
            if u not in layered.moves:
                raise InputError(f"the instance has no such node; {_why_not(layered, u)}")
            if len(variable) == 3:
                if not layered.moves[u]:
                    raise InputError("the node has no action, since nothing is played from it")
                one_of(variable[1], layered.moves[u], "action")
            if t not in layered.times:
                raise InputError(f"the time must be from 1 to {layered.budget:,}")


def _read_variable(key: object, with_s: bool) -> Variable:
    match key:
        case (node, action, time):
            return _read_node(node), text(action, "action"), _index(time, "time", least=1)
        case (node, time) if with_s:
            return _read_node(node), _index(time, "time", least=1)
    raise InputError(
        "a key must be (node, action, time)" + " for x, or (node, time) for s" * with_s
    )


def _read_node(node: object) -> Node:
    if not isinstance(node, Node):
        raise InputError(f"the node must be a Node(arm, depth, name), not {described(node)}")
    arm, depth = _index(node.arm, "arm", least=0), _index(node.depth, "depth", least=0)
    return Node(arm, depth, text(node.name, "name"), text(node.via, "via"))


def _index(value: object, name: str, least: int) -> int:
    """An integer. One that is too large names no variable, and no higher limit would help."""
    try:
        return whole(value, name, least=least)
    except LimitError:
        raise InputError(f"{name}: is too large for any instance") from None


def _why_not(layered: Layered, u: Node) -> str:
    """The first of a node's arm, depth, name and ``via`` that the instance lacks."""
    if u.arm >= len(layered.roots):
        return f"its arms are numbered from 0 to {len(layered.roots) - 1:,}"
    layer = [v for v in layered.moves if (v.arm, v.depth) == (u.arm, u.depth)]
    if not layer:
        return f"arm {u.arm} never reaches the depth {u.depth:,}"
    if vias := [v.via for v in layer if v.name == u.name]:
        return f"its via is unknown{suggestion(u.via, vias)}"
    names = ", ".join(dict.fromkeys(repr(v.name) for v in layer))
    return f"at the depth {u.depth:,}, arm {u.arm} has {brief(names)}"


def _place(title: str, key: object) -> str:
    parts = key if type(key) is tuple else (key,)
    return printable(f"{title}[{', '.join(brief(str(part)) for part in parts)}]")


def _require_feasible(layered: Layered, point: PolyPoint) -> None:
    """An early violation can make later s negative, so the earliest one is the cause to report."""
    if false := violations(poly_lp.feasible(layered, point)):
        earliest = min(false, key=lambda comparison: exact(comparison.where["t"]))
        raise InputError(
            f"x: the point is infeasible, since this is false: {printable(str(earliest))}; "
            "allow_infeasible=True builds it anyway"
        )
