"""The points of docs/errata.md. Each refutes the printed form, and confirms the corrected one."""

from dataclasses import replace
from fractions import Fraction
from math import ceil, comb, floor, log, prod

import mpmath
import pytest
from hypothesis import given

from checks import Node
from checks.claims import flows, sampling, tails
from checks.claims.delays import late_needs_many_plays
from checks.claims.half import readiness
from checks.claims.priority import UNIT_TIMES
from checks.claims.projection import marginals
from checks.comparison import totals
from checks.lps import exp_lp, poly_lp
from proofs_as_tests.support import PREEMPTIVE, holds, rejected, sampled, scaled, tight
from refimpl import BetaBernoulli, InputError, Instance, Job, Mdp, bound, optimum, paper, reduce
from refimpl.audits.solver import lp_optimum
from refimpl.model.timetables import certain_jobs, timetable_point
from refimpl.paper.decomposition_algorithm import matched_flows
from refimpl.paper.dynamic_program import value_table
from refimpl.paper.priority_policy import timing
from refimpl.paper.priority_runs import every_path
from refimpl.paper.sampling_algorithm import threshold
from refimpl.policies import PriorityPolicy, decompose, evaluate, explicit_solution, half_policy
from refimpl.testing import lp_cases

HALF = Fraction(1, 2)


def point_of(layered, *plays):
    """A feasible point from (arm, depth, time, x), on arms that are jobs."""
    x = {(Node(i, d, f"ran {d}"), "run", t): Fraction(chance) for i, d, t, chance in plays}
    lp = poly_lp.completed(layered, x)
    holds(poly_lp.feasible(layered, lp))
    return lp


def test_1_the_half_construction_is_for_the_variant_without_preemption():
    pausing = lp_optimum(paper.appendix_a(preemption=True))
    as_irrevocable = replace(pausing.layered, preemption=False)
    with pytest.raises(InputError, match="needs a feasible point"):
        explicit_solution(as_irrevocable, pausing.point)
    plain = lp_optimum(paper.appendix_a(preemption=False))
    assert evaluate(half_policy(plain.layered, plain.point)).value == plain.value / 2


def test_2_the_marginal_of_y_on_a_root_is_not_half_of_s():
    layered, lp = tight()
    seen = marginals(explicit_solution(layered, lp))
    for root in layered.roots:
        for t in layered.times:
            s = lp.s.get((root, t), Fraction())
            assert seen.s[root, t] == (1 + s) / 2 != s / 2


def test_2_the_reward_is_half_of_the_point_and_not_of_the_optimum():
    layered, best = tight()
    built = explicit_solution(layered, scaled(layered, best, HALF))
    assert exp_lp.objective(layered, built) == lp_optimum(paper.tight_family(3)).value / 4


@pytest.mark.parametrize("preemption", [False, True])
def test_3_the_small_region_is_larger_than_the_projection(preemption):
    layered, lp = tight(preemption=preemption)
    holds(poly_lp.feasible(layered, lp))
    assert poly_lp.objective(layered, lp.x) > value_table(layered).optimum


def test_4_an_arm_that_waits_is_there_with_no_inflow():
    layered = reduce(Instance(3, True, [Job([(2, 1, 1)], cancel=True)]))
    lp, u = point_of(layered, (0, 0, 1, 1), (0, 1, 3, 1)), Node(0, 1, "ran 1")
    assert lp.s[u, 3] == 1 > totals(poly_lp.arrivals(layered, lp.x))[u, 3]


@given(lp_cases(PREEMPTIVE))
def test_4_the_cumulative_inequality_holds(case):
    layered, lp = case
    inflow = totals(poly_lp.arrivals(layered, lp.x))
    for u, t in lp.plays:
        so_far = range(2, t + 1) if u.depth else ()
        assert sum(lp.played(u, k) for k in so_far) <= sum(inflow[u, k] for k in so_far)


def test_5_the_first_start_is_damped_too():
    layered, lp, sample, followed = sampled(*tight(), epsilon="1/10")
    root = layered.roots[0]
    assert marginals(followed).played(root, 1) == Fraction(81, 100) * lp.played(root, 1) / 2
    holds(sampling.started_is_bracketed(layered, lp, sample, followed))


def test_5_the_chernoff_exponent_is_three_quarters_of_the_printed_one():
    """Take a count whose mean is just above 2μ. Logarithms are taken to 50 digits."""
    epsilon, p, excess = HALF, mpmath.mpf(1) / 1000, []
    with mpmath.workdps(50):
        for digits in (100, 200, 400):
            mu = threshold(epsilon, Fraction(1, 10**digits))
            k, runs, log_delta = floor(mu), ceil(2000 * mu), -digits * mpmath.log(10)
            log_term = mpmath.log(mpmath.binomial(runs, k) * p**k * (1 - p) ** (runs - k))
            excess.append(log_term - 4 * log_delta)  # Pr[C = k] over δ^(1/ε²)
            assert log_term + mpmath.log(k + 1) < 3 * log_delta  # Pr[C ≤ k] under δ^(3/(4ε²))
    assert 50 < excess[0] < excess[1] - 50 < excess[2] - 100


@pytest.mark.parametrize(("epsilon", "is_o_of_delta"), [("0.866", True), ("0.99", False)])
def test_5_that_bound_is_o_of_delta_only_up_to_half_the_root_of_three(epsilon, is_o_of_delta):
    """The bound is e^(−μ/4). Its logarithm, less that of δ, as δ falls."""
    excess = [
        float(-threshold(Fraction(epsilon), Fraction(1, 10**digits)) / 4) + digits * log(10)
        for digits in (100, 200)
    ]
    assert (4 * Fraction(epsilon) ** 2 <= 3) == is_o_of_delta
    assert excess[1] < excess[0] < 0 if is_o_of_delta else excess[1] > excess[0] + 50


def test_6_the_parent_must_be_on_its_own_time():
    layered = reduce(Instance(3, True, [Job([(1, 1, 1)]), Job([(3, 1, 1)], cancel=True)]))
    lp = point_of(layered, (0, 0, 1, HALF), *((1, d, d + 1, HALF) for d in range(3)))
    played = timing(PriorityPolicy(layered, lp))

    def by(depth, t):
        steps = {step: p for ((u, _, _), step), p in played.items() if u[:2] == (1, depth)}
        return sum(p for step, p in steps.items() if step <= t) / sum(steps.values())

    assert by(1, 3) == 1 > by(2, 3) == by(1, 2) == Fraction(5, 6)


def test_7_a_chain_has_the_same_optimum_and_no_bridge_but_a_weaker_lp():
    instance = Instance(1, True, [BetaBernoulli(copies=2)], "pick-best")
    action, chain = (lp_optimum(instance, pick=pick) for pick in ("action", "chain"))
    assert [value_table(lp.layered).optimum for lp in (action, chain)] == [Fraction(7, 12)] * 2
    assert (action.value, chain.value) == (Fraction(7, 12), Fraction(3, 4))
    assert PriorityPolicy(action.layered, action.point).guarantee == Fraction(1, 12)
    assert PriorityPolicy(chain.layered, chain.point).guarantee == Fraction(4, 27)


@pytest.mark.parametrize(("paying", "best"), [(2, Fraction(9, 5)), (5, 1)])
def test_8_the_reward_belongs_on_the_last_node(paying, best):
    """With N = 5. The paper's S_n would be S_2, as there are n = 2 arms."""
    chain = {f"S{k}": [(f"S{k + 1}", 1, 1, int(k == paying))] for k in range(1, 6)}
    long = Mdp.chain("S0", {"S0": [("S1", "4/5"), ("S6", "1/5")], **chain, "S6": []})
    assert optimum(Instance(6, False, [long, Job([(1, 1, 1)])])).value == best


def test_9_a_count_above_mu_can_be_certain_to_mislead():
    """If Free is μ/(2M), every count above μ is more than twice the truth."""
    layered, _, sample, followed = sampled(*tight())
    free = readiness(followed)[layered.roots[1], 4]
    rare = replace(sample, threshold=ceil(2 * free * 100), runs=100)
    counts = [{(layered.roots[1], 4): c} for c in range(rare.threshold + 1, 101)]
    assert {sampling.first_failure(layered, replace(rare, counts=c), followed) for c in counts} == {
        4
    }


def high_and_wrong(epsilon, delta, runs, p):
    """The exact chance that a count is both above μ, and off by more than ε."""
    mu, (top, bottom) = threshold(epsilon, delta), p.as_integer_ratio()
    counts = [c for c in range(floor(mu) + 1, runs + 1) if abs(c - runs * p) > epsilon * runs * p]
    ways = sum(comb(runs, c) * top**c * (bottom - top) ** (runs - c) for c in counts)
    return Fraction(ways, bottom**runs)


@pytest.mark.parametrize("delta", [Fraction(1, 10), Fraction(1, 1000)])
def test_9_a_count_is_seldom_both_above_mu_and_wrong(delta):
    """For ε = 3/10 and any Free, the worst of which is near μ/((1+ε)M)."""
    epsilon, runs = Fraction(3, 10), 600
    worst = Fraction(floor(threshold(epsilon, delta) / (1 + epsilon)), runs)
    frees = [worst + Fraction(k, runs) for k in range(-2, 3)] + [
        Fraction(k, 10) for k in range(1, 10)
    ]
    assert 0 < max(high_and_wrong(epsilon, delta, runs, free) for free in frees) <= delta


def test_9_for_a_larger_epsilon_even_that_chance_outgrows_delta():
    """At ε = 1/2, one count just above μ is already likelier than δ, by more and more."""
    excess = []
    with mpmath.workdps(50):
        for digits in (100, 200):
            count = floor(threshold(HALF, Fraction(1, 10**digits))) + 1
            runs, p = (2 * count // 3 - 1) * 1000, mpmath.mpf(1) / 1000
            chance = mpmath.binomial(runs, count) * p**count * (1 - p) ** (runs - count)
            excess.append(mpmath.log10(chance) + digits)
    assert 10 < excess[0] < excess[1] - 10


def test_10_beta_is_not_the_maximum_over_too_few_chances():
    assert 1 - prod([1 - HALF]) < tails.beta(Fraction(1), HALF) == 1 - prod([1 - HALF] * 2)


def test_10_beta_needs_a_cap_of_at_most_one():
    assert "at most beta" in rejected(tails.product_bound([Fraction(2)], Fraction(4), Fraction(2)))


def test_11_an_ancestor_can_be_played_after_t_and_the_sum_can_pass_t():
    layered = reduce(certain_jobs(2, [1, 1, 2]))
    third = Fraction(1, 3)
    lp = timetable_point(layered, [(0, third, [1]), (1, third, [1]), (2, third, [1, 2])])
    paths = every_path(PriorityPolicy(layered, lp))
    ((path, chance),) = [(path, p) for path, p in paths.items() if len(path) == 4]
    assert (path[2], chance) == ((layered.roots[2], "run", 1), Fraction(1, 729))
    sums = [c for c in late_needs_many_plays(layered, paths, UNIT_TIMES) if c.where["t"] == 2]
    assert {c.left for c in sums if c.rule == "the steps up to t are taken"} == {2, 3}
    holds(sums)


def test_open_zero_over_zero_is_zero():
    layered, lp = tight()
    nothing = scaled(layered, lp, 0)
    assert explicit_solution(layered, nothing).z == {}
    policy = half_policy(layered, lp)
    assert policy.stay_chance(Node(0, 1, "ran 1"), 3) == 0  # s is zero
    assert policy.stay_chance(Node(0, 4, "done"), layered.budget + 1) == 0


def test_12_with_preemption_the_optimum_can_be_below_half_of_the_lp():
    layered = reduce(instance := paper.preemption_gap())
    assert 2 * value_table(layered).optimum == 6 < bound(instance, "simplex").value


def test_open_the_printed_algorithm_misses_the_bridge_clause_where_nothing_flows():
    layered, lp = tight(preemption=True)
    assert rejected(flows.flows_decompose(layered, lp, matched_flows(layered, lp))) == {
        "a bridge goes on"
    }
    holds(flows.flows_decompose(layered, lp, decompose(layered, lp)))


def test_open_a_status_at_time_b_can_be_played_early_and_land_on_a_bridge():
    layered = reduce(Instance(3, True, [Job([(3, 1, 1)]), Job([(1, 1, 1)])]))
    lp = point_of(layered, (0, 0, 3, HALF), (1, 0, 3, HALF))
    assert poly_lp.objective(layered, lp.x) == HALF
    # Each arm is chosen with chance 1/12. The long job goes first, ends, and shuts the other out.
    assert evaluate(PriorityPolicy(layered, lp)).value == 1 - Fraction(11, 12) ** 2


def test_open_a_cancellable_job_must_not_reveal_its_size():
    _, _, hidden, revealing = paper.section_2_4_jobs()
    other = Job([(4, 1, 3)])
    values = [
        value_table(reduce(Instance(5, False, [job, other]))).optimum for job in (hidden, revealing)
    ]
    assert values == [3, Fraction(10, 3)]
