"""A point of our own is checked once, however many policies are then built on it."""

from checks import Layered, PolyPoint
from checks.lps import poly_lp
from refimpl.errors import require

_MARK = "_feasible_for"


def check(layered: Layered, point: PolyPoint) -> None:
    """Require that a point is feasible, and note that on it. A copy does not get the note."""
    require(poly_lp.feasible(layered, point), "the LP's solution")
    vars(point)[_MARK] = layered


def was_checked(layered: Layered, point: PolyPoint) -> bool:
    """Whether ``check`` has accepted this very point for this very instance."""
    return vars(point).get(_MARK) is layered
