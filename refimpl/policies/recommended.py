"""The policy to run: an optimal one where that is found, and otherwise the best of a look-ahead."""

from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Literal, TypeAlias

from checks import Joint, Layered
from checks.processes import Place
from refimpl.errors import InputError
from refimpl.lp.bound import Bound
from refimpl.model.dynamics import Play
from refimpl.model.instance import Instance, require_instance
from refimpl.model.processes import Pick
from refimpl.model.reductions import reduce
from refimpl.numbers import whole
from refimpl.policies.interface import Draw, Policy

if TYPE_CHECKING:
    from refimpl.optima.guide import Detour, Guide
    from refimpl.optima.methods import Found

__all__ = ["LookaheadPolicy", "lookahead_policy"]

Memory: TypeAlias = "Detour | Literal['stopped'] | None"


class LookaheadPolicy(Policy[Memory]):
    """``value`` is its exact expected reward, and no policy's is above ``at_most``.

    Both are known without ``layered``, which is built only if the policy is run step by step.
    """

    def __init__(self, instance: Instance, found: "Found", pick: Pick = "action") -> None:
        self.instance, self.found = instance, found
        self.pick: Pick = pick
        self.value: Fraction = found.value
        self.at_most: Fraction = found.at_most
        optimal = found.value == found.at_most
        self.name = "optimal" if optimal else "look-ahead"
        self.basis = "no policy earns more" if optimal else "none is claimed"

    @cached_property
    def layered(self) -> Layered:  # type: ignore[override]
        """The instance after the reductions."""
        return reduce(self.instance, pick=self.pick)

    def begin(self, draw: Draw) -> Memory:
        """It remembers only whether it has stopped, or has turned to its fallback."""
        return None

    def choose(
        self, t: int, joint: Joint, memory: Memory, draw: Draw
    ) -> tuple[Play | None, Memory]:
        """Finish the jump that is under way, or else ask the guide."""
        moves, plan = self.layered.moves, self.found.plan
        if isinstance(plan, tuple):
            playable = (Play(i, "run") for i in plan if (u := joint[i]) and moves[u])
            return next(playable, None), None
        digits = []
        for arm, u in enumerate(joint):
            digit = u.depth and plan.digit(arm, Place(u.name, u.via)) if u else None
            if u and digit is None and moves[u]:
                return Play(arm, next(iter(moves[u]))), memory
            digits.append(plan.kind[arm].gone if digit is None else digit)
        return (
            (None, memory) if memory == "stopped" else self._advised(plan, t, joint, digits, memory)
        )

    def _advised(
        self, guide: "Guide", t: int, joint: Joint, digits: list[int], detour: "Detour | None"
    ) -> tuple[Play | None, Memory]:
        arm, move, detour = guide.advice(digits, t - 1, detour)
        if move is not None:
            return Play(arm, guide.space.tables.actions[move]), detour
        if self.instance.picks_best and (u := joint[arm]) and self.layered.moves[u]:
            return Play(arm, next(reversed(list(self.layered.moves[u])))), "stopped"  # the pick
        return None, "stopped"


def lookahead_policy(source: Instance | Bound, *, rounds: int | None = None) -> LookaheadPolicy:
    """The best policy that a few seconds' work finds. A ``Bound`` spares it the search for prices.

    With ``rounds``, it only looks ahead, and for no more than so many rounds. In the first it makes
    the play with the best price bound; each further round tries one more departure from that.
    """
    from refimpl.optima.methods import Methods

    lp = source if isinstance(source, Bound) else None
    if not isinstance(source, Instance | Bound):
        raise InputError("a look-ahead policy needs an instance, or the result of refimpl.bound")
    instance = lp.instance if lp else require_instance(source)
    methods, most = Methods(instance), None if rounds is None else whole(rounds, "rounds", least=0)
    found = methods.without_prices() if most is None else None
    found = found or methods.enclosed(lp.prices if lp else methods.rough_prices(), most)
    if lp is None:
        return LookaheadPolicy(instance, found)
    return LookaheadPolicy(instance, found._replace(at_most=min(found.at_most, lp.value)), lp.pick)
