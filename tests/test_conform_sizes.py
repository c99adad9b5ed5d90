"""Conformance at real sizes, and what a first failure says of itself."""

import json
import re
import sys
import zlib

import pytest

from refimpl import (
    InputWarning,
    Instance,
    Job,
    Mdp,
    Scope,
    conform,
    from_document,
    limited,
    optimum,
    save,
)
from refimpl.oracle import conformance
from refimpl.oracle.sizes import SHAPES, of_shape
from tests.support import EXAMPLES, ROOT, needs_linux

JOBS = {
    "tasks": ["optimum"],
    "count": 20,
    "ladders": False,
    "scope": Scope(("job",), cancel=False, copies=False),
}
PROCESSES = JOBS | {"scope": Scope(("mdp",), ("total-reward",), copies=False), "tolerance": "1e-3"}


@pytest.fixture(autouse=True)
def time_to_shrink(monkeypatch):
    """So that no test depends on the clock."""
    monkeypatch.setattr(conformance, "SHRINK_SECONDS", 600)


def candidate(bug):
    return [sys.executable, str(ROOT / "tests/sized_candidate.py"), bug]


def replying(value):
    """A candidate that prints this text as every value."""
    reply = f"""'{{"id": %d, "value": %s}}' % (json.loads(line)['id'], {value!r})"""
    return [
        sys.executable,
        "-c",
        f"import json, sys\nfor line in sys.stdin: print({reply}, flush=True)",
    ]


@pytest.mark.slow
def test_a_right_candidate_passes_and_the_verdict_says_how_far():
    small, medium = (conform(candidate("none"), **JOBS, size=size) for size in ("small", "medium"))
    assert (small.ok, medium.ok) == (True, True)
    assert small.to_json()["largest"]["arms"] <= 6
    assert medium.to_json()["largest"] == {"arms": 10, "budget": 100}
    assert "sizes covered  up to 10 arms and a budget of 100\n" in repr(medium)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("bug", "options", "is_shrunk"),
    [
        ("table-of-5-jobs", JOBS, lambda found: (len(found.arms), found.budget) == (6, 1)),
        ("table-of-64-steps", JOBS, lambda found: len(found.arms) <= 2 and found.budget == 64),
        ("32-bits", JOBS, lambda found: len(found.arms) == 2 and optimum(found).value < 2**31 + 9),
        ("rounding", PROCESSES, lambda found: len(found.arms) == 1 and found.budget < 100),
    ],
)
def test_a_bug_that_needs_size_passes_small_cases_and_is_then_caught_and_shrunk(
    bug, options, is_shrunk
):
    found = conform(candidate(bug), **options, size="medium").counterexample
    assert (found.verdict, found.origin[:15]) == ("wrong", "medium instance")
    assert is_shrunk(found.instance), found.instance


@pytest.mark.slow
def test_we_can_answer_every_large_case_and_shrink_from_one():
    shapes = [*SHAPES["medium"], *SHAPES["large"]]
    cases = [of_shape(shape, 0, 0, Scope(), {}) for shape in shapes]
    assert all(optimum(instance).value for instance in cases)
    assert (max(len(i.arms) for i in cases), max(i.budget for i in cases)) == (100, 6_000_000)
    found = conform(candidate("table-of-5-jobs"), **JOBS, instances=cases[-2:]).counterexample
    assert len(found.instance.arms) == 6


def asked_of(supports=lambda instance: True, **options):
    """The instances that a right function answers, and those that it passes on."""
    seen = {True: [], False: []}

    def function(request):
        instance = from_document(request["instance"])
        seen[supports(instance)].append(instance)
        return optimum(instance, check=False).value if supports(instance) else None

    assert conform(function, tasks=["optimum"], ladders=False, **options)
    return seen[True], seen[False]


def test_larger_instances_are_fresh_by_count_and_seed_and_within_the_caps():
    options = {"min_size": "medium", "max_arms": 3, "max_budget": 12, "scope": Scope(("job",))}
    first, second = (asked_of(**options, count=40, seed=seed)[0] for seed in (0, 1))
    assert len(first) == 20 and len({*first, *second}) == 40
    assert (max(len(i.arms) for i in first), max(i.budget for i in first)) == (3, 12)


def test_the_effort_goes_where_the_candidate_answers():
    options = {"min_size": "medium", "max_arms": 2, "max_budget": 6, "count": 80}
    answered, refused = asked_of(lambda i: isinstance(i.arms[0], Mdp), **options)
    assert len(answered) == 40 and len(refused) <= 3 * len(SHAPES["medium"])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_a_solver_that_is_seldom_wrong_and_only_at_size_is_caught(seed, monkeypatch):
    def function(request):
        instance = from_document(request["instance"])
        at_size = len(instance.arms) >= 6 and instance.budget > 64
        unlucky = zlib.crc32(json.dumps(request).encode()) % 6 == 0
        return optimum(instance, check=False).value + (at_size and unlucky)

    monkeypatch.setattr(conformance, "SHRINK_SECONDS", 0)
    result = conform(function, **JOBS | {"count": 200}, min_size="medium", seed=seed)
    assert "too long to show" in repr(result) and max(map(len, repr(result).split("\n"))) < 300


@pytest.mark.slow
def test_a_candidate_that_runs_out_of_time_is_slow_and_the_run_goes_on(run, written):
    source = (ROOT / "tests/sized_candidate.py").read_text()
    nap = "\n    if budget == 77:\n        __import__('time').sleep(600)\n    if arms[0]"
    script = written(source.replace("\n    if arms[0]", nap), "napping.py")
    for name, budget in (("a", 5), ("b", 77), ("c", 90)):
        save(Instance(budget, False, [Job([(2, 1, 3)])]), f"{name}.json")
    words = "conform --task optimum --count 0 --arms job --no-cancel --no-copies --timeout 4"
    words += " --no-ladders"
    files = [word for name in "abc" for word in ("--instance", f"{name}.json")]
    result = run(*words.split(), *files, "--", sys.executable, script, "none")
    assert result.status == 3 and "flush" not in result.out
    assert re.search(r"too slow +optimum on b.json \(1 arm, a budget of 77\): it took", result.out)
    assert "a budget of 90" in result.out and "SLOW: no answer was wrong" in result.out


def test_the_users_own_files_are_asked_too(run):
    save(Instance(90, False, [Job([(70, 1, 3)])]), "mine.json")
    options = [
        "--task",
        "optimum",
        "--arms",
        "job",
        "--no-cancel",
        "--no-copies",
        "--count",
        0,
        "--no-ladders",
        "--json",
    ]
    data = run(
        "conform", *options, "--instance", "mine.json", "--", *candidate("table-of-64-steps")
    ).json
    assert (data["counterexample"]["origin"], data["largest"]["budget"]) == ("mine.json", 90)
    table = ["--instance", EXAMPLES / "jobs.csv", "--budget", 50]
    data = run("conform", *options, *table, "--", *candidate("none")).json
    assert (data["verdict"], data["largest"]["budget"]) == ("conforms", 50)


def test_a_file_that_we_cannot_judge_is_skipped_aloud():
    jobs = [Job([(k, "1/2", 3), (9, "1/2", k)]) for k in range(1, 9)]
    with (
        limited(states=30),
        pytest.warns(InputWarning, match="your instance 1: optimum is skipped"),
    ):
        result = conform(
            candidate("none"), **JOBS | {"count": 0}, instances=[Instance(20, False, jobs)]
        )
    assert (result.ok, result.skipped, result.covered[0] < 8) == (True, 1, True)


@pytest.mark.parametrize(
    ("value", "reason"),
    [
        ("0", "the optimum is 1, but the answer was 0"),
        ("NaN", "a value is NaN: NaN and infinity come from 0/0"),
        ("-inf", "-inf is not a number in JSON"),
        ('"nan"', "a value is nan: NaN and infinity come from"),
        ("null", "a value is null, which is how JavaScript and others write NaN"),
        ("[1]", "the answer cannot be read: value: "),
    ],
)
def test_a_failure_explains_itself(value, reason):
    found = conform(replying(value), **JOBS).counterexample
    assert reason in found.reason
    assert "tolerance" not in found.reason


def test_a_near_miss_suggests_a_tolerance_that_is_enough(run):
    words = [
        "conform",
        "--task",
        "optimum",
        "--arms",
        "mdp",
        "--objective",
        "total-reward",
        "--no-copies",
    ]
    assert (
        "if the program works in floats, pass --tolerance 1e-9"
        in run(*words, "--", *candidate("none")).out
    )
    assert (
        run(
            *words, "--count", 20, "--no-ladders", "--tolerance", "1e-9", "--", *candidate("none")
        ).status
        == 0
    )


def test_a_broken_constraint_is_named_with_what_it_needs():
    point = json.dumps([{"node": 0, "action": "run", "time": 1, "value": 2}])
    found = conform(replying(point), **JOBS | {"tasks": ["lp_solution"]}).counterexample
    assert found.reason.startswith('the answer breaks "(10a) played only where present" at u=')
    assert found.reason.endswith(": 2 should be at most 1")


@needs_linux
@pytest.mark.parametrize(
    ("word", "text", "mode", "advice"),
    [
        (
            "mine.py",
            "#!/bin/sh\n",
            0o755,
            "needs ./mine.py. Or name its interpreter: python3 mine.py",
        ),
        ("./mine.py", "#!/bin/sh\n", 0o644, "not marked as executable"),
        ("./mine.py", "print(1)\n", 0o755, "does not name an interpreter"),
        ("./mine.py", "#!/bin/sh\r\n", 0o755, "carriage return"),
        ("./mine.py", "#!/no/such/python\n", 0o755, "the interpreter on its #! line was not found"),
        ("python3 mine.py", "", 0o644, "as separate words"),
    ],
)
def test_a_script_that_cannot_be_run(word, text, mode, advice, run, written):
    written(text, "mine.py").chmod(mode)
    result = run("conform", "--", word)
    assert (result.status, advice in result.err) == (2, True), result.err


@pytest.mark.parametrize(
    "words",
    [["solve"], ["plan"], ["bound"], ["optimum"], ["trace"], ["audit"], ["export", "--to", "lp"]],
)
def test_every_command_opens_a_saved_counterexample(words, run):
    saved = ROOT / "tests/releases/0.1.0/counterexamples"
    assert run(*words, min(saved.iterdir())).status == 0


@pytest.mark.slow
def test_a_dash_is_standard_output(run, tmp_path):
    instance = EXAMPLES / "tight-family-5.json"
    assert run("bound", instance, "--certificate", "-").json["lp_bound"] == "9/5"
    assert run("optimum", instance, "--certificate", "-", "--json").json["upper"]
    assert run("optimum", instance, "--certificate", "-", "--certificate-version", 1).json["table"]
    assert run("audit", instance, "--html", "-").out.lower().startswith("<!doctype html>")
    failed = run("conform", "--task", "optimum", "--save", "-", "--", *replying("0"))
    assert (failed.status, failed.json["format"]) == (1, "refimpl-counterexample")
    assert "result: verdict" in failed.err
    assert run("search", "--out", "-").status == 2
    assert list(tmp_path.iterdir()) == []
