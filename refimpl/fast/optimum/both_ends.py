"""What a look-ahead starts from, above and below, and the two exact numbers that it ends with."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from math import sqrt

import numpy as np

from refimpl.errors import require_ordered
from refimpl.fast.arrays import Ints
from refimpl.fast.optimum.exact_values import decide, reached
from refimpl.fast.optimum.fallback import Fallback, ranks_at_once
from refimpl.fast.optimum.found import Found
from refimpl.fast.optimum.full_knowledge import FullKnowledge
from refimpl.fast.optimum.joint_states import Space
from refimpl.fast.optimum.look_ahead import LookAhead
from refimpl.fast.optimum.next_play import ByDecisions
from refimpl.fast.optimum.price_bound import PriceBound
from refimpl.fast.optimum.single_arm import cost
from refimpl.fast.optimum.whole_learners import WholeLearners
from refimpl.limits import allow_nodes
from refimpl.model.arms import BetaBernoulli
from refimpl.numbers import ratio, rounded_up

_ORDER_ARCS, _RECALL_ARCS, _EXACT_ARCS = 300_000_000, 700_000_000, 15_000_000
"""What the fallback's tables may cost: in floats, for the sake of recall, and in integers."""

_BITS_OF_AN_ARC = 400
"""Integers of this length take about twice as long as short ones."""


class BothEnds:
    """With no ``prices``, a flat one is used. If ``checkable``, only what ``checks`` knows is."""

    def __init__(self, space: Space, prices: Sequence[Fraction] | None, checkable: bool) -> None:
        self.space, self.tables, self.prices = space, space.tables, prices
        self.checkable, tables = checkable, space.tables
        allow_nodes(len(tables.worth) - len(tables.kinds), tables.last + 1)
        if prices is not None:
            self.ceiling = PriceBound.at(space, prices)
        else:
            pick = self._knowledge.typical if tables.instance.picks_best else Fraction()
            guess = self._learners.price if self._learners else None
            self.ceiling = PriceBound.flat(space, ratio(min(pick, tables.unit), tables.unit), guess)
        plain = (Fallback(space, tables.floats, order) for order in self._orders())
        self.fallback = max(plain, key=_at_the_start)
        if tables.instance.picks_best and tables.instance.preemption and not checkable:
            self._add_recall()

    def look_ahead(self, every_first: bool, *, at_a_glance: bool) -> LookAhead:
        """One that is yet to be run."""
        ceilings = [self.ceiling, *(() if at_a_glance else self._neighbours)]
        return LookAhead(self.space, ceilings, self.fallback, every_first)

    def settled(self, search: LookAhead) -> Found:
        """The best policy that a look-ahead knows, and the least bound."""
        space, tables, fallback = self.space, self.tables, self._exact_fallback or self.fallback
        among = reached(space, search.best_known, None)
        best = decide(space, among, fallback.of_states, fallback.numbers)

        def above(upper: float) -> Fraction:
            bound = (Fraction(upper) + Fraction(search.error)) * tables.floats.unit
            return rounded_up(bound + tables.loss)

        at_most = by_prices = above(search.ends[1])
        learns = any(isinstance(arm, BetaBernoulli) for arm, _ in tables.instance.kinds)
        if learns and not self.checkable:
            at_most = min(at_most, self._knowledge.bound)
        if self._learners:
            at_most = min(at_most, self._learners.bound)
        require_ordered(best.value, at_most, "the answer")
        uppers = search.first_uppers()
        firsts = [(slot, move, low, above(uppers[slot, move])) for slot, move, low in best.firsts]
        for _, _, low, high in firsts:
            require_ordered(low, high, "the value of a first play")
        guide, is_exact = ByDecisions(space, best, fallback), fallback is not self.fallback
        is_checkable = at_most == by_prices and not (tables.is_cut or fallback.recalls)
        return Found(
            best.value, at_most, search.count, guide, firsts, search, is_exact, is_checkable
        )

    @cached_property
    def _neighbours(self) -> list[PriceBound]:
        return self.ceiling.neighbours()

    @cached_property
    def _knowledge(self) -> FullKnowledge:
        return FullKnowledge(self.tables)

    @cached_property
    def _learners(self) -> WholeLearners | None:
        instance = self.tables.instance
        serves = self.tables.is_cut and not instance.picks_best
        return WholeLearners(instance, self._knowledge.certain) if serves else None

    @cached_property
    def _exact_fallback(self) -> Fallback | None:
        """The same in integers, if that is modest work and every worth can be recalled."""
        tables, order = self.tables, self.fallback.order
        ranks = len(set(tables.worth)) if self.fallback.recalls else 1
        own = (tables.cells(tables.kinds[k].nodes) for k in self.space.kind[list(order)])
        arcs = tables.cells() + sum(own) * ranks
        if tables.is_cut or arcs > _EXACT_ARCS:
            return None
        if (
            arcs * (1 + tables.integers.unit.denominator.bit_length() / _BITS_OF_AN_ARC)
            > _EXACT_ARCS
        ):
            return None
        recalled = np.unique(tables.integers.worth) if self.fallback.recalls else None
        return Fallback(self.space, tables.integers, order, recalled)

    def _orders(self) -> list[tuple[int, ...]]:
        """The arms by what they gain at the prices, or by what their best first play pays a step.

        Ties go by how soon they must start. An order is cut to as many arms as can be played, or
        valued in a few seconds. That can make the fallback poorer, but never wrong.
        """
        space, tables, ceiling = self.space, self.tables, self.ceiling
        value, floats = ceiling.value[space.first_node], tables.floats
        gain, patience = value[:, 0], (value >= value[:, :1] - ceiling.error).sum(axis=1)
        rate = np.zeros(len(tables.worth))
        np.maximum.at(rate, tables.node, floats.reward / (floats.weight * tables.time).sum(axis=0))
        for (arm, _), kind in zip(tables.instance.kinds, tables.kinds, strict=True):
            if isinstance(arm, BetaBernoulli):  # it may turn out better than it looks
                variation = arm.beta / arm.alpha / (arm.alpha + arm.beta + 1)
                rate[kind.first_node] *= 1 + 3 * sqrt(min(variation, Fraction(100)))
        ties, orders = (-np.arange(len(gain)), space.kind, patience), dict[tuple[int, ...], None]()
        turns = self._turns(of_a_rank=False)
        for key in (gain, rate[space.first_node]):
            order = np.lexsort((*ties, -key))[: tables.most_plays]
            before = np.cumsum(turns[order]) - turns[order]
            orders[tuple(order[before <= _ORDER_ARCS].tolist())] = None
        return list(orders)

    def _turns(self, *, of_a_rank: bool) -> Ints:
        """What each arm's turn in the order costs, by itself or for each of many ranks."""
        tables, costs = self.tables, []
        for kind in tables.kinds:
            cases = ranks_at_once(tables, kind.nodes) if of_a_rank else 1
            costs.append(cost(tables, kind.nodes, tables.last + 1, cases))
        turns: Ints = np.array(costs)[self.space.kind]
        return turns

    def _add_recall(self) -> None:
        """If the worths are too many, keep those around which the best arm is likely to be."""
        worths, order = np.unique(self.tables.floats.worth), self.fallback.order
        if len(worths) > (
            most := _RECALL_ARCS // max(int(self._turns(of_a_rank=True)[list(order)].sum()), 1) + 1
        ):
            known, unit = self._knowledge, float(min(self.tables.floats.unit, Fraction(2)))
            share = np.interp(worths * unit, known.means, known.chances)
            share += np.linspace(0.0, 0.25, len(worths))
            spots = np.searchsorted(share, np.linspace(share[0], share[-1], most, endpoint=False))
            worths = worths[np.unique(spots)]
        recalling = Fallback(self.space, self.tables.floats, order, worths)
        self.fallback = max(self.fallback, recalling, key=_at_the_start)


def _at_the_start(fallback: Fallback) -> float:
    return float(fallback.chain[0, 0, 0])
