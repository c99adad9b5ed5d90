"""Which method finds the optimum, how much work each may do, and what to settle for otherwise."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, partial
from math import inf
from typing import NamedTuple

from refimpl.errors import SizeLimitError, require_ordered
from refimpl.fast.arrays import Array
from refimpl.fast.bound.effort import seconds_for_the_lp
from refimpl.fast.jumps import coarsened, is_knapsack, lp_kinds
from refimpl.fast.optimum.all_fit import OneAfterAnother
from refimpl.fast.optimum.both_ends import BothEnds
from refimpl.fast.optimum.every_state import Sweep, reachable
from refimpl.fast.optimum.exact_values import Reached, decide, reached
from refimpl.fast.optimum.found import Found
from refimpl.fast.optimum.jobs_on_a_grid import JobsOnAGrid
from refimpl.fast.optimum.joint_states import Plays, Space, States
from refimpl.fast.optimum.knapsack import pack
from refimpl.fast.optimum.likely_nodes import nodes_to_keep
from refimpl.fast.optimum.look_ahead import LookAhead
from refimpl.fast.optimum.next_play import ByDecisions
from refimpl.fast.optimum.whole_grid import Grid
from refimpl.limits import current, most_nodes, too_many_states
from refimpl.model.arms import BetaBernoulli, Job
from refimpl.model.instance import Instance


class Allowance(NamedTuple):
    """The loads of a knapsack, and the arcs to follow in visiting every state or looking ahead."""

    loads: int
    sweep: int
    search: int


FULL = Allowance(100_000_000, 400_000_000, 600_000_000)
MODEST = Allowance(40_000_000, 55_000_000, 55_000_000)
"""For work that can be left out, or that can settle for less."""

_TINY = 300_000
"""Visiting every state, by this many arcs, takes less time than it would to find prices."""

_FEW_ARMS, _FEW_KEYS = 3, 1 << 23
"""Prices rule out few plays among so few arms, and so few states are soon all visited."""

_WORTH_A_GRID, _ARCS_OF_A_GRID, _GRID_KEYS = 10_000_000, 60, 1 << 25
"""A list of states is tried up to so many arcs. A grid follows so many in the time of one."""

_SLOW_LP, _PRICE_SECONDS = 3, 5
"""By the LP's estimated seconds: when to glance ahead of it, and when to do without its prices."""

_COARSE_STEPS = 300

_ARCS_OF_A_NODE = 70
"""What a look-ahead's tables cost for each such pair."""

_SWEPT_STATES, _EXACT_STATES = 40_000_000, 25_000_000
"""These keep the memory within 2 GB."""

_LISTED_STATES = 1_800_000
"""No certificate holds more."""


class Methods:
    """The ways to the optimum of one instance.

    An arm that is ``started`` is lost unless it is played first. With ``every_first``, each first
    play is valued, however poor. With ``checkable``, it settles only for what ``checks`` can judge.
    """

    def __init__(
        self,
        instance: Instance,
        started: int | None = None,
        *,
        every_first: bool = False,
        checkable: bool = False,
    ) -> None:
        self.instance, self.started, self.every_first = instance, started, every_first
        self.checkable, self._cut_to = checkable, None if checkable else nodes_to_keep(instance)
        self._ends: BothEnds | None = None
        self._on_a_grid: JobsOnAGrid | None = None
        self.is_knapsack = is_knapsack(instance)

    @cached_property
    def space(self) -> Space:
        """Its joint states."""
        return Space(self.instance, self.started)

    def solved(self) -> Found:
        """The optimum, or ``SizeLimitError``."""
        if self.is_knapsack:
            return self.packed(FULL.loads)
        if self.space.tables.all_fit:
            return self.one_after_another()
        sweep_first = self._is_for_sweeping()
        with suppress(SizeLimitError):
            return self.swept(FULL.sweep if sweep_first else _TINY, patient=sweep_first)
        try:
            return self.searched(self.rough_prices(), FULL.search, settle=False)
        except SizeLimitError:
            if sweep_first:
                raise
        return self.swept(FULL.sweep, patient=True)

    def without_prices(self) -> Found | None:
        """The optimum, or else many digits of it, if modest work finds that with no prices."""
        with suppress(SizeLimitError):
            if self.is_knapsack:
                return self.packed(MODEST.loads)
            learners = sum(isinstance(arm, BetaBernoulli) for arm in self.instance.each_arm)
            if self._cut_to and learners > 1 and not current().states:
                return None
            if self.space.tables.all_fit:
                return self.one_after_another()
            return self.swept(MODEST.sweep if self._is_for_sweeping() else _TINY, patient=False)
        return self._on_a_grid.found() if self._on_a_grid and not self.checkable else None

    def at_a_glance(self) -> Found | None:
        """A first enclosure, from the fallback and a flat price, if the LP may take long."""
        with suppress(SizeLimitError):
            if seconds_for_the_lp(self.instance) > _SLOW_LP:
                return self.searched(None, 0, rounds=0)
        return None

    def enclosed(self, prices: Sequence[Fraction] | None, rounds: int | None = None) -> Found:
        """The best that a modest look-ahead finds."""
        tables = self._space_to_settle_in.tables
        if tables.all_fit:
            return self.one_after_another()
        spent = _ARCS_OF_A_NODE * len(tables.worth) * tables.last
        return self.searched(prices, max(MODEST.search - spent, MODEST.search // 4), rounds=rounds)

    def pruned(self) -> LookAhead | None:
        """A complete look-ahead, if there are arms enough for prices to rule much out."""
        with suppress(SizeLimitError):
            if len(self.space.kind) > _FEW_ARMS:
                working = self.searched(
                    self.rough_prices(), 2 * MODEST.search, settle=False
                ).working
                return working if isinstance(working, LookAhead) else None
        return None

    def every_state(self) -> Array | None:
        """Their keys, if a grid gave the optimum without them and a certificate can hold them."""
        with suppress(SizeLimitError):
            if self._grid:
                return reachable(self.space, _LISTED_STATES, patient=True)[0][:-1]
        return None

    def rough_prices(self) -> Sequence[Fraction] | None:
        """Nearly the LP's prices, if those are quick. If not, jobs get them on a coarser clock."""
        from refimpl.fast.bound.optimal_mixture import Problem

        with suppress(SizeLimitError):
            if seconds_for_the_lp(self.instance) <= _PRICE_SECONDS and not self._cut_to:
                return Problem(lp_kinds(self.instance, "action")).rough_prices()
        tick = self.instance.budget // _COARSE_STEPS
        few = len(self.instance.each_arm) * 4 <= _COARSE_STEPS  # or a tick is much of a job
        coarse = coarsened(self.instance, tick) if tick > 1 and few else None
        with suppress(SizeLimitError):
            if coarse and self._has_tables() and seconds_for_the_lp(coarse) <= _PRICE_SECONDS:
                prices = Problem(lp_kinds(coarse, "action")).rough_prices()
                return [share for price in prices for share in [price / tick] * tick]
        return None

    def packed(self, loads: int) -> Found:
        """The optimum of a knapsack. A job that is under way comes first."""
        value, arms, kept = pack(self.instance, loads)
        return Found(value, value, kept, tuple(sorted(arms, key=lambda i: i != self.started)))

    def one_after_another(self) -> Found:
        """The optimum, where the budget has time for every run of every arm."""
        guide = OneAfterAnother(self.space)
        firsts = (
            [(slot, move, v, v) for slot, move, v in guide.firsts()] if self.every_first else []
        )
        return Found(guide.optimum, guide.optimum, len(guide.alone), guide, firsts)

    def swept(self, arcs: int, *, patient: bool) -> Found:
        """Visit every state in floats, and then in integers those that the best plays may reach."""
        if arcs > _WORTH_A_GRID and self._grid and self._grid.work <= arcs * _ARCS_OF_A_GRID:
            with suppress(SizeLimitError):
                return self.listed(_WORTH_A_GRID, patient=False, asked=None)
            self._on_a_grid = jobs = JobsOnAGrid(self.space, self._grid)
            arcs //= 1 if patient or self.checkable else 2  # the grid's own ends are close
            return self._optimum(self._reached(jobs.candidates, arcs), jobs.states, jobs.bounds)
        return self.listed(arcs, patient=patient, asked=current().states)

    def listed(self, arcs: int, *, patient: bool, asked: int | None) -> Found:
        """The same with a list of the states, of which the user may have ``asked`` for so many."""
        space = self.space
        most = min(arcs // space.arcs_of_a_state, _SWEPT_STATES)
        most //= 10 if space.dtype.hasobject else 1
        if asked:
            most = min(most, asked) if arcs == _TINY else asked
        sweep = Sweep(space, most, patient or bool(asked))
        states, best = len(sweep.keys) - 1, self._reached(sweep.candidates)
        listed = sweep.keys[:-1] if states <= _LISTED_STATES else None
        bounds = sweep.bounds
        del sweep  # its memory is needed
        return self._optimum(best, states, bounds)._replace(working=listed)

    def searched(
        self,
        prices: Sequence[Fraction] | None,
        work: int,
        *,
        rounds: int | None = None,
        settle: bool = True,
    ) -> Found:
        """Look ahead at these prices. If that is not complete, ``settle`` for the best known."""
        space = self._space_to_settle_in if settle else self.space
        ends = self._ends
        if not (ends and ends.space is space and ends.prices is prices and settle):
            self._ends = ends = None  # its memory is needed
            ends = BothEnds(space, prices, self.checkable or not settle)
        self._ends = ends if settle else None
        search = ends.look_ahead(self.every_first, at_a_glance=rounds == 0)
        search.run(work, rounds, current().states)
        if search.complete and not space.tables.is_cut:
            try:
                found = self._optimum(self._reached(search.candidates), search.count, search.bounds)
                return found._replace(working=search)
            except SizeLimitError:  # near ties lead to more states than the search itself had
                if not settle:
                    raise
        if not settle:
            raise too_many_states("the optimum", current().states or search.count - 1)
        return ends.settled(search)

    @cached_property
    def _space_to_settle_in(self) -> Space:
        return Space(self.instance, self.started, self._cut_to) if self._cut_to else self.space

    @cached_property
    def _grid(self) -> Grid | None:
        """For jobs alone, none of which is under way."""
        jobs = all(isinstance(arm, Job) for arm, _ in self.instance.kinds)
        if not jobs or self.started is not None or self.space.end > _GRID_KEYS:
            return None
        return grid if (grid := Grid(self.instance)).work else None

    def _is_for_sweeping(self) -> bool:
        space = self.space
        few = len(space.kind) <= _FEW_ARMS or space.end <= _FEW_KEYS
        return few or not self._has_tables()

    def _has_tables(self) -> bool:
        """Whether there is room for a look-ahead's tables, which have a row for each time."""
        tables = self.space.tables
        return len(tables.worth) - len(tables.kinds) <= most_nodes(tables.last + 1)

    def _reached(self, candidates: Callable[[States], Plays], arcs: float = inf) -> Reached:
        """Unless states were asked for, the plays may have only so many ``arcs``."""
        seen, followed, asked = 0, 0, current().states

        def choices(states: States) -> Plays:
            nonlocal seen, followed
            every = self.every_first and not states.used.any()
            plays = self.space.plays(states) if every else candidates(states)
            followed += len(plays.move) * self.space.tables.widest
            if followed > arcs and not asked:
                raise too_many_states("the optimum", seen)
            seen += len(states.keys)
            return plays

        return reached(self.space, choices, asked or _EXACT_STATES)

    def _optimum(
        self, candidates: Reached, states: int, bounds: tuple[Fraction, Fraction]
    ) -> Found:
        """The best policy that keeps to the ``candidates``, which include every best play.

        The floats that chose those plays also gave ``bounds`` on the optimum. An exact value
        outside them shows that the floats cannot be trusted.
        """
        numbers = self.space.tables.integers
        picking = partial(self.space.picked, numbers=numbers) if self.instance.picks_best else None
        best = decide(self.space, candidates, picking, numbers)
        require_ordered(bounds[0], best.value, "the optimum")
        require_ordered(best.value, bounds[1], "the optimum")
        firsts = [(slot, move, value, value) for slot, move, value in best.firsts]
        return Found(best.value, best.value, states, ByDecisions(self.space, best, None), firsts)
