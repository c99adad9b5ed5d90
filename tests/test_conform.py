"""Conformance runs: right candidates pass, planted bugs are caught, and broken ones are ended."""

import json
import re
import shlex
import subprocess
import sys
from collections import Counter

import jsonschema
import pytest
from hypothesis import given

import refimpl
from refimpl import Scope, conform, from_document, optimum, paper, shipped_vectors
from refimpl.oracle.ladders import rung_of_vector
from refimpl.oracle.vectors import vectors_text
from refimpl.paper.plain_optimum import plain_optimum
from refimpl.shrinking.instances import narrowest_scope
from refimpl.testing import assert_matches, instances
from tests.support import EXAMPLES, ROOT, eventually, is_running, needs_linux, program

RECURSION = EXAMPLES / "candidates/optimum.js"
HIGHS = [sys.executable, str(EXAMPLES / "candidates/highs_bound.py")]
ON_GRAPH = [sys.executable, str(ROOT / "tests/graph_candidate.py")]


def test_the_javascript_candidate_passes(run):
    options = "--task", "optimum", "--count", 50, "--no-ladders", "--json"
    result = run("conform", *options, "--", program("node"), RECURSION)
    assert (result.status, result.json["failed"], result.json["counterexample"]) == (0, 0, None)
    small = [case for case in shipped_vectors()["cases"] if not rung_of_vector(case["id"])]
    assert result.json["passed"] == len(small) + 50


@pytest.mark.slow
def test_the_javascript_candidate_is_too_slow_for_some_ladders_and_conforms():
    result = conform([program("node"), str(RECURSION)], tasks=["optimum"], count=1, timeout=4)
    assert result.ok and "many-items" in [end.ladder for end in result.ladder_ends]


@pytest.mark.slow
def test_the_highs_candidate_passes_only_with_a_tolerance():
    assert conform(HIGHS, tasks=["lp_bound"], tolerance="1e-7", count=50).ok
    assert conform(HIGHS, tasks=["lp_bound"]).verdict == "wrong"


PLANTED = {
    "always preempts": ("preemption ? null : i", "null"),
    "never preempts": ("preemption ? null : i", "i"),
    "never cancels": ("arm.cancel &&", "false &&"),
    "always cancels": ("arm.cancel &&", ""),
    "last step unpaid": ("time <= left ? number", "time < left ? number"),
    "overrun paid": ("time <= left ? number(reward) : ZERO", "number(reward)"),
    "late steps paid": ("reward.slice(0, left)", "reward"),
    "not conditioned": ("over(number(o.prob), alive)", "number(o.prob)"),
    "ignores copies": ("arm.copies ?? 1", "1"),
    "ignores pull time": ("arm.time ?? 1", "1"),
    "forgets failures": ("[at[0], at[1] + 1]", "at"),
    "memo without time": ("[state, last, left]", "[state, last]"),
    "compares in floats": (
        "y[0] * x[1] > x[0] * y[1]",
        "Number(y[0]) / Number(y[1]) > Number(x[0]) / Number(x[1])",
    ),
    "first action only": (
        "Object.values(arm.nodes[at])",
        "Object.values(arm.nodes[at]).slice(0, 1)",
    ),
    "picks only at the end": ("if (picks) best", "if (picks && !left) best"),
}


@pytest.mark.parametrize(
    "bug", [pytest.param(b, marks=[pytest.mark.slow] * (k % 2)) for k, b in enumerate(PLANTED)]
)
@pytest.mark.slow
def test_a_planted_bug_is_caught_and_shrunk(bug, written):
    right, wrong = PLANTED[bug]
    source = RECURSION.read_text()
    assert source.count(right) == 1
    found = conform(
        [program("node"), str(written(source.replace(right, wrong), "bug.js"))], tasks=["optimum"]
    ).counterexample
    assert found.verdict == "wrong"
    assert len(found.instance.each_arm) <= 3
    assert (
        refimpl.exact(found.expected)
        == optimum(found.instance).value
        != refimpl.exact(found.received)
    )


@pytest.mark.parametrize(
    "task", ["lp_solution", "flow_decomposition", "start_probabilities", "policy_value"]
)
@pytest.mark.slow
def test_right_answers_on_the_graph_pass_even_where_they_are_not_ours(task):
    result = conform(
        ON_GRAPH,
        tasks=[task],
        count=10,
        tolerance="1e-7" if task == "lp_solution" else 0,
        ladders=False,
    )
    assert result.ok, result
    assert result.passed > 80


@pytest.mark.parametrize(
    ("task", "bug", "rule"),
    [
        ("lp_solution", "crowded", "(11) one play a step"),
        ("lp_solution", "timid", "(9) the point is optimal"),
        ("flow_decomposition", "no-p", "(19b) the inflow is x"),
        ("start_probabilities", "no-f", "step 1a"),
        ("policy_value", "no-idle", "the policy's value"),
    ],
)
@pytest.mark.slow
def test_a_wrong_answer_on_the_graph_names_the_constraint(task, bug, rule):
    assert rule in conform([*ON_GRAPH, bug], tasks=[task], tolerance="1e-7").counterexample.reason


def answering(expression):
    reply = f"json.dumps({{'id': r['id']}} | {expression})"
    loop = f"for r in map(json.loads, sys.stdin): print({reply}, flush=True)"
    return [sys.executable, "-c", f"import json, sys\n{loop}"]


def test_a_failure_is_saved_and_replayed(run, tmp_path):
    (tmp_path / "counterexample.json").write_text("kept")
    found = run("conform", "--json", "--", *answering("{'value': 0}")).json["counterexample"]
    saved = json.loads((tmp_path / found["file"]).read_text())
    assert (saved["expected"], saved["received"], saved["instance"]["budget"]) == ("1", "0", 1)
    assert (tmp_path / "counterexample.json").read_text() == "kept"
    assert run(*shlex.split(saved["replay"])[1:]).status == 1
    assert (
        run("conform", "--replay", found["file"], "--", *answering("{'value': '2/2'}")).status == 0
    )


@pytest.mark.parametrize("task", ["flow_decomposition", "policy_value", "policy_runs"])
def test_a_replay_keeps_its_saved_choices_though_the_generators_change(task, tmp_path, monkeypatch):
    options = {"tasks": [task], "scope": Scope(preemption=True), "count": 0}
    monkeypatch.setattr("refimpl.oracle.conformance.SHRINK_SECONDS", 0)
    found = conform(lambda request: "nonsense", **options).counterexample
    found.save(path := tmp_path / "saved.json", ["mine"])
    monkeypatch.setattr("random.Random.randint", lambda self, least, most: most)
    assert conform(lambda request: "nonsense", **options).counterexample.request != found.request
    assert conform(lambda request: "nonsense", replay=path).counterexample.request == found.request


def test_a_saved_point_that_is_not_feasible_is_refused(written):
    instance = refimpl.to_document(refimpl.Instance(1, True, [refimpl.Job([(1, 1, 1)])]))
    request = {"solution": [{"node": 0, "action": "run", "time": 1, "value": 2}]}
    path = written({"task": "flow_decomposition", "instance": instance, "request": request})
    with pytest.raises(refimpl.InputError, match=r"request\.solution: must be a feasible point"):
        conform(lambda request: [], replay=path)


def test_a_run_in_which_nothing_is_supported_fails(run):
    result = run(
        "conform",
        "--task",
        "optimum",
        "--count",
        0,
        "--json",
        "--",
        *answering("{'unsupported': True}"),
    )
    assert (result.status, result.json["verdict"], result.json["passed"]) == (1, "unsupported", 0)


def test_the_scope_holds_while_shrinking_too(run, tmp_path):
    log = "(open('asked', 'a').write(json.dumps(r['instance']) + chr(10)) and {'value': 0})"
    run(
        "conform", "--arms", "job", "--cancel", "--preemption", "--no-copies", "--", *answering(log)
    )
    asked = [
        from_document(json.loads(line)) for line in (tmp_path / "asked").read_text().splitlines()
    ]
    assert len(asked) > 3
    assert all(map(Scope(("job",), preemption=True, cancel=True, copies=False).admits, asked))


@needs_linux
@pytest.mark.parametrize(
    ("script", "verdict", "reason"),
    [
        ("echo out of cheese >&2; exit 7", "crashed", "exited with status 7"),
        ("kill -SEGV $$", "crashed", "killed by signal 11"),
        ("trap '' TERM; wait", "hung", "no answer came in 1 s"),
        ("yes >&2", "hung", "no answer"),
        ("cat /dev/zero", "flooded", "over 16 MiB"),
        ("yes", "nonsense", "not a JSON object"),
        ("""echo '{"id": 9, "value": 1}'; wait""", "nonsense", "the id asked for was 1"),
        ("""echo '{"id": 1}'; wait""", "nonsense", "neither"),
        ("""echo '{"id": 1, "value": NaN}'""", "wrong", "a value is NaN"),
        ("""echo '{"id": 1, "value": 1e999999999}'""", "wrong", "exponent"),
    ],
)
@pytest.mark.slow
def test_a_broken_candidate_gets_a_verdict_and_is_ended(script, verdict, reason, tmp_path):
    pids = tmp_path / "pids"
    found = conform(
        ["sh", "-c", f"sleep 600 & echo $$ $! > {pids}; {script}"],
        timeout=1 if verdict != "flooded" else 30,
    ).counterexample
    assert (found.verdict, reason in found.reason) == (verdict, True)
    assert ("cheese" in found.stderr) == ("cheese" in script)
    eventually(lambda: not any(map(is_running, pids.read_text().split())))


@pytest.mark.slow
def test_the_shipped_vectors_are_what_the_code_produces():
    assert vectors_text(refimpl.build_vectors()) == (
        ROOT / "refimpl/oracle/vectors.json"
    ).read_text("utf-8")


@pytest.mark.slow
def test_the_vectors_follow_their_schemas_and_hunt_every_bug():
    vectors, instance_schema = shipped_vectors(), jsonschema.Draft202012Validator(refimpl.schema())
    jsonschema.validate(vectors, refimpl.schema("vectors"))
    assert len({case["id"] for case in vectors["cases"]}) == len(vectors["cases"]) >= 200
    flags = Counter(flag for case in vectors["cases"] for flag in case["flags"])
    assert set(flags) == set(vectors["flags"])
    assert min(flags.values()) >= 10
    for case in vectors["cases"]:
        instance_schema.validate(case["instance"])
        assert plain_optimum(from_document(case["instance"])) == refimpl.exact(case["optimum"])


@given(instances())
def test_the_assertion_helper_passes_a_right_function(instance):
    assert_matches(lambda i: float(plain_optimum(i)), instance, tolerance="1e-12")


def test_the_assertion_helper_shows_a_small_instance():
    with pytest.raises(AssertionError, match="wrong lp_bound: expected") as caught:
        assert_matches(plain_optimum, paper.appendix_a(), "lp_bound")
    assert len(json.loads(str(caught.value).partition(" on ")[2])["arms"]) == 2


def test_a_result_is_true_only_if_the_candidate_conforms():
    assert not conform(answering("{'value': 0}"), tasks=["optimum"], count=0)
    assert not conform(answering("{'unsupported': True}"), tasks=["optimum"], count=0)
    assert refimpl.Conformance(Counter(optimum=1), Counter(), None)


@given(instances())
def test_an_instance_is_within_its_narrowest_scope(instance):
    assert narrowest_scope(instance).admits(instance)


@pytest.mark.parametrize("flag", [False, True])
def test_the_assertion_helper_keeps_to_the_rules_of_its_instance(flag):
    scope = Scope(arms=("job",), preemption=flag, cancel=flag)
    instance = refimpl.Instance(9, flag, [refimpl.Job([(2, 1, 3)], cancel=flag)] * 2)
    asked = []
    with pytest.raises(AssertionError, match="wrong optimum"):
        assert_matches(lambda case: asked.append(case) or -1, instance)
    assert len(asked) > 1
    assert all(map(scope.admits, asked))


def test_an_instance_outside_the_scope_keeps_its_own_rules_as_it_shrinks():
    own = refimpl.Instance(3, True, [refimpl.Job([(1, 1, 3)], name="mine")])
    wrong = answering("({'value': -1} if 'mine' in str(r) else {'unsupported': True})")
    scope = Scope(arms=("mdp",))
    result = conform(wrong, tasks=["optimum"], scope=scope, count=0, instances=[own])
    assert result.counterexample.instance.preemption


def test_the_manual_s_recipe_passes_however_slow_the_machine(tmp_path):
    page = (ROOT / "docs/oracle.md").read_text("utf-8")
    script = [
        "from hypothesis import settings",
        "settings.register_profile('hasty', deadline=0.001, max_examples=3)",
        "settings.load_profile('hasty')",
        *re.findall(r"^```python\n(.*?)^```", page, re.M | re.S),
        "test_my_bound()",
    ]
    (tmp_path / "recipe.py").write_text("\n".join(script))
    subprocess.run([sys.executable, "recipe.py"], cwd=tmp_path, check=True)
