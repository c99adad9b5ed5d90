"""The columns of a table of states that say where each arm stands."""

from functools import cache

from refimpl.model.arms import BetaBernoulli, Job
from refimpl.plans.table_files import Cell
from refimpl.plans.tree import Grower


class ArmColumns:
    """A job has its time run, a process its node, and a Beta arm its successes and failures.

    A truncated Beta arm has a third column, which says whether its pulls are still counted.
    """

    def __init__(self, grower: Grower) -> None:
        self.arms, self.kinds, self.unit = grower.now.arms, grower.guide.kind, grower.instance.unit
        self._cells = cache(self._cells_of)

    def headings(self) -> list[str]:
        """The headings of all arms, in order."""
        return [heading for arm in range(len(self.arms)) for heading in self._headings_of(arm)]

    def cells(self, digits: tuple[int, ...]) -> list[Cell]:
        """The cells for a state, given the number of each arm's node."""
        return [cell for arm, digit in enumerate(digits) for cell in self._cells(arm, digit)]

    def _headings_of(self, i: int) -> list[str]:
        arm, _, name, _ = self.arms[i]
        if isinstance(arm, BetaBernoulli):
            counting = [f"counting pulls of {name}"] if self.kinds[i].settled else []
            return [f"successes of {name}", f"failures of {name}", *counting]
        return [f"time run of {name}" if isinstance(arm, Job) else f"node of {name}"]

    def _cells_of(self, i: int, digit: int) -> list[Cell]:
        (arm, _, _, ran), kind = self.arms[i], self.kinds[i]
        if digit == kind.gone:
            return ["over"] * len(self._headings_of(i))
        place = kind.places[digit]
        if isinstance(arm, Job):
            return [self.unit.amount(int(place.name.removeprefix("ran "))) + (ran or 0)]
        if isinstance(arm, BetaBernoulli):
            successes, pulls = map(int, place.name.split(" of "))
            counting = ["no" if place in kind.settled else "yes"] if kind.settled else []
            return [successes, pulls - successes, *counting]
        return [f"on {place.name}"]
