"""One seeded run of a policy, with every draw that it makes."""

import random
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from checks import Joint, Node
from refimpl.limits import checkpoint
from refimpl.paper.half_policy import GAVE_UP, StartPolicy
from refimpl.paper.policy import Option, Policy, legal_move, seeded_draw, take_turn, with_leftover
from refimpl.paper.priority_policy import Agenda
from refimpl.paper.rules_of_play import Play
from refimpl.traces.record import Entry


class Run:
    """``entries`` tells of one run. A literal ``simulate`` with this seed draws the same."""

    def __init__(self, policy: Policy[Any], seed: int, names: list[str]) -> None:
        self.policy, self.names, self._draw = policy, names, seeded_draw(random.Random(seed))
        name = type(policy).__name__ if policy.name == Policy.name else policy.name
        self.entries, self.heading = (
            list[Entry](),
            f"before time 1: the {name} policy, with seed {seed}",
        )
        self.time = 0
        moves = (move for actions in policy.layered.moves.values() for move in actions.values())
        self._transitions = {id(move.to) for move in moves}
        joint: Joint = policy.layered.roots
        memory, earned = policy.begin(self.draw), Fraction()
        self._remembered(memory)
        for t in policy.layered.times:
            checkpoint()
            self.heading, self.time, mark = f"time {t}", t, len(self.entries)
            play, following, later = take_turn(policy, t, joint, memory, self.draw)
            if move := legal_move(policy.layered, t, joint, play):
                index = {"u": play and joint[play.arm], "a": play and play.action}
                self._insert_play(mark, index, move.reward)
                earned += move.reward
            else:
                self._say("play", "no play")
            if later != memory:
                self._remembered(later)
            joint, memory = following, later
        self.heading, self.time = "at the end", policy.layered.budget
        self._say("total", "the sum of r", value=earned)

    @property
    def liveliness(self) -> tuple[int, int]:
        """How many arms it plays, and how many plays it makes."""
        plays = [entry.arms for entry in self.entries if entry.symbol == "r"]
        return len(set(plays)), len(plays)

    def draw(self, chances: Mapping[Option, Fraction], /) -> Option | None:
        """Draw, and tell of it unless there was nothing to choose from."""
        chosen, options = self._draw(chances), with_leftover(chances)
        moving = id(chances) in self._transitions
        arms = tuple(dict.fromkeys(arm for option in chances for arm in self._arm_of(option)))
        for option, p in options if len(options) > 1 or moving else ():
            step = "outcome" if moving else "draw"
            at = {"option": self._shown(option)}
            self.entries.append(
                Entry(self.heading, step, "P", at, p, option == chosen, arms, (self.time,))
            )
        return chosen

    def _insert_play(self, mark: int, index: Mapping[str, Any], reward: Fraction) -> None:
        """The play is known only after the turn, but it comes before its outcome."""
        spot = next(k for k in range(mark, len(self.entries)) if self.entries[k].step == "outcome")
        play = self.entries[spot]._replace(step="play", symbol="r", at=index, drawn=False)
        self.entries.insert(spot, play._replace(value=reward))

    def _remembered(self, memory: object) -> None:
        if isinstance(memory, Agenda):
            for arm, status in enumerate(memory.statuses):
                at = {"status": status or "priority infinity"}
                self._say("status", f"{self.names[arm]} has", at, arms=(arm,))
            memory = memory.current
        elif not isinstance(self.policy, StartPolicy):
            if memory is not None and not type(self.policy).__module__.startswith("refimpl."):
                self._say("memory", "the memory is", {"memory": self._shown(memory)})
            return
        if memory == GAVE_UP:
            self._say("memory", "it has given up")
        else:
            self._say(
                "memory",
                "the current arm is",
                {"arm": self.names[memory] if isinstance(memory, int) else "none"},
            )

    def _say(
        self,
        step: str,
        words: str,
        index: Mapping[str, Any] | None = None,
        value: Fraction | None = None,
        arms: tuple[int, ...] = (),
    ) -> None:
        self.entries.append(
            Entry(self.heading, step, words, index or {}, value, False, arms, (self.time,))
        )

    def _arm_of(self, option: object) -> list[int]:
        """The arm of a node, a status or a play. Only the paper's Policy draws arms by number."""
        if isinstance(option, Node | Play):
            return [option.arm]
        if isinstance(option, int):
            return [option] if isinstance(self.policy, StartPolicy) else []
        return self._arm_of(option[0]) if isinstance(option, tuple) and option else []

    def _shown(self, option: object) -> object:
        """An option or a memory, as a trace can print it. A user's may be any object."""
        if isinstance(option, int) and self._arm_of(option):
            return self.names[option]
        if isinstance(option, tuple) and not isinstance(option, Node | Play):
            return tuple(map(self._shown, option))
        if isinstance(option, int | str | Node | Play):
            return option
        return "none" if option is None else str(option)
