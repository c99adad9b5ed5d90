"""The task ``policy_runs``: right policies pass, and each misreading of the paper is caught."""

import json
import re
import shlex
from collections import Counter
from fractions import Fraction
from functools import partial
from math import comb

import numpy as np
import pytest

import refimpl
from checks.lps import poly_lp
from proofs_as_tests.wrong_rules import WRONG_RULES
from refimpl import Instance, Job, Scope, conform
from refimpl.oracle import conformance
from refimpl.oracle.binomial import is_too_few, is_too_many, least_error_seen
from refimpl.oracle.wire import Wire
from refimpl.paper.exact_evaluation import every_way
from refimpl.paper.half_policy import half_policy
from refimpl.paper.policy import take_turn
from refimpl.policies import PriorityPolicy, sampling_policy
from tests.support import EXAMPLES, program

SHIPPED = EXAMPLES / "candidates/policy_runs.js"
SEEDED = "--random-seed=1"
RUNS = {"tasks": ["policy_runs"], "count": 10, "ladders": False}
WITH, WITHOUT = (RUNS | {"scope": Scope(preemption=p)} for p in (True, False))


@pytest.fixture(autouse=True)
def short_shrinking(monkeypatch):
    monkeypatch.setattr(conformance, "SHRINK_SECONDS", 0)


def drawn_by(make_policy):
    """A candidate that splits its runs over the ways in which each step of a policy can go."""
    generator = np.random.default_rng(0)

    def split(count, procedure):
        ways = list(every_way(procedure))
        counts = generator.multinomial(count, [float(p) for _, p in ways]).tolist()
        return [(way, k) for (way, _), k in zip(ways, counts, strict=True) if k]

    def candidate(request):
        wire = Wire(layered := refimpl.reduce(refimpl.from_document(request["instance"])))
        x = {
            (wire.nodes[e["node"]], e["action"], e["time"]): Fraction(e["value"])
            for e in request["solution"]
        }
        policy = make_policy(layered, poly_lp.completed(layered, x), request)
        runs = [([], layered.roots, *each) for each in split(request["runs"], policy.begin)]
        for t in layered.times:
            runs = [
                (plays + told(wire, t, joint, turn), turn.joint, turn.memory, k)
                for plays, joint, memory, count in runs
                for turn, k in split(count, partial(take_turn, policy, t, joint, memory))
            ]
        return [{"count": count, "plays": plays} for plays, _, _, count in runs]

    return candidate


def told(wire, t, joint, turn):
    if not turn.play:
        return []
    status, to = (joint[turn.play.arm], turn.play.action, t), turn.joint[turn.play.arm]
    return [wire.status(status) | {"to": wire.number[to]}]


def by_rule(rule):
    return drawn_by(lambda layered, lp, request: rule(layered, lp, scale=request["scale"]))


def exact_half():
    return drawn_by(lambda layered, lp, _: half_policy(layered, lp))


def test_right_functions_pass_and_the_verdict_says_how_small_an_error_would_show():
    assert conform(by_rule(PriorityPolicy), **WITH | {"count": 2, "max_arms": 3})
    result = conform(exact_half(), **WITHOUT | {"count": 2, "max_arms": 3})
    assert result.passed > 5 and 0.05 < result.to_json()["least_error_seen"] < 0.07
    assert repr(result).endswith(f"a play's chance that is off by {result.least_error_seen}")


@pytest.mark.parametrize("rule", WRONG_RULES)
@pytest.mark.parametrize("seed", [0, *(pytest.param(k, marks=pytest.mark.slow) for k in (1, 2, 3))])
def test_each_wrong_rule_is_caught(rule, seed):
    assert conform(by_rule(rule), **WITH | {"count": 200}, seed=seed).verdict == "wrong"


def test_the_sampled_form_may_estimate_for_itself_but_may_not_ignore_epsilon():
    sampling = drawn_by(lambda layered, lp, r: sampling_policy(layered, lp, epsilon=r["epsilon"]))
    options = WITHOUT | {"count": 0, "max_arms": 3, "epsilon": "1/4"}
    assert conform(sampling, **options)
    reason = conform(exact_half(), **options).counterexample.reason
    assert re.search(r"with chance \S+ to \S+, so in about [\d,]+ to [\d,]+ of 10,000 runs", reason)


PLANTED = {
    "forgets f": (
        "grouped(start_probabilities, (p) => p.time, (p) => p.arm)",
        "grouped(solution.filter((p) => !nodes[p.node].depth), (p) => p.time,"
        " (p) => nodes[p.node].arm, (p) => number(p.value) / 2)",
        r"the policy plays 'run' on node \d+ \(arm \d on its root\) at time \d.* with chance \d+/",
    ),
    "never leaves an arm": (
        "Math.random() < stay",
        "stay > 0",
        r"with chance \S+, so in about [\d,]+ of 10,000 runs; the answer has [\d,]+$",
    ),
    "biased outcomes": (
        "drawOne(outcomes[node].get(action))",
        "drawOne(outcomes[node].get(action).map(([v, p], k) => [v, k ? p : 1.3 * p]))",
        r"leads to node \d+ \(.*\) with chance \S+, so in about [\d,]+ of [\d,]+ such plays",
    ),
    "ties go to the last arm": ("b.time < a.time", "b.time <= a.time", "the policy"),
    "leaves a bridge": (" || nodes[node].bridge;", ";", "is a bridge, and must be played"),
}


@pytest.mark.slow
@pytest.mark.parametrize("bug", PLANTED)
def test_a_planted_bug_explains_itself_and_is_saved_and_replayed(bug, run, written, monkeypatch):
    monkeypatch.setattr(conformance, "SHRINK_SECONDS", 600)
    right, wrong, reason = PLANTED[bug]
    assert SHIPPED.read_text().count(right) == 1
    script = written(SHIPPED.read_text().replace(right, wrong), "bug.js")
    words = [
        "conform",
        "--task",
        "policy_runs",
        "--runs",
        "10000",
        "--json",
        "--save",
        "found.json",
        "--",
    ]
    found = run(*words, program("node"), SEEDED, script).json["counterexample"]
    assert re.search(reason, found["reason"]), found["reason"]
    assert len(found["instance"]["arms"]) <= 4
    assert run(*shlex.split(found["replay"])[1:-1], SHIPPED).status == 0


@pytest.mark.parametrize("more", [[], pytest.param(["--epsilon", "1/10"], marks=pytest.mark.slow)])
@pytest.mark.parametrize("count", [0, pytest.param(100, marks=pytest.mark.slow)])
def test_the_shipped_candidate_passes(count, more, run):
    words = ["--task", "policy_runs", "--count", count, "--runs", 500 + 95 * count, *more]
    words += ["--no-ladders"] * bool(more)
    assert run("conform", *words, "--", program("node"), SEEDED, SHIPPED).status == 0


def play(node, time, to, action="run"):
    return {"node": node, "action": action, "time": time, "to": to}


@pytest.mark.parametrize(
    ("plays", "count", "reason"),
    [
        ([], 9, "the counts add up to 9, but 10 runs were asked for"),
        ([play(0, 1, 1)], 10, r"at time 2, node 1 \(j after 1 step\) is a bridge, and must be"),
        ([play(1, 1, 2)], 10, r"it plays node 1 .*elsewhere: it is on node 0 \(j on its root\)"),
        ([play(0, 1, 2)], 10, "at time 1, 'run' on node 0 .* cannot lead to node 2"),
        ([play(0, 1, 1, "walk")], 10, "has no action 'walk'"),
        ([play(0, 1, 1), play(1, 1, 2)], 10, "has the time 1, where one from 2 to 2 is due"),
        ([play(0, 1, 7)], 10, r"cannot be read: value\[0\].plays\[0\].to: must be below 3"),
    ],
)
def test_an_illegal_run_is_named_and_replays(plays, count, reason, tmp_path):
    def candidate(request):
        asked.append(request)
        return [{"count": count, "plays": plays}]

    asked, instance = [], Instance(2, False, [Job([(2, 1, 1)], name="j")])
    options = RUNS | {"count": 0, "scope": Scope(("beta-bernoulli",)), "runs": 10, "epsilon": "1/8"}
    found = conform(candidate, **options, instances=[instance]).counterexample
    assert re.search(reason, found.reason), found.reason
    found.save(path := tmp_path / "found.json", ["mine"])
    assert conform(candidate, replay=path).counterexample.reason == found.reason
    assert asked[-1] == asked[0] == json.loads(path.read_text())["request"]


def test_a_function_may_pass_on_a_request_or_raise():
    assert (
        conform(lambda _: None, tasks=["optimum"], count=0, ladders=False).verdict == "unsupported"
    )
    found = conform(lambda _: 1 / 0, tasks=["optimum"]).counterexample
    assert found.verdict == "crashed" and "ZeroDivisionError" in found.stderr
    assert "answer was 1/2" in conform(lambda _: 0.5, tasks=["optimum"]).counterexample.reason


@pytest.mark.parametrize("p", [Fraction(1, 2), Fraction(1, 7), Fraction(1, 200), Fraction(1)])
def test_the_tail_bounds_against_the_exact_binomial(p):
    n, risk, verdicts = 150, Fraction(1, 10**9), Counter()
    chance = [comb(n, k) * p**k * (1 - p) ** (n - k) for k in range(n + 1)]
    for k in range(0, n + 1, 2):
        for test, tail in ((is_too_many, chance[k:]), (is_too_few, chance[: k + 1])):
            verdicts[rejected := test(k, n, p, risk)] += 1
            assert sum(tail) < risk if rejected else sum(tail) > risk / 100
        if abs(Fraction(k, n) - p) > least_error_seen(n, risk):
            assert is_too_many(k, n, p, risk) or is_too_few(k, n, p, risk)
    assert verdicts[True] > 30
