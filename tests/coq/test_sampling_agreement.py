"""The Sampling Algorithm has the same law and the same constants in Coq as in Python."""

import random
from collections import Counter
from fractions import Fraction
from functools import cache, partial
from itertools import islice, product
from math import ceil, floor, prod

import pytest

from checks.claims.sampling import Sample
from checks.comparison import ONE, totals
from refimpl import Instance, Job, bound, paper, reduce
from refimpl.model.points import arbitrary_point
from refimpl.model.timetables import timetable_point
from refimpl.paper import sampling_algorithm as sampling
from refimpl.paper.exact_evaluation import Walk, evaluate, every_way
from refimpl.paper.half_policy import GAVE_UP, StartPolicy, free_mass
from refimpl.policies import sampled_policy, sampling_policy
from refimpl.testing import Scope, generate
from tests.coq.priority import asked
from tests.coq.questions import Question, both
from tests.coq.running import agree, answers, kinds_that_differ
from tests.coq.terms import Numbering, entries, exact, rational, rows

pytestmark = pytest.mark.slow

IMPORTS = "Harness SamplingAlgorithm"
EPSILON = Fraction(1, 10)

# A law over rows of one length, with the chances of equal rows added up.
MERGED = """fun l : law (list Z) =>
  let equal k k' := forallb (fun two => Z.eqb (fst two) (snd two)) (combine k k') in
  let add keys k := if existsb (equal k) keys then keys else k :: keys in
  map (fun k => k ++ exact (Σ e ∈ l, (if equal (fst e) k then snd e else 0)))
      (fold_left add (outcomes l) [])"""
TABLE = """fun estimate : nat -> nat -> Q =>
  flat_map (fun t => flat_map (fun i => exact (estimate i t)) (@arms I)) (@times I)"""


def points(seed, budgets, most_nodes):
    """Small instances with two arms or more; by turns, an optimal point and an arbitrary one."""
    dice = random.Random(seed).randint
    for k, instance in enumerate(generate(seed, Scope(preemption=False))):
        if instance.budget in budgets:
            layered = reduce(instance)
            if len(layered.roots) > 1 and len(layered.moves) <= most_nodes:
                lp = arbitrary_point(layered, dice) if k % 2 else bound(instance).point
                yield instance, layered, lp


def crowded():
    """If the first job was free at time 2 in one run of three, step 1a is then inadmissible."""
    layered = reduce(Instance(3, False, [Job([(1, 1, 1)]), Job([(1, 1, 2)])]))
    timetable = [(0, Fraction(1, 6), [1]), (0, Fraction(5, 6), [2]), (1, 1, [3])]
    return "two unit jobs", layered, timetable_point(layered, timetable)


def table(layered, free):
    return tuple(n for t in layered.times for root in layered.roots for n in exact(free[root, t]))


def on_estimates(layered, lp, free):
    return sampling.SamplingAlgorithm(layered, lp, Sample(EPSILON, 0, 0, {}, free))


def law_of_estimates(layered, lp, mu, runs):
    """Python's algorithm, for every way in which its runs can fall."""

    def algorithm(draw):
        free = {(root, 1): ONE for root in layered.roots}
        walk = Walk(on_estimates(layered, lp, free))

        def counts_at(_):
            walk.step()
            return dict(zip(layered.roots, draw(law_of_counts(walk, runs)), strict=True))

        for index, _, estimate in sampling.estimates(layered, lp, floor(mu), runs, counts_at):
            free[index] = estimate
        return table(layered, free)

    return rows(totals(every_way(algorithm)))


def law_of_counts(walk, runs):
    def counts(states):
        seen = sampling.free_mass(walk.policy.layered.roots, Counter(states).items(), 0)
        return tuple(seen.values())

    falls = product(walk.law, repeat=runs)
    return totals((counts(states), prod(map(walk.law.get, states))) for states in falls)


def law_case(name, layered, lp, mu, runs):
    term = f"merged (image table (@sampling_algorithm I L ε {rational(mu)} {runs}))"
    answer = partial(law_of_estimates, layered, lp, mu, runs)
    question = Question("estimates", f"μ = {mu}, M = {runs}", term, answer)
    return asked(name, layered, lp, [question], ε=rational(EPSILON), merged=MERGED, table=TABLE)


@cache
def law_cases():
    """Coq lists every way in which the runs can fall, so they are few."""
    tight = bound(paper.tight_family(2))
    longer = zip(points(0, [3], 7), [0, 1] * 2, strict=False)
    shorter = zip(points(1, [2], 9), [0, 1, Fraction(3, 2)] * 3, strict=False)
    return [
        law_case(*crowded(), 0, 3),
        law_case("§3.1", tight.layered, tight.point, 1, 2),
        *(law_case(*case, mu, 2) for case, mu in longer),
        *(law_case(*case, mu, 3) for case, mu in shorter),
    ]


@pytest.fixture(scope="module")
def laws(definitions):
    return answers(definitions, law_cases(), imports=IMPORTS)


def test_the_law_of_the_estimates_agrees(laws):
    agree(law_cases(), laws)


def counts_at_the_threshold(layered, lp, mu, runs, counts_at, right=sampling.estimates):
    return right(layered, lp, mu and mu - 1, runs, counts_at)


def counts_those_who_gave_up(roots, states, zero):
    revived = (((joint, None if now == GAVE_UP else now), n) for (joint, now), n in states)
    return free_mass(roots, revived, zero)


def counts_while_an_arm_is_current(roots, states, zero):
    return free_mass(roots, (((joint, None), n) for (joint, _), n in states), zero)


WRONG_SAMPLERS = {
    "a count of μ is trusted": ("estimates", counts_at_the_threshold),
    "the fall-back is not halved": ("all_starts", lambda *a, f=sampling.all_starts: 2 * f(*a)),
    "a run that gave up is free": ("free_mass", counts_those_who_gave_up),
    "every root is free": ("free_mass", counts_while_an_arm_is_current),
    "no damping": ("SamplingAlgorithm", lambda i, lp, sample: StartPolicy(i, lp, sample.estimates)),
}


@pytest.mark.parametrize("wrong", WRONG_SAMPLERS)
def test_each_wrong_sampler_is_noticed(wrong, laws, monkeypatch):
    monkeypatch.setattr(sampling, *WRONG_SAMPLERS[wrong])
    assert kinds_that_differ(law_cases()[:2], laws[:2]) == {"estimates"}


def fits(law, draws=500, **options):
    """Whether seeded runs of the product's sampler give each table about as often as Coq says.

    By Bernstein's inequality, a right sampler fails at one table with a chance below 2·e^−10.
    """
    _, layered, lp = crowded()
    policy = partial(sampling_policy, layered, lp, epsilon=EPSILON, samples=3, **options)
    seen = Counter(table(layered, policy(seed=seed).sample.estimates) for seed in range(draws))
    chances = {tuple(row[:-2]): Fraction(*row[-2:]) for row in law}
    misses = ((abs(seen[key] - draws * p), draws * p * (1 - p)) for key, p in chances.items())
    return set(seen) <= set(chances) and all(d * d <= 20 * (var + d / 3) for d, var in misses)


def test_both_random_samplers_follow_that_law_and_reused_runs_do_not(laws, monkeypatch):
    (law,) = laws[0]
    assert fits(law)
    assert not fits(law, fresh=False)
    monkeypatch.setattr(sampled_policy, "_separate_runs", sampling.split_runs)
    assert fits(law)


def bad_estimates_case(name, layered, lp, rng):
    """Estimates so low that runs give up. Also tells whether any does."""
    free = {key: Fraction(1, rng.randint(1, 8)) for key in product(layered.roots, layered.times)}
    policy, shown = on_estimates(layered, lp, free), []
    walk = Walk(policy)
    for t in layered.times:
        for state, chance in walk.law.items():
            shown.append(((t, *free_mass(layered.roots, [(state, 1)], 0).values()), chance))
        walk.step()
    given = "I L ε (fun i t => estimates t [i])"
    one_run = f"image (fun A => Z.of_nat t :: flags (map A (@arms I))) (@one_run {given} t)"
    point = both(Numbering(layered).exp(evaluate(policy).point))
    questions = [
        Question("policy", "", f"exp_entries I (@policy_on {given})", point.copy),
        Question(
            "one run",
            "",
            f"flat_map (fun t => merged ({one_run})) (@times I)",
            lambda: rows(totals(shown)),
        ),
    ]
    estimates = entries({(t, root.arm): f for (root, t), f in free.items()})
    more = {"ε": rational(EPSILON), "estimates": f"sparse {estimates}", "merged": MERGED}
    return asked(name, layered, lp, questions, **more), any(now == GAVE_UP for _, now in walk.law)


def test_policy_gives_up_alike_on_bad_estimates(definitions):
    rng, small = random.Random(0), islice(points(2, [3, 4, 5], 12), 20)
    cases, gave_up = zip(*(bad_estimates_case(*case, rng) for case in small), strict=True)
    agree(cases, answers(definitions, cases, imports=IMPORTS))
    assert sum(gave_up) >= 10
    assert any(case.layered.bridges for case, quits in zip(cases, gave_up, strict=True) if quits)


def constants_case(name, layered, lp):
    """Python's μ and M, at the usual δ and at others, meet the hypotheses of the theorems."""

    def question(epsilon, delta):
        usual = epsilon / (layered.budget * len(layered.roots))
        mu, runs = sampling.paper_counts(layered, epsilon, delta or usual)
        term = f"""let ε := {rational(epsilon)} in let μ := {rational(mu)} in
          let δ := {rational(delta) if delta else "@usual_δ I ε"} in
          [exact δ; flags [least_μ ε δ ≤? μ]; [Qceiling (@least_M I ε μ)]]"""
        return Question("constants", "", term, lambda: [exact(delta or usual), [1], [runs]])

    # The bound on μ is tightest where 1/δ is just above a large power of 2.
    deltas = [None, Fraction(99, 100), Fraction(1, 2**200 + 1)]
    epsilons = [Fraction(1, 1000), Fraction(1, 20), Fraction(9, 10)]
    return asked(name, layered, lp, [question(*pair) for pair in product(epsilons, deltas)])


def test_pythons_constants_are_enough_for_the_theorems(definitions, monkeypatch):
    lps = [bound(paper.appendix_a(preemption=False)), bound(paper.tight_family(30))]
    real = [("the paper's", lp.layered, lp.point) for lp in lps]
    right = [constants_case(*case) for case in real]
    with monkeypatch.context() as patch:
        patch.setattr(sampling, "threshold", lambda *a, f=sampling.threshold: f(*a) * 19 / 20)
        low = constants_case(*real[0])
    with monkeypatch.context() as patch:
        patch.setattr(sampling, "ceil", floor)
        few = constants_case(*real[0])
    *fine, too_low, too_few = answers(definitions, [*right, low, few], imports=IMPORTS)
    agree(right, fine)
    assert kinds_that_differ([low], [too_low]) == {"constants"}
    assert kinds_that_differ([few], [too_few]) == {"constants"}


def test_the_policy_uses_those_constants():
    _, layered, lp = crowded()
    sample = sampling_policy(layered, lp, epsilon=EPSILON).sample
    mu = sampling.threshold(EPSILON, EPSILON / (3 * 2))
    assert (sample.threshold, sample.runs) == (floor(mu), ceil(8 * 4 * 3 * mu / EPSILON))
