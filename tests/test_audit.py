"""The audit, its page in a real browser, and the proofs' own tool."""

import importlib
import inspect
import re
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
import sympy

import refimpl
from checks.claims import half
from checks.claims.tails import samuels_cases
from checks.comparison import ONE, ZERO, at_least, at_most, equal
from proofs_as_tests import priorities
from proofs_as_tests.wrong_rules import WRONG_RULES
from refimpl import Finding, Instance, Job, Report, audit, limited, paper
from refimpl.audits import report, subject
from refimpl.audits.algebra import falling, is_nonnegative, symbols
from refimpl.audits.claims import BY_ID, CLAIMS, tails
from refimpl.paper import sampling_algorithm as sampling
from refimpl.policies import PriorityPolicy, explicit_solution
from tests.support import EXAMPLES

TIGHT = paper.tight_family(3)


def statuses(result):
    return {name: finding.status for name, finding in result.findings.items()}


@pytest.mark.slow
def test_the_built_in_examples_meet_every_claim(run):
    result = run("audit", "--json")
    assert result.status == 0
    assert [(c["id"], c["status"]) for c in result.json["claims"]] == [
        (c.id, "holds") for c in CLAIMS
    ]
    assert [c["id"] for c in result.json["claims"] if c["conditional"]] == ["samuels-5"]
    for claim, found in zip(CLAIMS, result.json["claims"], strict=True):
        steps = [(step["id"], step["status"]) for step in found["proof_steps"]]
        assert steps == [(step.id, "holds") for step in claim.steps]
        assert not found["tightest"]["rule"].startswith("hypothesis")
        assert found["caveat"] == claim.caveat
    tightest = {c["id"]: c["tightest"] for c in result.json["claims"]}
    assert Fraction(tightest["section-4.2"]["left"]) == Fraction(667, 1000) ** 2
    closeness = {name: Fraction(each["ratio"]) for name, each in tightest.items()}
    assert closeness["theorem-2.5"] > Fraction(99, 100)
    assert closeness["theorem-2.6"] > Fraction(83, 100)
    assert closeness["theorem-2.6-improved"] > Fraction(94, 100)
    assert closeness["theorem-2.6-by-slack"] > Fraction(92, 100)


@pytest.mark.parametrize(("count", "left_out"), [(n, k) for n in (3, 4) for k in range(n)])
def test_samuels_bound_fails_the_audit_without_any_one_of_its_cases(monkeypatch, count, left_out):
    every_case = samuels_cases

    def all_but_one(means, level):
        cases = every_case(means, level)
        return cases[:left_out] + cases[left_out + 1 :] if len(means) == count else cases

    monkeypatch.setattr("checks.claims.tails.samuels_cases", all_but_one)
    assert audit(claims=["conjecture-8.1"])["conjecture-8.1"].status == "fails"


def test_a_claim_shows_both_sides(run):
    claims = {
        c["id"]: c for c in run("audit", EXAMPLES / "tight-family-5.json", "--json").json["claims"]
    }
    room = claims["lemma-3.2"]
    assert room["comparisons"] == 3 * 2 * 6  # points, arms and times
    assert Fraction(room["tightest"]["left"]) - Fraction(room["tightest"]["right"]) == Fraction(
        room["slack"]
    )
    assert claims["theorem-2.6"]["status"] == "not-applicable"
    assert claims["theorem-2.6-improved"]["steps"] == []
    assert {step["status"] for step in claims["section-4.3"]["proof_steps"]} == {"not-applicable"}


@pytest.mark.slow
def test_the_terminal_has_a_line_for_each_claim_and_then_the_verdict(run):
    lines = run("audit", EXAMPLES / "tight-family-5.json", "--html", "a.html").out.splitlines()
    assert [line.split()[0] for line in lines[1 : len(CLAIMS) + 1]] == [c.id for c in CLAIMS]
    assert lines[len(CLAIMS) + 2].startswith("verdict  no claim fails: 20 of 30 hold, 10 not")
    assert lines[-1] == "page     a.html" and max(map(len, lines)) <= 100


def test_verbose_gives_the_steps_the_notes_and_the_errata(run):
    words = "--max-states 300 --claim section-4.2 --verbose"
    out = run("audit", EXAMPLES / "appendix-a.json", *words.split()).out
    labels = re.findall(r"^  (\S+)", out, re.MULTILINE)
    assert [label for label in labels if label != "note"] == [
        "statement",
        *(step.id for step in BY_ID["section-4.2"].steps),
        *("coq", "erratum", "erratum", "erratum"),
    ]
    assert "raise --max-states" in " ".join(out.split())
    out = run("audit", EXAMPLES / "appendix-a.json", "--claim", "lemma-2.2", "--verbose").out
    assert re.search(r"conclusion tightest of .* at u = I\d on its root", " ".join(out.split()))
    assert "@" not in out and max(map(len, out.splitlines())) <= 100


def test_claims_are_chosen_and_found_by_their_ids(run):
    found = audit(claims=["appendix-a", "lemma-8.2"])
    assert list(found) == ["lemma-8.2", "appendix-a"] and found.subjects == ()
    assert found["appendix-a"].status == "holds" and "lemma-3.2" not in found
    assert found.to_html().count("<section") == 2
    with pytest.raises(KeyError, match=r"no claim 'lemma-3\.2', only lemma-8\.2, appendix-a"):
        found["lemma-3.2"]
    refused = run("audit", "--claim", "lemma 3.2")
    assert refused.status == 2 and "did you mean 'lemma-3.2'" in refused.err


@pytest.mark.parametrize(
    "name", ["section-3.1", "lemma-3.2", "lemma-2.3", "equation-20", "section-5"]
)
def test_the_tightest_case_is_saved_and_traced(name, run):
    found = audit(claims=[name])
    found.save_cases("cases")
    instance = refimpl.load(f"cases/{name}.json")
    point = refimpl.load_point(f"cases/{name}.point.json", layered := refimpl.reduce(instance))
    assert (instance, point) == (found[name].opened.instance, found[name].opened.point)
    if name == "lemma-3.2":
        again = half.enough_room(layered, point, explicit_solution(layered, point))
        assert found[name].tightest in list(again)
    words = found[name].opened.command(f"cases/{name}", BY_ID[name].traced).split()[1:]
    given = [e["value"] for e in run(*words, "--json").json["entries"] if e["step"] == "given"]
    assert sorted(map(Fraction, given)) == sorted(point.x.values())


def test_zero_against_zero_does_not_hold():
    for preemption, claim in ((True, "theorem-2.5"), (False, "theorem-2.4")):
        found = audit(Instance(2, preemption, [Job([(1, 1, 0)])]), claims=[claim])[claim]
        assert (found.status, found.notes) == ("not-applicable", ["each comparison is 0 against 0"])


def found_in(*comparisons):
    finding = Finding("claim")
    finding.run("", [("case", lambda: comparisons)])
    return finding


def test_the_tightest_is_the_conclusion_by_ratio():
    tiny = at_most("small slack", Fraction(1, 1000), Fraction(1, 100))
    close = at_least("close", Fraction(100), Fraction(99))
    others = (
        at_most("hypothesis: tight", ONE, ONE),
        equal("same", ONE, ONE),
        at_least("sign", ONE, ZERO),
    )
    assert found_in(tiny, close, *others).tightest == close
    assert found_in(others[0]).status == "not-applicable"
    broken = found_in(close, at_most("hypothesis: false", ONE, ZERO))
    assert (broken.status, broken.tightest) == ("fails", close)
    assert broken.notes == ["case: this is false: hypothesis: false: 1 <= 0"]


def never_preempt_and_the_like(wrong):
    def plant(monkeypatch):
        for name in ("plays_on", "index"):
            monkeypatch.setattr(PriorityPolicy, name, getattr(wrong, name))

    return pytest.param(plant, "section-4.1", id=wrong.__name__)


def halve_every_count(monkeypatch):
    right = sampling.free_mass
    monkeypatch.setattr(sampling, "free_mass", lambda *a: {u: c // 2 for u, c in right(*a).items()})


def take_epsilon_for_delta(monkeypatch):
    right = sampling.threshold
    monkeypatch.setattr(sampling, "threshold", lambda epsilon, _: right(epsilon, epsilon))


def shrink_the_fall_back(monkeypatch):
    right = sampling.all_starts
    monkeypatch.setattr(sampling, "all_starts", lambda *a: right(*a) / 100)


@pytest.mark.slow
@pytest.mark.parametrize("whole", [False, pytest.param(True, marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    ("plant", "claim"),
    [
        *map(never_preempt_and_the_like, WRONG_RULES),
        (halve_every_count, "theorem-2.4-sampled"),
        (take_epsilon_for_delta, "theorem-2.4-sampled"),
        (shrink_the_fall_back, "equation-17"),
    ],
)
def test_a_wrong_algorithm_fails_the_audit_with_no_file(plant, claim, whole, run, monkeypatch):
    """The quick form leaves out the other claims, which only take time."""
    plant(monkeypatch)
    result = run("audit", "--json", *["--claim", claim] * (not whole))
    assert result.status == 1
    assert claim in [c["id"] for c in result.json["claims"] if c["status"] == "fails"]


def test_bridges_rule_out_theorem_2_5():
    found = statuses(
        audit(
            paper.tight_family(2, preemption=True),
            claims=["theorem-2.4", "theorem-2.5", "theorem-2.6"],
        )
    )
    assert [found[name] for name in ("theorem-2.4", "theorem-2.5", "theorem-2.6")] == [
        "not-applicable",
        "not-applicable",
        "holds",
    ]


def test_what_is_too_large_does_not_hold():
    with limited(states=2):
        found = statuses(
            audit(paper.appendix_a(), claims=["lemma-2.2", "theorem-2.5", "lemma-4.1"])
        )
    assert (found["lemma-2.2"], found["theorem-2.5"], found["lemma-4.1"]) == (
        "too-large",
        "too-large",
        "holds",
    )


@pytest.mark.slow
def test_a_wrong_construction_fails_the_audit(run, monkeypatch):
    def doubled(layered, lp):
        point = explicit_solution(layered, lp)
        return replace(point, z={key: 2 * z for key, z in point.z.items()})

    monkeypatch.setattr(subject, "explicit_solution", doubled)
    result = run("audit", EXAMPLES / "tight-family-5.json", "--json")
    failing = {
        c["id"]: Fraction(c["slack"]) for c in result.json["claims"] if c["status"] == "fails"
    }
    assert result.status == 1
    assert set(failing) == {"equation-14", "lemma-3.1", "lemma-3.2", "theorem-2.4", "section-3.4"}
    assert max(failing.values()) < 0
    words = "--claim lemma-3.2 --claim reductions --save-cases cases --html a.html"
    text = " ".join(run("audit", EXAMPLES / "tight-family-5.json", *words.split()).out.split())
    assert (
        "conclusion this is false: " in text and "at i = " in text and "statement Cut" not in text
    )
    assert "verdict FAILED at lemma-3.2: 1 of 2 hold, 1 FAILED." in text
    assert Path("cases/lemma-3.2.active-arm.point.json").exists()
    assert 'download="lemma-3.2.active-arm.point.json"' in Path("a.html").read_text()


def test_a_step_that_is_not_proved_fails_its_claim(monkeypatch):
    monkeypatch.setattr(tails, "is_nonnegative", lambda *_: False)
    monkeypatch.setattr(report, "_EXTRA_POINTS", 0)
    assert statuses(audit(TIGHT, claims=["lemma-4.2"]))["lemma-4.2"] == "fails"


X, Y = symbols("x y")
QUADRANT, TRIANGLE = [X >= 0, Y >= 0], falling(1, X, Y, 0)


@pytest.mark.parametrize(
    ("expression", "region", "proved"),
    [
        ((X - Y) ** 2 / (1 + X), QUADRANT, True),
        (X**2 - X + 1, [X >= 0], True),
        (X - Y**2, TRIANGLE, True),
        (1 / (2 - X) - Y / 2, TRIANGLE, True),
        (X - 1, QUADRANT, False),
        (1 - X, QUADRANT, False),
        (-((X - Y) ** 2), QUADRANT, False),
        (X**2 - 3 * X + 2, QUADRANT, False),
        (X - Y - sympy.Rational(1, 10**20), TRIANGLE, False),
        (1 / (X - Y), TRIANGLE, False),
        (1 / (2 * X - 1) ** 2, TRIANGLE, False),
        (1 / (X - 2), TRIANGLE, False),
        (sympy.log(1 + X), QUADRANT, False),
        (X * Y, [X >= 0], False),
        (X, [X >= 1, X <= 0], False),
    ],
    ids=str,
)
def test_the_sign_test_cannot_be_fooled(expression, region, proved):
    assert is_nonnegative(expression, region) == proved


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.id)
def test_each_claim_and_each_step_has_its_tests(claim):
    test = importlib.import_module(f"proofs_as_tests.{claim.test_file.removesuffix('.py')}")
    source = inspect.getsource(test)
    shared = inspect.getsource(priorities) * ("proofs_as_tests.priorities" in source)
    assert all(check.__name__ in source + shared for check in claim.checks)
    assert "rejected(" in source + shared
    steps = {step.trial.check for step in claim.steps}
    assert steps <= set(getattr(test, "STEPS", ()))
    assert not steps or "= each_step_rejects(STEPS)" in source
    assert len({step.id for step in claim.steps}) == len(claim.steps)
    assert all(check.__module__.startswith("checks.claims.") for check in {*steps, *claim.checks})
    assert set(claim.uses) <= {each.id for each in CLAIMS[: CLAIMS.index(claim)]}


def test_a_report_or_a_finding_that_fails_is_false():
    held, unused, failed = Finding("a", comparisons=1), Finding("b"), Finding("c", errors=1)
    assert [bool(finding) for finding in (held, unused, failed)] == [True, True, False]
    assert Report((), {"a": held, "b": unused}, (), 0)
    assert not Report((), {"a": held, "c": failed}, (), 0)
