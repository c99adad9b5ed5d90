"""Arbitrary policies, for claims that are made about all of them."""

from fractions import Fraction

from checks import Joint, Layered
from checks.comparison import totals
from refimpl.model.generate import Dice
from refimpl.paper.rules_of_play import Play
from refimpl.policies.function_policy import FunctionPolicy, Situation


class ArbitraryPolicy(FunctionPolicy):
    """In each state, a mix of two choices, either of which may be to make no play.

    ``table`` holds the states met so far. Each is decided once, when it is first met.
    """

    def __init__(self, layered: Layered, dice: Dice) -> None:
        super().__init__(layered, self._decide, "arbitrary")
        self.dice = dice
        self.table: dict[tuple[Joint, int], dict[Play | None, Fraction]] = {}

    def _decide(self, now: Situation) -> dict[Play | None, Fraction]:
        if (now.nodes, now.time) not in self.table:
            choices = [*now.plays, None]
            first, second = (choices[self.dice(0, len(choices) - 1)] for _ in range(2))
            p = Fraction(self.dice(1, 3), 3)
            mix = totals([(first, p), (second, 1 - p)])
            self.table[now.nodes, now.time] = {play: q for play, q in mix.items() if q}
        return self.table[now.nodes, now.time]
