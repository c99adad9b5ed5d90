"""A plan's policy as a table, with a row for each state that it can reach.

The table follows the policy forwards from the start, and then works out each state's value
backwards, exactly, from the plays that it lists. The first value must agree with the plan's.

An optimal plan's table also lists the other best plays and the states that they lead to, if every
state can be visited to find them. A plan that is not optimal may act differently in one state,
depending on how it got there. Such a state has a row for each *phase* of the policy.
"""

from collections.abc import Iterator
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from functools import cache
from heapq import heappop, heappush
from typing import Any, NamedTuple

from checks.comparison import ZERO, equal
from checks.processes import Arc
from refimpl.errors import CheckFailedError, SizeLimitError, require, require_ordered
from refimpl.fast.lookahead_policy import LookaheadPolicy
from refimpl.fast.optimum import following
from refimpl.fast.optimum.every_state import Sweep
from refimpl.fast.optimum.exact_values import reached
from refimpl.fast.optimum.following import STOP, Memory, Position, Step
from refimpl.limits import allow_states, checkpoint, current, too_many_states
from refimpl.lp.rationals import fast, fraction
from refimpl.plans.arm_columns import ArmColumns
from refimpl.plans.table_files import Cell, ExactValue
from refimpl.plans.tree import Grower

MOST_ROWS = 1_000_000
"""The rows of a table, by default. A spreadsheet holds few more."""

_MOST_ARCS_FOR_TIES = 100_000_000
"""Finding the ties takes every state. They are left out if that means following more arcs."""

_NINE_DIGITS = Context(prec=9, Emax=MAX_EMAX, Emin=MIN_EMIN)
"""The precision of the column ``value_rounded``."""

State = tuple[int, tuple[int, ...]]
"""A position without the policy's memory."""


class _Outcome(NamedTuple):
    """An arc, with its probability and its rewards by step as FLINT's rationals."""

    arc: Arc
    probability: Any
    rewards: list[tuple[int, Any]]


class StateTable:
    """The table of ``policy``, whose plays ``grower`` puts into words.

    ``steps`` has the best decisions in each position, with the plan's own first, and ``values``
    what is still to be earned from there. Both are in order of time.
    """

    def __init__(self, grower: Grower, policy: LookaheadPolicy) -> None:
        self.grower, self.guide, self.instance = grower, grower.guide, grower.instance
        self.start = following.start(self.guide, policy.second_thoughts + 1)
        self._outcomes = cache(self._outcomes_of)
        lists_ties = policy.value == policy.at_most and not self.guide.has_memory
        self._candidates = self._every_candidate() if lists_ties else None
        self._on_the_plan = {self.start}
        self.steps = self._explore()
        self.values: dict[Position, Any] = {}
        for position in reversed(self.steps):
            self._evaluate(position)
        self._require_the_value_of(policy)
        self._phased = self._states_with_phases()

    def rows(self) -> Iterator[list[Cell]]:
        """The headings, and then the states in order of time."""
        columns, words = ArmColumns(self.grower), cache(self._words)
        tail = ["arm", "play", "ties_with", "value", "value_rounded"]
        yield [
            "time_left",
            *columns.headings(),
            *tail,
            *["phase", "next_phase"] * bool(self._phased),
        ]
        wanted, shown = {self.start}, set[State]()
        phases = dict[Memory, int]()
        time_left = cache(lambda used: self.grower.now.left - self.instance.unit.amount(used))
        for position in sorted(self.steps, key=_state):
            state = used, digits = _state(position)
            if position not in wanted or (state in shown and state not in self._phased):
                continue
            shown.add(state)
            if len(shown) % 256 == 0:
                checkpoint(f"writing the table: {len(shown):,} rows")
            onward = [to for step in self.steps[position] for to in self._onward(position, step)]
            wanted.update(onward)
            (arm, play), *tied = (
                words(i, None if i is None else digits[i], move)
                for i, move in self._with_equal_arms(position)
            )
            ties = "not known" if self._candidates is None else "; ".join(text for _, text in tied)
            value = self.values[position]
            row: list[Cell] = [time_left(used), *columns.cells(digits), arm, play, ties]
            row += [ExactValue(value), _rounded(value)]
            if self._phased:
                row += [self._phase([position], phases), self._phase(onward, phases)]
            yield row

    def _every_candidate(self) -> dict[int, list[tuple[int, int]]] | None:
        """By a state's key, the plays that floats cannot tell from the best."""
        space, found = self.guide.space, dict[int, list[tuple[int, int]]]()
        try:
            most = current().states or _MOST_ARCS_FOR_TIES // space.arcs_of_a_state
            sweep = Sweep(space, most, patient=False)
            keys, runs = reached(space, sweep.candidates, current().states or MOST_ROWS)
        except SizeLimitError:
            return None
        for run, plays in runs:
            each = keys[run][plays.state].tolist(), plays.slot.tolist(), plays.move.tolist()
            for key, slot, move in zip(*each, strict=True):
                found.setdefault(key, []).append((slot, move))
        return found

    def _explore(self) -> dict[Position, list[Step]]:
        """The decisions that are worth weighing, in each position that those can reach."""
        steps = dict[Position, list[Step]]()
        waiting, times = {0: {self.start: None}}, [0]
        while times:
            positions = waiting.pop(used := heappop(times))
            self._refuse_if_hopeless(len(steps), len(positions), used)
            for position in positions:
                steps[position] = self._worth_weighing(position)
                allow_states(len(steps), "the table", MOST_ROWS)
                for rank, step in enumerate(steps[position]):
                    for to in self._onward(position, step):
                        if to.used not in waiting:
                            heappush(times, to.used)
                        waiting.setdefault(to.used, {})[to] = None
                        if rank == 0 and position in self._on_the_plan:
                            self._on_the_plan.add(to)
        return steps

    def _refuse_if_hopeless(self, rows: int, rows_of_this_time: int, used: int) -> None:
        """Truncated Beta arms are pulled to the end, so later times have about as many rows."""
        tables = self.guide.space.tables
        if tables.is_cut and not self.instance.picks_best and not current().states:
            later_times = (tables.last - used) // tables.shortest
            if rows + rows_of_this_time * later_times > 2 * MOST_ROWS:
                raise too_many_states("the table", MOST_ROWS, weighted=True)

    def _worth_weighing(self, position: Position) -> list[Step]:
        """The plan's own decision, if the plan reaches this position, and those that may tie."""
        steps = [following.decide(self.guide, position)] if position in self._on_the_plan else []
        if self._candidates is not None:
            key, arms = self.guide.located(position.digits, position.used)
            plays = sorted((arms[slot], move) for slot, move in self._candidates.get(key, ()))
            steps += [Step(arm, move) for arm, move in plays] + self._stops(position)
        return list({(step.arm, step.move): step for step in steps}.values())

    def _stops(self, position: Position) -> list[Step]:
        """Each pick, or stopping where there is nothing to pick."""
        arms = enumerate(position.digits) if self.instance.picks_best else ()
        return [Step(i, None) for i, digit in arms if digit != self.guide.kind[i].gone] or [STOP]

    def _evaluate(self, position: Position) -> None:
        """Find the position's value, and keep only the decisions that earn it."""
        steps = self.steps[position]
        worths = [self._worth(position, step) for step in steps]
        self.values[position] = value = max(worths)
        is_on_the_plan = position in self._on_the_plan
        if is_on_the_plan and worths[0] != value:
            raise CheckFailedError("the plan was called optimal, but its table has a better play")
        if value or self.instance.picks_best:
            self.steps[position] = [s for s, w in zip(steps, worths, strict=True) if w == value]
        else:
            self.steps[position] = steps[:1] if is_on_the_plan else [STOP]
        if len(self.values) % 256 == 0:
            checkpoint(f"valuing the table: {len(self.steps) - len(self.values):,} states to go")

    def _worth(self, position: Position, step: Step) -> Any:
        if step.arm is None:
            return fast(ZERO)
        digit = position.digits[step.arm]
        if step.move is None:
            return fast(self.guide.space.tables.worth[self.guide.kind[step.arm].first_node + digit])
        worth, left = fast(ZERO), self.instance.budget - position.used
        for arc, probability, rewards in self._outcomes(step.arm, digit, step.move):
            to = following.after(self.guide, position, step.arm, arc, step.memory)
            paid = sum(reward for due, reward in rewards if due <= left)
            worth += probability * (paid + self.values[to] if to else paid)
        return worth

    def _require_the_value_of(self, policy: LookaheadPolicy) -> None:
        earned, what = fraction(self.values[self.start]), "the table of states"
        if policy.is_exact:
            require([equal("it earns the plan's value", earned, policy.value)], what)
        require_ordered(policy.value, earned, what)
        require_ordered(earned, policy.at_most, what)

    def _states_with_phases(self) -> set[State]:
        """The states from which the policy goes on in more than one way, by its memory.

        Two positions go on alike if they make the same play, and so do all that follow them.
        """
        if not self.guide.has_memory:
            return set()
        futures, future_of = dict[object, int](), dict[Position, int]()
        first_future, phased = dict[State, int](), set[State]()
        for position, (step,) in reversed(self.steps.items()):
            onward = tuple(future_of[to] for to in self._onward(position, step))
            future = futures.setdefault((step.arm, step.move, onward), len(futures))
            future_of[position] = future
            if first_future.setdefault(_state(position), future) != future:
                phased.add(_state(position))
        return phased

    def _phase(self, positions: list[Position], phases: dict[Memory, int]) -> Cell:
        """The number of the memory that these positions share, if any of their states needs it."""
        if not any(_state(position) in self._phased for position in positions):
            return ""
        return phases.setdefault(positions[0].memory, len(phases) + 1)

    def _onward(self, position: Position, step: Step) -> list[Position]:
        """The positions that a decision can lead to, in which more can be earned."""
        if step.arm is None or step.move is None:
            return []
        outcomes = self._outcomes(step.arm, position.digits[step.arm], step.move)
        arrivals = (
            following.after(self.guide, position, step.arm, outcome.arc, step.memory)
            for outcome in outcomes
        )
        return [to for to in arrivals if to]

    def _outcomes_of(self, arm: int, digit: int, move: int) -> list[_Outcome]:
        pays = not self.instance.picks_best
        return [
            _Outcome(arc, fast(arc.prob), [(k, fast(r)) for k, r in arc.rewards.items() if pays])
            for arc in following.outcomes(self.guide, arm, digit, move)
        ]

    def _with_equal_arms(self, position: Position) -> list[tuple[int | None, int | None]]:
        """The arm and the move of each best decision. An equal arm on the same node ties too."""
        plays = [(step.arm, step.move) for step in self.steps[position]]
        same = [
            (other, move)
            for arm, move in plays
            if arm is not None and move is not None
            for other in self.guide.kind[arm].members
            if position.digits[other] == position.digits[arm]
        ]
        return list(dict.fromkeys([plays[0], *same, *plays]))

    def _words(self, arm: int | None, digit: int | None, move: int | None) -> tuple[Cell, str]:
        """The arm's number, and the decision as the tree words it."""
        if arm is None or digit is None:
            return "", "stop"
        _, number, name, _ = self.grower.now.arms[arm]
        return number, f"pick {name}" if move is None else self.grower.play(arm, digit, move).words


def _rounded(value: Any) -> Decimal:
    return _NINE_DIGITS.divide(Decimal(int(value.p)), Decimal(int(value.q)))


def _state(position: Position) -> State:
    return position.used, position.digits
