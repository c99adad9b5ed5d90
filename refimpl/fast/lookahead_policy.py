"""The policy to run: an optimal one where that is found, and otherwise the best of a look-ahead."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from checks import Joint, Layered, Node
from checks.processes import Place
from refimpl.errors import InputError, require_ordered
from refimpl.model.arms import BetaBernoulli
from refimpl.model.instance import Instance, require_instance
from refimpl.numbers import whole
from refimpl.paper.jobs_and_bandits import Pick
from refimpl.paper.lp_optima import Bound
from refimpl.paper.policy import Draw, Policy
from refimpl.paper.reductions import reduce
from refimpl.paper.rules_of_play import Play

if TYPE_CHECKING:
    from refimpl.fast.optimum.following import Memory
    from refimpl.fast.optimum.found import Found
    from refimpl.fast.optimum.next_play import Guide

__all__ = ["LookaheadPolicy", "lookahead_policy"]


class _Memory(NamedTuple):
    """The memory of ``following`` once it has decided, and each settled arm with its node.

    If all that is left is to pull one settled arm to the end, just that ``last_arm`` is remembered.
    Runs that were settled on different nodes then merge, so ``evaluate`` has far fewer states.
    """

    own: "Memory | None" = None
    settled: tuple[tuple[int, int], ...] = ()
    stopped: bool = False
    last_arm: int | None = None


class LookaheadPolicy(Policy[_Memory]):
    """``value`` is its exact expected reward, and no policy's is above ``at_most``.

    Unless it ``is_exact``, that reward would have taken long to find, and is at least ``value``.
    Both are known without ``layered``, which is built only if the policy is run step by step. A
    plan's policy looks for more to earn before it stops, up to its ``second_thoughts``-th play.
    """

    def __init__(
        self,
        instance: Instance,
        found: "Found",
        pick: Pick = "action",
        *,
        second_thoughts: int = -1,
    ) -> None:
        require_ordered(found.value, found.at_most, "the look-ahead policy")
        self.instance, self.found, self.second_thoughts = instance, found, second_thoughts
        self.pick: Pick = pick
        self.value: Fraction = found.value
        self.at_most: Fraction = found.at_most
        optimal = found.value == found.at_most
        self.is_exact: bool = found.is_exact or optimal
        self.name = "optimal" if optimal else "look-ahead"
        self.basis = "no policy earns more" if optimal else "none is claimed"

    @cached_property
    def layered(self) -> Layered:  # type: ignore[override]
        """The instance after the reductions."""
        return reduce(self.instance, pick=self.pick)

    def begin(self, draw: Draw) -> _Memory:
        """It remembers its settled arms, and whether it has stopped or fallen back."""
        return _Memory()

    def choose(
        self, t: int, joint: Joint, memory: _Memory, draw: Draw
    ) -> tuple[Play | None, _Memory]:
        """Finish the jump that is under way, or else make the play found for this state."""
        moves, plan = self.layered.moves, self.found.plan
        if isinstance(plan, tuple):
            playable = (Play(i, "run") for i in plan if (u := joint[i]) and moves[u])
            return next(playable, None), memory
        if memory.last_arm is not None:
            return self._pull_if_in_time(t, joint[memory.last_arm]), memory
        settled = dict(memory.settled)
        for arm, u in enumerate(joint):
            if u and moves[u] and _is_within_a_jump(plan, u, arm in settled):
                return Play(arm, next(iter(moves[u]))), memory
        if memory.stopped:
            return None, memory
        digits = tuple(_digit(plan, t, arm, u, settled) for arm, u in enumerate(joint))
        return self._decided(plan, t, joint, digits, memory)

    def _pull_if_in_time(self, t: int, u: Node | None) -> Play | None:
        arm = u and self.instance.each_arm[u.arm]
        if (
            u
            and isinstance(arm, BetaBernoulli)
            and (u.via or t - 1 + arm.time <= self.instance.budget)
        ):
            return Play(u.arm, next(iter(self.layered.moves[u])))
        return None

    def _decided(
        self, guide: "Guide", t: int, joint: Joint, digits: tuple[int, ...], memory: _Memory
    ) -> tuple[Play | None, _Memory]:
        from refimpl.fast.optimum import following

        own = memory.own or following.start(guide, self.second_thoughts + 1).memory
        step = following.decide(guide, following.Position(t - 1, digits, own))
        settled = tuple(
            (arm, digit)
            for arm, digit in enumerate(digits)
            if digit != guide.kind[arm].gone
            and guide.kind[arm].places[digit] in guide.kind[arm].settled
        )
        if step.arm is not None and step.move is not None:
            play = Play(step.arm, guide.space.tables.actions[step.move])
            detour, restarts = step.memory
            if step.arm in dict(settled) and detour and not restarts and guide.ends_with(detour):
                return play, _Memory(last_arm=step.arm)
            return play, _Memory(step.memory, settled)
        u = None if step.arm is None else joint[step.arm]
        pick = Play(u.arm, list(self.layered.moves[u])[-1]) if u else None
        return pick, _Memory(None, settled, stopped=True)


def _is_within_a_jump(guide: "Guide", u: Node, is_settled: bool) -> bool:
    """Whether an arm is between two nodes at which the policy decides.

    A settled arm goes on to nodes that the policy does not know, but is between none of them.
    """
    return bool(u.via) or not (is_settled or Place(u.name) in guide.kind[u.arm].process.arcs)


def _digit(guide: "Guide", t: int, arm: int, u: Node | None, settled: Mapping[int, int]) -> int:
    """The number of an arm's node. To the policy, a settled arm stays where it was settled."""
    gone = guide.kind[arm].gone
    if u is None or u.via:
        return gone
    if not u.depth:  # an arm that was under way is lost unless it is played first
        return gone if guide.start[arm] and t > 1 else guide.start[arm]
    return settled.get(arm) or guide.digit(arm, Place(u.name)) or gone


def lookahead_policy(source: Instance | Bound, *, rounds: int | None = None) -> LookaheadPolicy:
    """The best policy that a few seconds' work finds. A ``Bound`` spares it the search for prices.

    With ``rounds``, it only looks ahead, and for no more than so many rounds. In the first it makes
    the play with the best price bound; each further round tries one more departure from that.
    """
    from refimpl.fast.optimum.which_method import Methods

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
