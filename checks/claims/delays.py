"""§4.2 and §4.3: why a status of the priority policy is seldom late.

The argument of Case 1 is made with a number τ, the status's ``span``. In the paper it is the
priority t. Y_j counts the plays of arm j with a priority within the window, up to τ/2 of them.
"""

from collections.abc import Iterator
from fractions import Fraction
from math import prod

from checks.claims.priority import Analysis
from checks.claims.rule import Path, Paths, plays, successions
from checks.claims.tails import Law, mean, tail
from checks.comparison import ONE, ZERO, Comparison, at_least, at_most, equal, totals
from checks.model import Layered, Status


def span(instance: Layered, status: Status, analysis: Analysis) -> int | None:
    """τ; or ``None`` in Case 2, and past priority B, where nothing is claimed."""
    u, _, t = status
    if t > instance.budget:
        return None
    if analysis.by_slack:
        return 2 * (t - u.depth)
    return t if t >= 2 * u.depth else None


def late_needs_many_plays(
    instance: Layered, paths: Paths, analysis: Analysis
) -> Iterator[Comparison]:
    """(21): a late status comes after τ/2 plays of other arms, each at a depth below τ/2."""
    counts = set()
    for status, tau, step, others in _case_1(instance, paths, analysis):
        if step > status[2]:
            by_t = sum(when <= status[2] for when, _ in others)
            counts.add((status, tau, by_t, sum(2 * v.depth < tau for _, (v, _, _) in others)))
    for (u, a, t), tau, by_t, shallow in sorted(counts):
        yield at_least(
            "the steps up to t are taken", Fraction(u.depth + by_t), Fraction(t), u=u, a=a, t=t
        )
        yield at_least("(21) shallow plays", Fraction(shallow), Fraction(tau, 2), u=u, a=a, t=t)


def delayers_are_urgent(
    instance: Layered, paths: Paths, analysis: Analysis
) -> Iterator[Comparison]:
    """Those plays have priorities of at most τ, or with bridges under the paper's rule, 3τ/2."""
    latest = {
        (status, tau, max(shallow))
        for status, tau, _, others in _case_1(instance, paths, analysis)
        if (shallow := [t for _, (v, _, t) in others if 2 * v.depth < tau])
    }
    for (u, a, t), tau, priority in sorted(latest):
        yield at_most(
            "t′ is in the window", Fraction(priority), analysis.window * tau, u=u, a=a, t=t
        )


def arms_are_independent(
    instance: Layered, paths: Paths, analysis: Analysis
) -> Iterator[Comparison]:
    """The chance of the arms' lists of statuses, together, is the product of their own chances."""
    joint = totals((_lists(instance, path), chance) for path, chance in paths.items())
    own = totals(((j, listed), p) for lists, p in joint.items() for j, listed in enumerate(lists))
    for k, (lists, chance) in enumerate(joint.items()):
        product = prod((own[j, listed] for j, listed in enumerate(lists)), start=ONE)
        yield equal("the arms are independent", chance, product, lists=k)


def late_is_below_the_tail(
    instance: Layered, paths: Paths, analysis: Analysis
) -> Iterator[Comparison]:
    """Pr[late, if reached] ≤ Pr[ΣY_j ≥ τ/2], over the other arms."""
    laws = delay_laws(instance, paths, analysis)
    for (u, a, t), prompt in _on_time(paths).items():
        if tau := span(instance, (u, a, t), analysis):
            others = [law for j, law in enumerate(laws[tau]) if j != u.arm]
            yield at_most(
                "late is below the tail", 1 - prompt, tail(others, Fraction(tau, 2)), u=u, a=a, t=t
            )


def arms_are_seldom_touched(
    instance: Layered, paths: Paths, analysis: Analysis
) -> Iterator[Comparison]:
    """Pr[Y_j ≠ 0] ≤ 1/C, so E[Y_j] ≤ τ/(2C)."""
    for tau, laws in delay_laws(instance, paths, analysis).items():
        for j, law in enumerate(laws):
            yield at_most("Y is not zero", 1 - law[ZERO], Fraction(1, analysis.scale), j=j, t=tau)
            yield at_most("the mean of Y", mean(law), Fraction(tau, 2 * analysis.scale), j=j, t=tau)


def total_delay_is_small(
    instance: Layered, paths: Paths, analysis: Analysis
) -> Iterator[Comparison]:
    """E[ΣY_j] is at most the window's length over C: t/3 in §4.2, and t/4 in §4.3."""
    for tau, laws in delay_laws(instance, paths, analysis).items():
        total = sum(map(mean, laws), ZERO)
        yield at_most("the mean of ΣY", total, analysis.window * tau / analysis.scale, t=tau)


def priorities_are_not_crowded(
    instance: Layered, paths: Paths, analysis: Analysis
) -> Iterator[Comparison]:
    """Past B there is no (11), but each priority is still reached with a total of at most 1/C."""
    load = totals((t, chance) for path, chance in paths.items() for _, (_, _, t) in plays(path))
    for t, chance in sorted(load.items()):
        if t > instance.budget:
            yield at_most("the load past B", chance, load[t - 1], t=t)
            yield at_most("the load past B is thinned", chance, Fraction(1, analysis.scale), t=t)


def tail_is_small(instance: Layered, paths: Paths, analysis: Analysis) -> Iterator[Comparison]:
    """Lemma 4.2 or its like, on these very Y_j: they seldom add up to τ/2."""
    for tau, laws in delay_laws(instance, paths, analysis).items():
        yield at_most("the tail of ΣY", tail(laws, Fraction(tau, 2)), 1 - analysis.on_time, t=tau)


def markov_suffices(instance: Layered, paths: Paths, analysis: Analysis) -> Iterator[Comparison]:
    """Pr[ΣY_j ≥ t/2] ≤ E[ΣY_j]/(t/2), which is at most the chance that is allowed for lateness."""
    for tau, laws in delay_laws(instance, paths, analysis).items():
        markov = sum(map(mean, laws), ZERO) / Fraction(tau, 2)
        yield at_most("Markov's inequality", tail(laws, Fraction(tau, 2)), markov, t=tau)
        yield at_most("Markov's bound", markov, 1 - analysis.on_time, t=tau)


def deep_statuses_inherit(
    instance: Layered, paths: Paths, analysis: Analysis
) -> Iterator[Comparison]:
    """Case 2: a status with t < 2·depth is on time as often as its least punctual parent."""
    prompt, worst = _on_time(paths), dict[Status, Fraction]()
    for path in paths:
        for (_, parent), (_, status) in successions(path):
            if status[2] <= instance.budget and span(instance, status, analysis) is None:
                worst[status] = min(worst.get(status, ONE), prompt[parent])
    for (u, a, t), chance in worst.items():
        yield at_least("as punctual as a parent", prompt[u, a, t], chance, u=u, a=a, t=t)


def delay_laws(instance: Layered, paths: Paths, analysis: Analysis) -> dict[int, list[Law]]:
    """For each τ that a status has, the law of each arm's Y."""
    joint = totals((_lists(instance, path), chance) for path, chance in paths.items())
    own = [totals((lists[j], p) for lists, p in joint.items()) for j in range(len(instance.roots))]
    spans = {span(instance, status, analysis) for law in own for listed in law for status in listed}

    def capped(listed: tuple[Status, ...], tau: int) -> Fraction:
        return min(
            Fraction(sum(t <= analysis.window * tau for _, _, t in listed)), Fraction(tau, 2)
        )

    return {
        tau: [totals((capped(listed, tau), p) for listed, p in law.items()) for law in own]
        for tau in sorted(filter(None, spans))
    }


def _case_1(
    instance: Layered, paths: Paths, analysis: Analysis
) -> Iterator[tuple[Status, int, int, list[tuple[int, Status]]]]:
    """On each path, each status of Case 1 with its τ, its step, and other arms' earlier plays."""
    for path in paths:
        made = plays(path)
        for k, (step, status) in enumerate(made):
            if tau := span(instance, status, analysis):
                yield status, tau, step, [p for p in made[:k] if p[1][0].arm != status[0].arm]


def _lists(instance: Layered, path: Path) -> tuple[tuple[Status, ...], ...]:
    return tuple(tuple(s for s in path if s and s[0].arm == root.arm) for root in instance.roots)


def _on_time(paths: Paths) -> dict[Status, Fraction]:
    """The chance that a status is played by its priority, given that it is reached."""
    made = [
        (step, status, chance) for path, chance in paths.items() for step, status in plays(path)
    ]
    prompt = totals((status, chance) for step, status, chance in made if step <= status[2])
    return {s: prompt[s] / p for s, p in totals((s, chance) for _, s, chance in made).items()}
