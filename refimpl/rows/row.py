"""A linear constraint on the variables x and s of PolyLP or PolyLP′."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, TypeAlias, get_args

from checks import Layered, PolyPoint
from checks.lps import added_rows
from checks.model import Variable
from refimpl.errors import at
from refimpl.model.validation import fill, of_type, one_of, text
from refimpl.model.variables import read_values, require_variables
from refimpl.numbers import Number, exact, short

__all__ = ["PolyRow"]

Relation: TypeAlias = Literal["<=", ">=", "=="]


@dataclass(frozen=True, init=False, repr=False)
class PolyRow:
    """The constraint that a linear function of x and s stands in ``relation`` to ``right``.

    Parameters
    ----------
    coefficients : mapping
        The coefficient of x[u, a, t] under the key ``(u, a, t)``, and that of s[u, t] under the
        key ``(u, t)``. A variable that is not listed has the coefficient zero.
    relation : {"<=", ">=", "=="}
        How the left side compares with the right side.
    right : number
        The right side. It and the coefficients may be any numbers that ``exact`` reads.
    name : str, optional
        What tables and error messages call the row.

    Raises
    ------
    InputError
        If an argument, a key or a coefficient is not of the kind described here.
    """

    coefficients: Mapping[Variable, Fraction]
    relation: Relation
    right: Fraction
    name: str

    def __init__(
        self,
        coefficients: Mapping[Any, Number],
        relation: Relation,
        right: Number,
        name: str = "",
    ) -> None:
        with at("right"):
            fill(self, right=exact(right))
        fill(
            self,
            coefficients=read_values(coefficients, "coefficients", with_s=True),
            relation=one_of(relation, get_args(Relation), "relation", "relation"),
            name=text(name, "name"),
        )

    def left(self, point: PolyPoint) -> Fraction:
        """The left side at a point.

        Parameters
        ----------
        point : PolyPoint
            Any point, feasible or not.

        Returns
        -------
        Fraction
            The sum of each coefficient times the point's value for its variable.

        Raises
        ------
        InputError
            If ``point`` is not a point.
        """
        return added_rows.left_side(self.coefficients, of_type(point, PolyPoint, "point"))

    def __repr__(self) -> str:
        count = len(self.coefficients)
        title = f"PolyRow {self.name!r}" if self.name else "PolyRow"
        return f"<{title}: {count:,} term{'s' * (count != 1)} {self.relation} {short(self.right)}>"


def require_row(given: object, layered: Layered, place: str) -> PolyRow:
    """Refuse anything but a row over the instance's own nodes, actions and times."""
    with at(source=place):
        row = of_type(given, PolyRow)
    with at(source=f"{place} ({row.name!r})" if row.name else place):
        require_variables(layered, row.coefficients, "coefficients")
    return row
