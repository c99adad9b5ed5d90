"""Plausible bugs. Each is modelled as the answer that a program with that bug would give."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from refimpl.answers.bound import bound
from refimpl.answers.optimum import optimum
from refimpl.model.arms import Arm, BetaBernoulli, Job, Mdp, Transition
from refimpl.model.generate import Scope
from refimpl.model.instance import Instance
from refimpl.paper.dynamic_program import value_table
from refimpl.paper.reductions import reduce

BuggySolver = Callable[[Instance], Fraction | None]
"""The wrong optimum, or ``None`` where the bug has no bearing."""


_Actions = dict[str, tuple[Transition, ...]]


class Misreading(NamedTuple):
    """A bug, and the family and scope in which instances that show it are looked for."""

    description: str
    family: str
    scope: Scope
    answer: BuggySolver


def _rewritten(edit: Callable[[Instance], Instance]) -> BuggySolver:
    def answer(instance: Instance) -> Fraction | None:
        other = edit(instance)
        return None if other == instance else optimum(other, check=True).value

    return answer


def _arms(edit: Callable[[Arm, int], Arm]) -> BuggySolver:
    return _rewritten(lambda i: replace(i, arms=tuple(edit(arm, i.budget) for arm in i.arms)))


def _jobs(edit: Callable[[Job], Arm]) -> BuggySolver:
    return _arms(lambda arm, _: edit(arm) if isinstance(arm, Job) else arm)


def _betas(edit: Callable[[BetaBernoulli], Arm]) -> BuggySolver:
    return _arms(lambda arm, _: edit(arm) if isinstance(arm, BetaBernoulli) else arm)


def _actions(edit: Callable[[_Actions, int], _Actions]) -> BuggySolver:
    def rewrite(arm: Arm, budget: int) -> Arm:
        if not isinstance(arm, Mdp):
            return arm
        return replace(
            arm, nodes={u: edit(dict(actions), budget) for u, actions in arm.nodes.items()}
        )

    return _arms(rewrite)


def _transitions(edit: Callable[[Transition, int], Transition]) -> BuggySolver:
    return _actions(
        lambda actions, b: {a: tuple(edit(x, b) for x in out) for a, out in actions.items()}
    )


def _picking(answer: BuggySolver) -> BuggySolver:
    return lambda instance: answer(instance) if instance.picks_best else None


def _total(x: Transition) -> Fraction:
    return sum(x.rewards_by_step.values(), Fraction())


def _revealing(job: Job) -> Arm:
    if not job.cancel:
        return job
    first = [
        ("end", o.prob, 1, o.reward) if o.size == 1 else (str(k), o.prob)
        for k, o in enumerate(job.outcomes)
    ]
    rest = {
        str(k): [("end", 1, o.size - 1, o.reward)] for k, o in enumerate(job.outcomes) if o.size > 1
    }
    return Mdp.chain("start", {"start": first, **rest, "end": []}, copies=job.copies)


def _uncorrelated(job: Job) -> Job:
    mean = sum(o.prob * o.reward for o in job.outcomes)
    return replace(job, outcomes=tuple(replace(o, reward=Fraction(mean)) for o in job.outcomes))


def _last_of_each_size(job: Job) -> Job:
    last = {o.size: o.reward for o in job.outcomes}
    return replace(job, outcomes=tuple(replace(o, reward=last[o.size]) for o in job.outcomes))


def _first_of_near_ties(instance: Instance) -> Fraction | None:
    """Rewards that are equal as floats are all taken to be the least of them."""
    rewards = [o.reward for arm in instance.arms if isinstance(arm, Job) for o in arm.outcomes]
    least = {float(reward): reward for reward in sorted(rewards, reverse=True)}

    def blurred(job: Job) -> Job:
        return replace(
            job, outcomes=tuple(replace(o, reward=least[float(o.reward)]) for o in job.outcomes)
        )

    return _jobs(blurred)(instance)


def _without_bridges(instance: Instance) -> Fraction | None:
    layered = reduce(instance)
    return value_table(replace(layered, bridges=frozenset())).optimum if layered.bridges else None


def _root_waits(instance: Instance) -> Fraction | None:
    if (
        instance.preemption
        or instance.picks_best
        or not any(isinstance(a, Mdp) for a in instance.arms)
    ):
        return None
    layered = reduce(instance)
    back = {u: layered.roots[u.arm] for u in layered.moves if u[2:] == layered.roots[u.arm][2:]}
    moves = {
        u: {
            a: move._replace(to={back.get(v, v): p for v, p in move.to.items()})
            for a, move in actions.items()
        }
        for u, actions in layered.moves.items()
    }
    return value_table(replace(layered, moves=moves)).optimum


_ANY = Scope()
MISREADINGS = {
    "ignores-preemption": Misreading(
        "never resumes an arm, though preemption is allowed",
        "pausing",
        Scope(preemption=True),
        _rewritten(lambda i: replace(i, preemption=False)),
    ),
    "assumes-preemption": Misreading(
        "resumes an arm, though preemption is not allowed",
        "pausing",
        Scope(preemption=False),
        _rewritten(lambda i: replace(i, preemption=True)),
    ),
    "ignores-cancel": Misreading(
        "runs a cancellable job to its end",
        "cancelling",
        _ANY,
        _jobs(lambda j: replace(j, cancel=False)),
    ),
    "assumes-cancel": Misreading(
        "cancels a job that cannot be cancelled",
        "jobs",
        Scope(cancel=False),
        _jobs(lambda job: replace(job, cancel=True)),
    ),
    "reveals-size": Misreading(
        "learns a cancellable job's size after its first step",
        "jobs",
        Scope(cancel=True),
        _jobs(_revealing),
    ),
    "uncorrelated-rewards": Misreading(
        "pays a job's mean reward whatever its size", "jobs", _ANY, _jobs(_uncorrelated)
    ),
    "shared-size": Misreading(
        "lets one outcome overwrite another of the same size",
        "jobs",
        _ANY,
        _jobs(_last_of_each_size),
    ),
    "interrupts-bridges": Misreading(
        "leaves an arm in the middle of a transition", "processes", _ANY, _without_bridges
    ),
    "overlong-paid-early": Misreading(
        "cuts a transition to the budget, and brings its later rewards forward",
        "processes",
        _ANY,
        _transitions(lambda x, b: Transition(x.to, x.prob, b, _total(x)) if x.time > b else x),
    ),
    "overlong-dropped": Misreading(
        "pays nothing for a transition that is longer than the budget",
        "processes",
        _ANY,
        _transitions(lambda x, b: Transition(x.to, x.prob, x.time) if x.time > b else x),
    ),
    "paid-at-start": Misreading(
        "pays a transition's rewards on its first step",
        "processes",
        _ANY,
        _transitions(
            lambda x, _: Transition(x.to, x.prob, x.time, [_total(x)] + [0] * (x.time - 1))
        ),
    ),
    "paid-at-end": Misreading(
        "pays a list of rewards on the transition's last step",
        "processes",
        _ANY,
        _transitions(lambda x, _: Transition(x.to, x.prob, x.time, _total(x))),
    ),
    "first-action-only": Misreading(
        "considers only a node's first action",
        "processes",
        _ANY,
        _actions(lambda actions, _: dict(list(actions.items())[:1])),
    ),
    "root-waits-again": Misreading(
        "without preemption, takes an arm that is back on its root as untouched",
        "revisiting",
        Scope(preemption=False),
        _root_waits,
    ),
    "ignores-copies": Misreading(
        "takes one copy of each arm", "bandits", _ANY, _arms(lambda arm, _: replace(arm, copies=1))
    ),
    "swaps-prior": Misreading(
        "swaps alpha and beta",
        "bandits",
        _ANY,
        _betas(lambda b: replace(b, alpha=b.beta, beta=b.alpha)),
    ),
    "ignores-pull-time": Misreading(
        "takes every pull to cost one step", "pick-best", _ANY, _betas(lambda b: replace(b, time=1))
    ),
    "ignores-objective": Misreading(
        "adds up rewards under pick-best",
        "pick-best",
        _ANY,
        _rewritten(lambda i: replace(i, objective="total-reward")),
    ),
    "overrun-then-picks": Misreading(
        "under pick-best, still picks after a transition that is longer than the budget",
        "pick-best",
        Scope(("mdp",)),
        _picking(_transitions(lambda x, b: Transition(x.to, x.prob, min(x.time, max(b, 1))))),
    ),
    "picks-a-left-arm": Misreading(
        "without preemption, picks an arm that was left",
        "pick-best",
        Scope(preemption=False),
        _picking(_rewritten(lambda i: replace(i, preemption=True))),
    ),
    "one-step-more": Misreading(
        "plays one step past the budget",
        "mixed",
        _ANY,
        _rewritten(lambda i: replace(i, budget=i.budget + 1)),
    ),
    "near-tie": Misreading(
        "compares in floats, which cannot tell 1 from 1 + 10^-30",
        "near-tie",
        _ANY,
        _first_of_near_ties,
    ),
    "lp-gap": Misreading(
        "confuses the LP bound with the optimum",
        "gap",
        _ANY,
        lambda instance: bound(instance).value,
    ),
}
