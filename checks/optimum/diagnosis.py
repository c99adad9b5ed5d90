"""Why a policy or a table falls short of its value: the rows' order, rounding, or a missing row.

This runs only after the evidence has been rejected, and adds words to the message. No verdict
depends on it.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

from checks.comparison import Comparison
from checks.numerals import brief, exact_text
from checks.optimum.lower import Choice
from checks.optimum.states import Action, Rules, State, Touched, Valuation, with_arm
from checks.pacing import pause

Option = TypeVar("Option", int, Choice)

_FINER = 2**64
"""The scale is multiplied by this to see what is left of a shortfall without rounding."""

_VANISHED = Fraction(1, 2**32)
"""A shortfall is put down to rounding if the finer scale leaves no more than this share of it."""


class ExplainedComparison(Comparison):
    """A false comparison, which prints its ``cause`` after it."""

    cause = ""

    def __str__(self) -> str:
        return f"{super().__str__()}; {self.cause}"


class _Play(NamedTuple):
    """An action, with where the other arms stand once it is played."""

    action: Action
    others: Touched


class Diagnosis(Generic[Option]):
    """The rejected half that has the key ``path``.

    ``rules_at`` gives its rules at any scale, and ``values`` the valuation that some rows lead to.
    """

    def __init__(
        self,
        path: str,
        rules: Rules,
        rules_at: Callable[[int], Rules],
        rows: Sequence[tuple[State, Option]],
        values: Callable[[Rules, Sequence[tuple[State, Option]]], Valuation],
        start: Touched,
    ) -> None:
        self.path, self.rules, self.rules_at, self.start = path, rules, rules_at, start
        self.rows: Sequence[tuple[State, Option]] = rows
        self.values: Callable[[Rules, Sequence[tuple[State, Option]]], Valuation] = values

    def explained(self, false: Comparison) -> Comparison:
        """The same comparison, with a cause if one is found."""
        if self.rules.last < 0:  # nothing can be earned, so no row is read
            return false
        cause = self._wrong_order(false) or self._rounding(false) or self._missing_row()
        if not cause:
            return false
        comparison = ExplainedComparison(*false)
        comparison.cause = cause
        return comparison

    def _wrong_order(self, false: Comparison) -> str | None:
        """A row that comes before one that it needs, if sorting the rows would help."""
        first = {state: k for k, (state, _) in reversed(list(enumerate(self.rows)))}
        too_early = (
            (k, later)
            for k, (state, option) in enumerate(self.rows)
            for play in self._plays(state, option)
            for later in self._successors(state, play)
            if first.get(later, k) > k
        )
        if (found := next(too_early, None)) is None:
            return None
        in_order = sorted(self.rows, key=lambda row: -row[0][0])
        if self._shortfall(self.rules, in_order, false) >= -false.slack:
            return None
        k, later = found
        return (
            f"the rows are in the wrong order: {self.path}.states[{k}] needs {self._name(later)}, "
            f"whose row comes only at states[{first[later]}]; list later states first"
        )

    def _rounding(self, false: Comparison) -> str | None:
        finer = self.rules_at(self.rules.scale * _FINER)
        if self._shortfall(finer, self.rows, false) > -false.slack * _VANISHED:
            return None
        scale = brief(exact_text(Fraction(self.rules.scale)))
        return (
            f"rounding to multiples of 1/{scale} lost the claim; make {self.path}.scale a multiple "
            "of the denominator of every reward and every state's value, or claim optimum_between"
        )

    def _missing_row(self) -> str | None:
        """Of the states that the value rests on and no row has, the one where a row helps most."""
        rules, value = self.rules, self.values(self.rules, self.rows)
        gains: dict[State, int] = {}
        for state in self._unlisted(value):
            worths: list[int] = [self._worth(state, play, value) for play in self._plays(state, 0)]
            best = max([rules.stopping(state[1]), *worths])
            gains[state] = value(*state) - best if rules.upwards else best - value(*state)
        # A policy rightly has no row where it stops because nothing more can be earned.
        missing = [state for state, gain in gains.items() if rules.upwards or gain > 0]
        if not missing:
            return None
        name = self._name(max(missing, key=gains.__getitem__))
        effect = "it gets only a rough bound" if rules.upwards else "the policy stops there"
        more = f", as in {len(missing) - 1:,} more" if len(missing) > 1 else ""
        return f"{self.path}.states has no row for {name}, so {effect}{more}"

    def _unlisted(self, value: Valuation) -> Iterator[State]:
        """The states with no row that are reached from the start by the plays that count."""
        options = dict(self.rows)
        reached = [(0, self.start)]
        seen = set(reached)
        for state in reached:
            if state not in options:
                yield state
            elif plays := self._plays(state, options[state]):
                _, best = max((self._worth(state, play, value), k) for k, play in enumerate(plays))
                new = sorted(set(self._successors(state, plays[best])) - seen)
                seen.update(new)
                reached += new

    def _plays(self, state: State, option: int | Choice) -> list[_Play]:
        """The plays that a row is valued by: all for a table's 0, and one for a policy's action."""
        pause()
        return [
            _Play(action, others)
            for node, others in self.rules.playable(state[1])
            for name, action in self.rules.nodes[node].actions.items()
            if option in (0, Choice(node, name))
        ]

    def _successors(self, state: State, play: _Play) -> Iterator[State]:
        for weight, steps, node in play.action.arcs:
            if weight and state[0] + steps <= self.rules.last:
                yield state[0] + steps, with_arm(play.others, node)

    def _worth(self, state: State, play: _Play, value: Valuation) -> int:
        return self.rules.worth(
            play.action, state[0], lambda used, node: value(used, with_arm(play.others, node))
        )

    def _shortfall(
        self, rules: Rules, rows: Sequence[tuple[State, Option]], false: Comparison
    ) -> Fraction:
        """By how much these rows miss the claim under these rules. It is negative if they pass."""
        shown = Fraction(self.values(rules, rows)(0, self.start), rules.scale)
        return -false._replace(left=shown).slack

    def _name(self, state: State) -> str:
        """A state in words, with each touched arm as an entry of ``nodes`` would give it."""
        used, touched = state
        nodes = []
        for node in touched:
            kind = self.rules.nodes[node].kind
            names = (place.name for place, n in self.rules.numbers[kind].items() if n == node)
            nodes.append(brief(json.dumps([kind, next(names, None)], ensure_ascii=False)))
        arms = f"the touched arms on {', '.join(nodes)}" if nodes else "no arm touched"
        return f"the state at time {used} with {arms}"
