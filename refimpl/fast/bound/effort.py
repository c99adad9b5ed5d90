"""Which method suits an LP, and about how long it takes. Both follow from sizes alone."""

from collections.abc import Sequence
from math import gcd
from typing import NamedTuple

from refimpl.fast.jumps import allowed_reach
from refimpl.model.arms import Arm, BetaBernoulli, Job, Mdp
from refimpl.model.instance import Instance
from refimpl.paper.jobs_and_bandits import Pick, listed_process

MOST_STOPS = 30
"""A job with more sizes than this has too many runs to list, each with too many entries."""

_FEW_ROWS, _MOST_ROWS, _MOST_ENTRIES = 500, 50_000, 10**7
_NODES_FOR_A_STEP = 3
"""With more nodes than this for each step of the budget, mixing plans is the quicker way."""


class ArmSize(NamedTuple):
    """An arm in the whole LP: its nodes' ``rows``, and its ``arcs`` counted at each time.

    It is listed as so many ``runs``, if it is a job that cannot pause. It is ``supple`` if it can
    pause after every step and each node has one depth; plans of such arms are quick to mix.
    """

    rows: int
    arcs: int
    runs: int
    supple: bool


def is_taken_whole(arms: Sequence[ArmSize], budget: int) -> bool:
    """Whether to solve the LP whole. The other way is to mix plans, with no row for any node."""
    rows = sum(arm.rows for arm in arms)
    if sum(arm.arcs * (arm.runs + 1) // 2 for arm in arms) > _MOST_ENTRIES:
        return False
    if 2 * sum(arm.rows for arm in arms if arm.supple) > rows + _FEW_ROWS:
        return False
    return rows <= max(_FEW_ROWS, min(_NODES_FOR_A_STEP * budget**2, _MOST_ROWS))


def seconds_for_the_lp(instance: Instance, pick: Pick = "action") -> float:
    """About how long ``bound`` takes on one core, with its check; mostly within a factor of three.

    It builds no nodes, and either ``pick`` takes as long. It raises ``SizeLimitError`` if one run
    of a process alone passes the limit on nodes.
    """
    kinds = [(arm, len(members)) for arm, members in instance.kinds]
    times = [time for arm, _ in kinds for time in _times(arm, instance)]
    stride = 1 if instance.picks_best else gcd(*times) or 1
    budget = max(instance.horizon // stride, 1)
    runs = [_longest(arm, instance) for arm, _ in kinds]
    if sum(n * run for (_, n), run in zip(kinds, runs, strict=True)) < instance.horizon:
        alone = zip(kinds, runs, strict=True)
        arms = [_size(arm, instance, stride, run // stride) for (arm, _), run in alone]
        return _seconds_for_arcs(arms) + 2e-6 * instance.horizon
    arms = [_size(arm, instance, stride, budget) for arm, _ in kinds]
    rows = sum(arm.rows for arm in arms)
    if is_taken_whole(arms, budget):
        certain = not times or sum(arm.arcs for arm in arms) <= budget * len(arms)
        in_a_row = 1 if certain else min(instance.horizon * len(times) / sum(times), 40)
        of_the_machine = 2.5e-7 * budget**2 * in_a_row
        of_many_sizes = 1e-7 * sum(arm.arcs**2 for arm in arms if arm.runs) / budget
        of_the_nodes = rows * (2e-5 + 1e-6 * budget)
        return _seconds_for_arcs(arms) + of_the_machine + of_many_sizes + of_the_nodes
    if all(isinstance(arm, Job) for arm, _ in kinds) and all(arm.supple for arm in arms):
        return _seconds_for_arcs(arms)
    has_beta = any(isinstance(arm, BetaBernoulli) for arm, _ in kinds) and not instance.picks_best
    of_the_master = 1.5e-5 * budget**3 if has_beta else 1e-4 * budget**2
    return 2 * _seconds_for_arcs(arms) + of_the_master


def _seconds_for_arcs(arms: Sequence[ArmSize]) -> float:
    """Reading the arms, and the passes over them in integers."""
    return 0.003 + 3e-6 * sum(arm.arcs for arm in arms) + 3e-4 * len(arms)


def _times(arm: Arm, instance: Instance) -> list[int]:
    """The steps after which something may happen in a play."""
    if isinstance(arm, Mdp):
        ways = (x for actions in arm.nodes.values() for out in actions.values() for x in out)
        return [k for x in ways if x.prob for k in (x.time, *x.rewards_by_step)]
    if isinstance(arm, BetaBernoulli):
        return [arm.time]
    return [1] if arm.cancel and instance.preemption else [o.size for o in arm.outcomes if o.prob]


def _longest(arm: Arm, instance: Instance) -> int:
    if isinstance(arm, BetaBernoulli) or instance.picks_best:
        return instance.horizon
    if isinstance(arm, Job):
        return max(o.size for o in arm.outcomes if o.prob)
    return allowed_reach(listed_process(arm), instance.horizon).longest


def _size(arm: Arm, instance: Instance, stride: int, budget: int) -> ArmSize:
    pauses = instance.preemption and not instance.picks_best
    if isinstance(arm, Job):
        sizes = {o.size // stride for o in arm.outcomes if o.prob}
        if arm.cancel and pauses:
            nodes = min(max(sizes), budget)
            rows = nodes * (2 * budget - nodes) // 2
            return ArmSize(rows, rows, 0, True)
        if arm.cancel and len(sizes) > MOST_STOPS:
            return ArmSize(len(sizes) * budget * 3 // 4, 2 * len(sizes) * budget, 0, False)
        return ArmSize(0, len(sizes) * budget, len(sizes) if arm.cancel else 1, False)
    if isinstance(arm, BetaBernoulli):
        pulls = -(-instance.budget // arm.time)
        nodes, ways = (pulls + 1) * (pulls + 2) // 2, 2
        rows = nodes * budget * (2 if instance.picks_best else 1) // 3
        supple = pauses and arm.time == stride
    else:
        arcs = sum(len(out) for actions in arm.nodes.values() for out in actions.values())
        rows, ways, supple = len(arm.nodes) * budget, -(-arcs // len(arm.nodes)), False
    picking = rows * instance.budget // 2 if instance.picks_best else 0
    return ArmSize(rows + picking, rows * ways + picking, 0, supple)
