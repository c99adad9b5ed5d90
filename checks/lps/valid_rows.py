"""An upper bound on a linear function of x and s, over the marginals of every policy.

Read the coefficient of x[u, a, t] as a reward for that play, and the coefficient of s[u, t] as a
reward for standing on u at time t. The function is then the policy's expected reward. If no entry
of a table is less than what any choice earns in one step plus the entries that follow, the table is
a feasible dual solution of ExpLP or ExpLP′, and no policy earns more than its first entry. Rewards
may be negative and depend on the time, so unlike ``bellman``, this counts idling as a choice.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from checks.comparison import ONE, ZERO, Comparison, at_least, at_most, equal
from checks.lps.added_rows import Rewards
from checks.lps.bellman import Table
from checks.lps.exp_lp import played, shown, unplayed
from checks.model import Joint, Layered
from checks.pacing import pause


def bounds_every_policy(
    instance: Layered, rewards: Rewards, table: Table, value: Fraction
) -> Iterator[Comparison]:
    """The table shows that no policy's expected reward is above ``value``."""
    if (instance.roots, 1) not in table:
        yield equal("the table has the first state", ZERO, ONE)
        return
    yield at_most("the first state is within the value", table[instance.roots, 1], value)
    for (pi, t), worth in table.items():
        pause()
        standing = sum(rewards.get((u, t), 0) for u in pi if u is not None)
        for reward, to in choices(instance, rewards, pi, t):
            after = to if t < instance.budget else {}
            if missing := [joint for joint in after if (joint, t + 1) not in table]:
                yield equal("the table has the state", ZERO, ONE, pi=shown(missing[0]), t=t + 1)
                return
            earned = sum((p * table[joint, t + 1] for joint, p in after.items()), standing + reward)
            yield at_least("Bellman's inequality", worth, earned, pi=shown(pi), t=t)


def choices(
    instance: Layered, rewards: Rewards, pi: Joint, t: int
) -> Iterator[tuple[Fraction, Mapping[Joint, Fraction]]]:
    """The reward of each legal choice, idling included, and the law of the next joint node."""
    nodes = [u for u in pi if u is not None]
    forced = [u for u in nodes if u in instance.bridges]
    if not forced:
        yield ZERO, {unplayed(instance, pi): ONE}
    for u in forced or nodes:
        for a, move in instance.moves[u].items():
            to = {played(instance, pi, v): p for v, p in move.to.items()}
            yield rewards.get((u, a, t), ZERO), to
