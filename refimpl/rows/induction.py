"""Backward induction where plays and nodes have rewards of either sign, which depend on the time.

With such rewards a policy can gain by idling, which ``paper.dynamic_program`` leaves out. Memory
and randomisation still gain nothing, so the best choice in each state gives the best policy of all.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from checks import Joint, Layered
from checks.comparison import ZERO
from checks.lps.added_rows import Rewards
from refimpl.limits import ENUMERATED_STATES, allow_states
from refimpl.paper.exp_lp import reachable
from refimpl.paper.rules_of_play import Play, after, forced_node, legal_moves, successors

State = tuple[Joint, int]
"""A joint node at the start of a time step."""


class BestChoices(NamedTuple):
    """For each state that a policy can reach, the most that it can still earn, and how."""

    values: dict[State, Fraction]
    plays: dict[State, Play | None]


def best_choices(layered: Layered, rewards: Rewards) -> BestChoices:
    """Solve Bellman's equations backwards from time B. A tie goes to idling, which is ``None``."""
    best = BestChoices({}, {})
    states = reachable(layered, "checking the row", ENUMERATED_STATES)
    for count, (joint, t) in enumerate(reversed(states), 1):
        allow_states(count, "backward induction for the row")
        worth = dict(_choices(layered, rewards, best.values, joint, t))
        best.plays[joint, t] = play = max(worth, key=worth.__getitem__)
        standing = (rewards[u, t] for u in joint if (u, t) in rewards)
        best.values[joint, t] = sum(standing, worth[play])
    return best


def _choices(
    layered: Layered, rewards: Rewards, values: dict[State, Fraction], joint: Joint, t: int
) -> Iterator[tuple[Play | None, Fraction]]:
    """Each legal choice, with its reward plus the expected value of the next state."""
    is_last = t == layered.budget
    if not forced_node(layered, joint):
        yield None, ZERO if is_last else values[after(layered, joint, None), t + 1]
    for play, move in legal_moves(layered, joint).items():
        reward = rewards.get((joint[play.arm], play.action, t), ZERO)
        following = () if is_last else successors(layered, joint, move)
        yield play, sum((p * values[to, t + 1] for to, p in following), reward)
