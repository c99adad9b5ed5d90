"""How each claim is put to the test: a list of named cases, each of which yields comparisons."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import partial
from typing import TypeAlias

from checks import Comparison, ExpPoint, Layered, PolyPoint
from checks.claims import examples, flows, half, priority, projection, sampling, tails
from checks.claims.priority import MULTI_PERIOD, UNIT_TIMES, Analysis
from checks.claims.sampling import Sample
from checks.comparison import ONE, ZERO, equal, totals
from checks.lps import exp_lp
from checks.model import Status
from refimpl.audits.subject import OPTIMAL_POINT, Subject
from refimpl.limits import allow_states
from refimpl.lp.bound import bound
from refimpl.model import paper
from refimpl.optima.bellman import value_table
from refimpl.optima.best import optimum
from refimpl.optima.plain import plain_optimum
from refimpl.policies import PriorityPolicy, decompose, evaluate
from refimpl.policies.priority import TIES, Ties

Comparisons: TypeAlias = Iterable[Comparison]
Cases: TypeAlias = Iterable[tuple[str, Callable[[], Comparisons]]]
OnPoint: TypeAlias = Callable[[Subject, str], Comparisons]


class NotApplicableError(Exception):
    """A case turned out to have nothing to say, for the reason given."""


def at_each_point(check: OnPoint) -> Callable[[Subject], Cases]:
    """One case for each of the subject's points."""
    return lambda s: [(point, partial(check, s, point)) for point in s.points]


def reductions(s: Subject) -> Cases:
    """The plain recursion against the layered instance's value table."""

    def compare() -> Comparisons:
        reduced = value_table(s.layered).optimum
        return examples.reductions_keep_the_optimum(plain_optimum(s.instance), reduced)

    return [("as written", compare)]


def projections(s: Subject) -> Cases:
    """The marginals of each policy."""

    def project(policy: str) -> Comparisons:
        return projection.marginals_are_feasible(s.layered, s.law(policy))

    return [(policy, partial(project, policy)) for policy in s.policies]


half_playable = at_each_point(
    lambda s, p: half.half_is_playable(s.layered, s.point(p), s.explicit(p))
)
halved_marginals = at_each_point(lambda s, p: half.marginals_are_halved(s.point(p), s.explicit(p)))
active_arm = at_each_point(lambda s, p: half.active_arm_fits(s.layered, s.explicit(p)))
room = at_each_point(lambda s, p: half.enough_room(s.layered, s.point(p), s.explicit(p)))
same_solution = at_each_point(
    lambda s, p: half.policy_is_the_solution(s.followed(p), s.explicit(p))
)
decomposition = at_each_point(
    lambda s, p: flows.flows_decompose(s.layered, s.point(p), decompose(s.layered, s.point(p)))
)


def sampled(
    check: Callable[[Layered, PolyPoint, Sample, ExpPoint], Comparisons],
) -> Callable[[Subject], Cases]:
    """A claim of §3.4. If the sampling failed, the check covers the times before that."""

    def run(s: Subject, point: str) -> Comparisons:
        sample, followed = s.sampled(point)
        yield from check(s.layered, s.point(point), sample, followed)
        if (t := sampling.first_failure(s.layered, sample, followed)) <= s.layered.budget:
            raise NotApplicableError(f"the sampling failed at time {t}; nothing later is claimed")

    return at_each_point(run)


def reached(s: Subject) -> Cases:
    """(20), with the C that the paper takes for this instance."""
    analysis = MULTI_PERIOD if s.layered.bridges else UNIT_TIMES

    def run(point: str) -> Comparisons:
        timing = s.timing(point, analysis, "first")
        return priority.statuses_are_reached(s.point(point), timing, analysis)

    return [(point, partial(run, point)) for point in s.points]


def on_time(analysis: Analysis, s: Subject) -> Cases:
    """Every point under every tie-breaking rule."""

    def run(point: str, ties: Ties) -> Comparisons:
        return priority.statuses_are_on_time(s.timing(point, analysis, ties), analysis)

    return [(f"{p}, ties {ties}", partial(run, p, ties)) for p in s.points for ties in TIES]


def share(analysis: Analysis, s: Subject) -> Cases:
    """The policy's exact reward against its share of the point's value."""

    def run(point: str) -> Comparisons:
        law = evaluate(s.priority(point, analysis)).point
        return priority.share_is_earned(
            s.layered, s.point(point), exp_lp.objective(s.layered, law), analysis
        )

    return [(point, partial(run, point)) for point in s.points]


def delays(s: Subject) -> Cases:
    """Lemma 4.2 on the very Y_j of §4.2, for each time."""

    def run() -> Comparisons:
        policy = s.priority(OPTIMAL_POINT, UNIT_TIMES)
        for t in s.layered.times:
            laws = [capped_plays(policy, arm, t) for arm in range(len(s.layered.roots))]
            yield from tails.tail_is_five_ninths(laws, Fraction(t))

    return [("the arms' plays", run)]


def capped_plays(policy: PriorityPolicy, arm: int, t: int) -> tails.Law:
    """The law of Y: how many statuses of priority at most t the arm is played from, up to t/2."""
    level: dict[Status, Fraction] = {k: p for k, p in policy.initial[arm].items() if k[2] <= t}
    at_least, work = [ONE], 0
    while level:
        at_least.append(sum(level.values(), ZERO))
        allow_states(work := work + t * len(level), "the law of an arm's plays")
        level = totals(
            (following, chance * p * q)
            for status, chance in level.items()
            for v, p in policy.layered.moves[status[0]][status[1]].to.items()
            for following, q in policy.next_statuses(status, v).items()
            if following[2] <= t
        )
    exactly = (p - q for p, q in itertools.pairwise([*at_least, ZERO]))
    return totals((min(Fraction(count), Fraction(t, 2)), p) for count, p in enumerate(exactly))


def gamble(mean: Fraction, prize: Fraction) -> tails.Law:
    """The variable that is ``prize`` or 0, with the given mean."""
    return {prize: mean / prize, ZERO: 1 - mean / prize}


def gambles(total: int, level: int) -> Iterator[list[tails.Law]]:
    """A grid of three variables with means of at most 1 each, which gamble for various prizes."""
    means = [Fraction(k, 3) for k in (3, 2, 1)]
    for three in itertools.combinations_with_replacement(means, 3):
        for prizes in (
            itertools.product(range(1, level + 1), repeat=3) if sum(three) <= total else ()
        ):
            yield [gamble(mean, Fraction(prize)) for mean, prize in zip(three, prizes, strict=True)]


def five_ninths() -> Cases:
    """Lemma 4.2 at t = 6: its extremal pair, and a grid."""
    pair = [gamble(ONE, Fraction(3))] * 2
    attained = equal("the bound is attained", tails.tail(pair, Fraction(3)), Fraction(5, 9))
    yield "the extremal pair", lambda: [*tails.tail_is_five_ninths(pair, Fraction(6)), attained]
    yield (
        "a grid",
        lambda: (c for laws in gambles(2, 3) for c in tails.tail_is_five_ninths(laws, Fraction(6))),
    )


def samuels() -> Cases:
    """Samuels' bound for three variables, on a grid that holds extremal cases."""
    yield (
        "a grid",
        lambda: (c for laws in gambles(3, 4) for c in tails.samuels_bound(laws, Fraction(4))),
    )


def products() -> Cases:
    """Lemma 8.2 on all triples of sixths."""
    triples = itertools.combinations_with_replacement([Fraction(k, 6) for k in range(1, 7)], 3)
    yield (
        "a grid",
        lambda: (c for p in triples for c in tails.product_bound(p, sum(p, ZERO), max(p))),
    )


def tight_family() -> Cases:
    """§3.1 in all four variants."""

    def run(n: int, cancel: bool, preemption: bool) -> Comparisons:
        lp = bound(instance := paper.tight_family(n, cancel=cancel, preemption=preemption))
        point, best = paper.tight_point(n, lp.layered), optimum(instance).value
        return examples.gap_is_nearly_two(n, lp.layered, point, best, lp.value)

    for n, cancel, preemption in itertools.product((2, 3, 5, 10), (False, True), (False, True)):
        yield f"{n=}, {cancel=}, {preemption=}", partial(run, n, cancel, preemption)


def appendix_a() -> Cases:
    """The two optima."""
    optima = (optimum(paper.appendix_a(preemption=allowed)).value for allowed in (True, False))
    yield "the three jobs", lambda: examples.preemption_helps(*optima)
