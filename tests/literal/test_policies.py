"""The paper's algorithms against the claims, and against runs that are worked by hand."""

import re
from collections import defaultdict
from dataclasses import replace
from fractions import Fraction

import pytest

from checks.claims import failures, flows, half, priority, rule, sampling
from checks.claims.priority import BY_SLACK, IMPROVED, MULTI_PERIOD, UNIT_TIMES
from checks.lps import exp_lp
from proofs_as_tests.late_jobs import NEARLY_LATE, overrun
from proofs_as_tests.support import holds, sampled, scaled, tight, with_its_point
from refimpl import (
    IllegalPlayError,
    InputError,
    Instance,
    Job,
    LimitError,
    Play,
    SizeLimitError,
    limited,
)
from refimpl.audits.examples import AT_THE_THRESHOLD, timetabled
from refimpl.model.timetables import certain_jobs
from refimpl.paper.decomposition_algorithm import passes
from refimpl.paper.explicit_half_solution import explicit_steps
from refimpl.paper.policy import legal_move, with_leftover
from refimpl.paper.priority_policy import timing
from refimpl.paper.priority_runs import PATH_STATES, every_path, some_paths
from refimpl.paper.which_policy import analysed_policy, paper_policy, paper_policy_name
from refimpl.policies import (
    FunctionPolicy,
    PriorityPolicy,
    SlackPolicy,
    StartPolicy,
    decompose,
    evaluate,
    explicit_solution,
    half_policy,
    sampling_policy,
)
from tests.literal.cases import INSTANCES, point

HALF, THIRD = Fraction(1, 2), Fraction(1, 3)
TIED_ON_A_BRIDGE = timetabled(
    Instance(3, True, [Job([(1, 1, 1)]), Job([(3, 1, 1)])]), [(0, HALF, [1]), (1, HALF, [1, 2, 3])]
)


def each(preemption):
    chosen = [i for i in INSTANCES if i.preemption == preemption and i.horizon < 5]
    return pytest.mark.parametrize("instance", chosen, ids=range(len(chosen)))


@each(False)
def test_half(instance):
    layered, lp = point(instance)
    built, followed = explicit_solution(layered, lp), evaluate(half_policy(layered, lp))
    holds(half.half_is_playable(layered, lp, built))
    holds(half.marginals_are_halved(lp, built))
    holds(half.policy_is_the_solution(followed.point, built))
    assert followed.value == exp_lp.objective(layered, built)


@each(False)
def test_the_rounds_show_the_working_of_the_solution(instance):
    layered, lp = point(instance)
    built, z = explicit_solution(layered, lp), {}
    for t, step in zip(layered.times, explicit_steps(layered, lp), strict=True):
        y = {pi: chance for (pi, when), chance in built.y.items() if when == t and chance}
        assert (step.t, {pi: chance for pi, chance in step.y.items() if chance}) == (t, y)
        for root in layered.roots:
            assert step.f[root] == sum(p for pi, p in step.free.items() if root in pi)
            assert sum(g for (_, u), g in step.g.items() if u == root) == lp.played(root, t) / 2
        z |= step.z_on_roots | step.z_off_roots
    assert {(pi, u.arm, a, t): chance for (pi, u, a, t), chance in z.items()} == built.z


@each(False)
@pytest.mark.parametrize(("samples", "fresh"), [(None, True), (1, True), (500, True), (500, False)])
def test_sampling(instance, samples, fresh):
    run = sampled(*point(instance), samples=samples, fresh=fresh)
    holds(sampling.estimates_follow_counts(*run))
    holds(sampling.starts_follow_estimates(*run))
    holds(failures.counts_are_plausible(*run))
    assert samples in (None, run[2].runs)
    if samples is None:
        holds(failures.count_is_the_papers(*run))


@each(True)
def test_flows(instance):
    layered, lp = point(instance)
    holds(flows.flows_decompose(layered, lp, decompose(layered, lp)))
    holds(flows.passes_are_few(layered, lp, passes(layered, lp)))


@each(True)
def test_statuses(instance):
    layered, lp = point(instance)
    policy = analysed_policy(layered, lp, IMPROVED)
    holds(priority.statuses_are_reached(lp, timing(policy), IMPROVED))
    holds(
        priority.reward_is_by_status(layered, lp, timing(policy), evaluate(policy).value, IMPROVED)
    )


@pytest.mark.parametrize(
    "example", [AT_THE_THRESHOLD, NEARLY_LATE, overrun(2), TIED_ON_A_BRIDGE], ids=range(4)
)
@pytest.mark.parametrize("analysis", [MULTI_PERIOD, BY_SLACK], ids=["paper", "slack"])
@pytest.mark.parametrize("ties", ["first", "random"])
def test_the_rule(example, analysis, ties):
    layered, lp = with_its_point(example)
    paths = every_path(analysed_policy(layered, lp, analysis, ties))
    assert sum(paths.values()) == 1
    holds(rule.rule_is_followed(layered, paths, analysis))


def order(policy):
    """The arms in the order of play, on the paths on which every arm is played."""
    paths = every_path(policy)
    full = (path for path in paths if len(path) == max(map(len, paths)))
    return {"".join(str(u.arm) for u, _, _ in path) for path in full}


@pytest.mark.parametrize(
    ("ties", "orders"),
    [
        ("first", {"1012"}),
        ("last", {"1210"}),
        ("deepest", {"1102"}),
        ("random", {"1012", "1021", "1102", "1120", "1201", "1210"}),
    ],
)
def test_each_rule_for_ties(ties, orders):
    """Arm 1 goes first. Then all three have the priority 2, and it is the deepest."""
    case = with_its_point(
        timetabled(
            certain_jobs(2, [1, 2, 1]), [(0, THIRD, [2]), (1, THIRD, [1, 2]), (2, THIRD, [2])]
        )
    )
    assert order(analysed_policy(*case, UNIT_TIMES, ties)) == orders
    assert order(PriorityPolicy(*case)) == {"1012"}


def test_ties_by_slack():
    case = with_its_point(TIED_ON_A_BRIDGE)
    assert order(SlackPolicy(*case)) == {"0111"}
    assert order(analysed_policy(*case, BY_SLACK, "last")) == {"1110"}
    holds(priority.statuses_are_reached(case[1], timing(SlackPolicy(*case)), BY_SLACK))


def test_a_bridge_past_the_budget_takes_the_next_priority():
    case = with_its_point(timetabled(Instance(3, True, [Job([(3, 1, 1)])]), [(0, 1, [3])]))
    assert {tuple(t for *_, t in path) for path in every_path(PriorityPolicy(*case))} == {
        (),
        (3, 4, 5),
    }


@pytest.mark.parametrize(
    ("build", "cancel", "preemption", "promise"),
    [
        (paper_policy, False, False, ("half", "1/2", "Theorem 2.4")),
        (paper_policy, True, True, ("priority", "4/27", "Theorem 2.5")),
        (paper_policy, False, True, ("priority", "1/12", "Theorem 2.6")),
        (lambda *c: PriorityPolicy(*c, scale=6), True, True, ("priority", "1/12", "Theorem 2.6")),
        (
            lambda *c: PriorityPolicy(*c, scale=4),
            False,
            True,
            ("priority", "27/256", "Theorem 2.6, improved"),
        ),
        (
            lambda *c: PriorityPolicy(*c, scale=3),
            False,
            True,
            ("priority", "None", "none is claimed"),
        ),
        (SlackPolicy, False, True, ("slack", "4/27", "Theorem 2.6, by slack")),
        (
            sampling_policy,
            False,
            False,
            ("sampling", "361/840", "Theorem 2.4, unless the sampling failed"),
        ),
    ],
)
def test_what_each_policy_promises(build, cancel, preemption, promise):
    case = tight(cancel=cancel, preemption=preemption)
    policy = build(*case)
    assert (policy.name, str(policy.guarantee), policy.basis) == promise
    assert paper_policy_name(case[0]) == paper_policy(*case).name


@pytest.mark.parametrize(("free", "reward"), [(HALF, 1), (Fraction(49, 100), 0)])
def test_step_1a_gives_up_only_if_its_chances_pass_1(free, reward):
    case = with_its_point(
        timetabled(
            replace(certain_jobs(1, [1, 1]), preemption=False), [(0, HALF, [1]), (1, HALF, [1])]
        )
    )
    assert evaluate(StartPolicy(*case, defaultdict(lambda: free))).value == reward


def test_flows_are_matched_in_order_of_time_and_then_of_action():
    for instance in INSTANCES[1::2]:
        layered, lp = point(instance)
        backwards = replace(lp, x=dict(reversed(lp.x.items())))
        log = passes(layered, lp)
        assert passes(layered, backwards) == log
        for u in layered.moves:
            served = [(t, a) for _, (v, a, t), _ in log if v == u]
            assert served == sorted(served)


def test_fewer_samples_shrink_the_threshold_and_lose_the_guarantee():
    full = sampling_policy(*tight(), epsilon="1/10", delta="1/10").sample
    assert (full.threshold, full.runs) == (898, 2_300_723)
    for runs, threshold in ((full.runs - 1, 898), (full.runs // 2, 449), (2 * full.runs, 898)):
        policy = sampling_policy(*tight(), epsilon="1/10", delta="1/10", samples=runs)
        assert (policy.sample.threshold, policy.guarantee is None) == (threshold, runs < full.runs)
        assert policy.basis.startswith("outside the guarantee: ") == (runs < full.runs)


def test_runs_that_are_carried_on_lose_the_guarantee_and_say_so():
    loose = {"epsilon": "1/2", "delta": "1/2"}
    policy = sampling_policy(*tight(), **loose, fresh=False)
    assert sampling_policy(*tight(), **loose).guarantee > 0
    assert policy.guarantee is None
    assert policy.basis.startswith(
        f"outside the guarantee: {policy.sample.runs:,} samples, reused at each time, where"
    )


def test_only_runs_that_are_carried_on_never_regain_an_arm():
    layered, lp = tight()
    keys = [(layered.roots[0], t) for t in layered.times[1:]]

    def ever_rises(fresh):
        seeds = (sampling_policy(layered, lp, samples=50, seed=k, fresh=fresh) for k in range(20))
        counts = ([policy.sample.counts[key] for key in keys] for policy in seeds)
        return any(each != sorted(each, reverse=True) for each in counts)

    assert (ever_rises(fresh=True), ever_rises(fresh=False)) == (True, False)


@pytest.mark.parametrize(("samples", "fresh"), [(None, True), (5000, True), (5000, False)])
def test_a_seed_fixes_the_counts(samples, fresh):
    def counts(**seed):
        return sampling_policy(*tight(), samples=samples, fresh=fresh, **seed).sample.counts

    assert counts() == counts(seed=0) != counts(seed=1)


def test_a_sure_event_is_counted_in_every_run():
    layered, lp = tight()
    sample = sampling_policy(layered, scaled(layered, lp, 0)).sample
    assert set(sample.counts.values()) == {sample.runs}


def test_a_few_samples_need_no_list_of_the_states():
    with limited(states=1):
        assert sampling_policy(*tight(), samples=100).sample.runs == 100
        with pytest.raises(SizeLimitError):
            sampling_policy(*tight())


def test_the_paths_are_counted_before_they_are_listed():
    for policy in (
        PriorityPolicy(*with_its_point(overrun(2))),
        PriorityPolicy(*point(INSTANCES[3])),
    ):
        count = len(every_path(policy))
        with limited(states=PATH_STATES * count):
            assert len(every_path(policy)) == count
        with limited(states=PATH_STATES * count - 1), pytest.raises(SizeLimitError, match="paths"):
            every_path(policy)


def test_sampled_paths_are_real_ones_and_seeded():
    policy = PriorityPolicy(*with_its_point(AT_THE_THRESHOLD), scale=1)
    some = some_paths(policy, 200, 0)
    assert set(some) == set(every_path(policy))
    assert sum(some.values()) == 1
    assert some == some_paths(policy, 200, 0) != some_paths(policy, 200, 1)


def test_a_policy_that_never_plays_is_cut_off():
    policy = PriorityPolicy(*with_its_point(AT_THE_THRESHOLD))
    policy.choose = lambda t, joint, memory, draw: (None, memory)
    assert set(every_path(policy)) == {(), (None,) * 10}


LAYERED, LP = tight()
LONG, SHORT = LAYERED.roots
(BRIDGE,) = (u for u in LAYERED.bridges if u.depth == 1)


@pytest.mark.parametrize(
    ("joint", "play", "cause"),
    [
        ((BRIDGE, SHORT), None, "arm 0 is in the middle of a transition and must be played"),
        ((BRIDGE, SHORT), Play(1, "run"), "arm 0 is in the middle of a transition"),
        ((LONG, SHORT), Play(2, "run"), "there is no arm 2"),
        ((None, SHORT), Play(0, "run"), "arm 0 was left, and without preemption"),
        ((LONG, SHORT), Play(1, "jog"), "node 1:ran 0@0 has no action 'jog'; it has ['run']"),
    ],
)
def test_illegal_plays(joint, play, cause):
    with pytest.raises(
        IllegalPlayError, match=rf"^illegal play at time 2 in \(.*\): {re.escape(cause)}"
    ):
        legal_move(LAYERED, 2, joint, play)


@pytest.mark.parametrize(
    ("error", "call", "message"),
    [
        (
            IllegalPlayError,
            lambda: evaluate(FunctionPolicy(LAYERED, lambda _: (5, "run"))),
            "illegal play at time 1",
        ),
        (IllegalPlayError, lambda: with_leftover({"a": 0.5}), "a chance must be an exact number"),
        (IllegalPlayError, lambda: with_leftover({"a": -HALF}), "a chance must be an exact number"),
        (
            IllegalPlayError,
            lambda: with_leftover({"a": 1, "b": HALF}),
            "the chances of a draw add up to 3/2",
        ),
        (InputError, lambda: evaluate(len), "expected a Policy, not a value of type builtin"),
        (InputError, lambda: PriorityPolicy(None, LP), "a policy needs a layered instance: Bound"),
        (
            InputError,
            lambda: half_policy(LAYERED, None),
            "the start policy needs a layered instance",
        ),
        (
            InputError,
            lambda: decompose(LAYERED, LP),
            "the Decomposition Algorithm is for instances with preemption",
        ),
        (
            InputError,
            lambda: explicit_solution(*tight(preemption=True)),
            "the solution of §3.2 is for instances without preemption",
        ),
        (
            InputError,
            lambda: half_policy(LAYERED, scaled(LAYERED, LP, 2)),
            "the start policy needs a feasible point",
        ),
        (
            InputError,
            lambda: PriorityPolicy(*tight(preemption=True), ties="x"),
            "ties: unknown tie-breaking rule",
        ),
        (
            InputError,
            lambda: PriorityPolicy(*tight(preemption=True), scale=0),
            "scale: must be at least 1",
        ),
        (
            InputError,
            lambda: sampling_policy(LAYERED, LP, epsilon=1),
            "epsilon: must be below 1, but is 1",
        ),
        (InputError, lambda: sampling_policy(LAYERED, LP, delta=0), "delta: must be positive"),
        (
            InputError,
            lambda: sampling_policy(LAYERED, LP, samples=0),
            "samples: must be at least 1",
        ),
        (
            LimitError,
            lambda: sampling_policy(LAYERED, LP, samples=10**6 + 1, fresh=False),
            "samples: 1000001 is above the limit of 1,000,000",
        ),
        (InputError, lambda: sampling_policy(LAYERED, LP, seed=-1), "seed: must be at least 0"),
        (
            LimitError,
            lambda: sampling_policy(LAYERED, LP, epsilon="1e-6"),
            r"\d+ samples cannot be drawn; raise epsilon=",
        ),
    ],
    ids=lambda _: "",  # mutmut cannot select a test whose name has a backslash
)
def test_what_is_refused(error, call, message):
    with pytest.raises(error, match=f"^{message}"):
        call()


def test_an_evaluation_prints_its_value():
    assert repr(evaluate(half_policy(LAYERED, LP))) == "expected reward  0.833333 (5/6)"
