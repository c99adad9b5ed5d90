"""The optimum of an instance."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, overload

from refimpl.answers.checking import Proposal, not_checked
from refimpl.errors import InputError, SizeLimitError, require_ordered
from refimpl.model.instance import Instance, require_instance
from refimpl.model.validation import flag
from refimpl.numbers import decimal_text, exact_text, readable, rounded_up, whole
from refimpl.text.display import Tabular

__all__ = ["Enclosure", "Optimum", "optimum"]

_MOST_DIGITS, _SPARE = 1000, 3
"""The ends are written with a few more digits than were asked for."""

_FEW_STATES = 10_000
"""The exact optimum of so few states, and its check, add little to the time of starting up."""


@dataclass(frozen=True, repr=False)
class Optimum(Tabular):
    """The greatest expected reward of any policy, and the number of states visited for it.

    It is ``checked`` if ``checks`` has confirmed it.
    """

    value: Fraction
    states: int
    checked: bool = False
    proposal: Proposal | None = field(default=None, compare=False)

    def rows(self) -> list[tuple[str, str]]:
        """The result as a table."""
        value = readable(self.value) + ("" if self.checked else f"; {not_checked()}")
        return [("optimum", value), ("states", f"{self.states:,}")]

    def to_json(self) -> dict[str, Any]:
        """The result as ``refimpl optimum --json`` prints it."""
        return {"optimum": exact_text(self.value), "states": self.states, "checked": self.checked}

    def confirmed(self, check: bool | None = True) -> "Optimum":
        """The same after a check, which is as in ``optimum``."""
        return replace(self, checked=self.checked or self._evidence.confirm(check))

    def certificate(self) -> dict[str, Any]:
        """A certificate of version 2, for ``save_certificate``."""
        return self._evidence.certificate()

    @property
    def _evidence(self) -> Proposal:
        if self.proposal is None:
            raise InputError("only a result of refimpl.optimum has evidence")
        return self.proposal


@dataclass(frozen=True, repr=False)
class Enclosure(Tabular):
    """Two short numbers around the optimum, which differ by at most 10^-``digits`` of ``high``.

    ``exact`` is the optimum itself, if that was found on the way or for the sake of a check.
    """

    low: Fraction
    high: Fraction
    digits: int
    states: int
    instance: Instance = field(compare=False)
    exact: Optimum | None = None

    @property
    def checked(self) -> bool:
        """Whether ``checks`` has confirmed an optimum that lies between the two."""
        return bool(self.exact and self.exact.checked)

    def rows(self) -> list[tuple[str, str]]:
        """The result as a table."""
        low, high = (decimal_text(end, self.digits + _SPARE) for end in (self.low, self.high))
        ends = low if low == high else f"between {low} and {high}"
        doubt = "" if self.checked else f"; {not_checked()}"
        return [("optimum", ends + doubt), ("states", f"{self.states:,}")]

    def to_json(self) -> dict[str, Any]:
        """The result as ``refimpl optimum --digits N --json`` prints it."""
        return {
            "optimum": self.exact and exact_text(self.exact.value),
            "optimum_between": [exact_text(self.low), exact_text(self.high)],
            "states": self.states,
            "checked": self.checked,
        }

    def confirmed(self, check: bool | None = True) -> "Enclosure":
        """The same after a check, which takes the exact optimum. By default it must be quick."""
        if check is False or not (check or self.exact or self.states <= _FEW_STATES):
            return self
        try:
            exact = self.exact or optimum(self.instance, check=False)
        except SizeLimitError as error:
            if check:
                raise SizeLimitError(f"the answer cannot be checked: {error}") from None
            return self
        require_ordered(self.low, exact.value, "the answer")
        require_ordered(exact.value, self.high, "the answer")
        return replace(self, exact=exact.confirmed(check))


@overload
def optimum(instance: Instance, *, check: bool | None = None, digits: None = None) -> Optimum: ...
@overload
def optimum(instance: Instance, *, check: bool | None = None, digits: int) -> Enclosure: ...
def optimum(
    instance: Instance, *, check: bool | None = None, digits: int | None = None
) -> Optimum | Enclosure:
    """Solve an instance by dynamic programming. ``optimal_policy`` gives a policy that earns it.

    The answer is checked if that takes up to about two seconds; always if ``check`` is true, and
    never if it is false. A failed check raises ``CheckFailedError``. To ask for just so many
    ``digits`` is often much quicker, and gives an ``Enclosure``.
    """
    check = None if check is None else flag(check, "check")
    require_instance(instance)
    if digits is None:
        return _exactly(instance).confirmed(check)
    return _enclosed(instance, whole(digits, "digits", most=_MOST_DIGITS)).confirmed(check)


def _exactly(instance: Instance) -> Optimum:
    from refimpl.fast.optimum.which_method import Methods

    found = Methods(instance).solved()
    claimed = found._replace(at_most=min(found.value, found.at_most))
    return Optimum(found.value, found.states, proposal=Proposal(instance, claimed, claimed))


def _enclosed(instance: Instance, digits: int) -> Enclosure:
    """By the grid, or exactly. Whichever is likely to be quicker is tried first."""
    from refimpl.fast.optimum.whole_grid import Grid

    def outwards(low: Fraction, high: Fraction, states: int) -> Enclosure:
        require_ordered(low, high, "the answer")
        low, high = -rounded_up(-low, places), rounded_up(high, places)
        return Enclosure(low, high, digits, states, instance)

    def by_the_grid() -> Enclosure | None:
        low, high = grid.ends()
        found = outwards(low, high, grid.states)
        return found if (found.high - found.low) * 10**digits <= found.high else None

    grid, places = Grid(instance), digits + _SPARE
    serves = grid.work and digits <= grid.digits
    if serves and grid.is_quickest and (found := by_the_grid()):
        return found
    try:
        exact = _exactly(instance)
    except SizeLimitError as error:
        if serves and not grid.is_quickest and (found := by_the_grid()):
            return found
        if grid.work and digits > grid.digits:
            raise SizeLimitError(f"{error}, or ask for at most {grid.digits} digits") from None
        raise
    return replace(outwards(exact.value, exact.value, exact.states), exact=exact)
