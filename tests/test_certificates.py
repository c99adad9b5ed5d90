"""Certificates: true ones are accepted, and no change that makes a claim false is."""

import copy
import json
import os
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import refimpl
from checks import MalformedError, TooLargeError, verify
from refimpl import bound, bound_certificate, optimum, optimum_certificate, paper
from refimpl.shrinking.instances import neighbours
from refimpl.testing import instances
from tests.support import EXAMPLES, REFIMPL, ROOT
from tests.test_json import damaged

KINDS = {
    "lp_bound": (lambda i: bound_certificate(bound(i)), bound),
    "optimum": (optimum_certificate, optimum),
}
kinds = st.sampled_from(sorted(KINDS))
shifts = st.sampled_from([Fraction(1, 10**40), Fraction(-1, 10**40), Fraction(1), Fraction(-1, 3)])


@given(instances(), kinds, shifts)
def test_a_true_value_is_accepted_and_any_other_is_not(instance, kind, shift):
    make, solve = KINDS[kind]
    certificate = make(instance)
    verdict = verify(certificate)
    assert (verdict.claim, verdict.value, verdict.violation) == (kind, solve(instance).value, None)
    assert verify(certificate | {kind: str(verdict.value + shift)}).violation


@given(instances(), kinds, st.data())
@pytest.mark.slow
def test_evidence_for_one_instance_proves_nothing_false_of_another(instance, kind, data):
    make, solve = KINDS[kind]
    other = data.draw(st.sampled_from([instance, *neighbours(instance)]))
    certificate = make(instance) | {"instance": refimpl.to_document(other)}
    if other.horizon == instance.horizon or kind == "optimum":
        verdict = verify(certificate)
        assert verdict.violation or verdict.value == solve(other).value


@given(instances(), shifts, st.data())
def test_no_entry_of_a_table_can_be_changed(instance, shift, data):
    certificate = copy.deepcopy(optimum_certificate(instance))
    row = data.draw(st.sampled_from(certificate["table"]))
    row[-1] = str(Fraction(row[-1]) + shift)
    assert verify(certificate).violation


@settings(max_examples=200)
@given(instances(), kinds, st.data())
@pytest.mark.slow
def test_a_damaged_certificate_is_refused_or_rejected_or_still_true(instance, kind, data):
    make, solve = KINDS[kind]
    certificate = data.draw(damaged(make(instance)))
    try:
        verdict = verify(certificate, max_nodes=2000)
    except (MalformedError, TooLargeError):
        return
    assert (
        verdict.violation
        or verdict.value == solve(refimpl.from_document(certificate["instance"])).value
    )


def test_the_verifier_runs_on_the_standard_library_alone(run, written, tmp_path):
    def check(*words):
        return subprocess.run(
            [sys.executable, "-S", "-E", "-m", "checks", *words], cwd=ROOT, capture_output=True
        ).returncode

    path, out = written(refimpl.to_document(paper.appendix_a())), tmp_path / "c.json"
    for command, key in (("bound", "lp_bound"), ("optimum", "optimum")):
        assert run(command, path, "--certificate", out).status == 0
        assert check(out, "--instance", path) == 0
        assert check(written(json.loads(out.read_text()) | {key: "12"}, "false.json")) == 1
        assert check(written(out.read_text()[:-9], "cut.json")) == 2


def test_checks_imports_only_the_standard_library():
    lines = [
        line.split()
        for path in (ROOT / "checks").rglob("*.py")
        for line in path.read_text("utf-8").splitlines()
    ]
    imports = [
        w for w in lines if w[:1] == ["import"] or (w[:1] == ["from"] and w[2:3] == ["import"])
    ]
    assert {words[1].partition(".")[0] for words in imports} - sys.stdlib_module_names == {"checks"}


def test_a_false_certificate_is_never_written(tmp_path):
    (path := tmp_path / "c.json").write_text("what was there")
    with pytest.raises(refimpl.CheckFailedError):
        refimpl.save_certificate(optimum_certificate(paper.appendix_a()) | {"optimum": "12"}, path)
    assert path.read_text() == "what was there"


def test_the_verify_command_has_the_verifiers_statuses(run, written, tmp_path):
    table = [EXAMPLES / "jobs.csv", "--budget", 10]
    run("optimum", *table, "--certificate", "c.json")
    assert run("verify", "c.json") == (0, "verified: optimum = 10\n", "")
    assert run("verify", "c.json", "--json").json == {"valid": True, "optimum": "10", "fault": None}
    assert run("verify", "c.json", "--instance", *table).status == 0
    assert run("verify", "c.json", "--instance", *table, "--cancel").status == 1
    false = written(json.loads((tmp_path / "c.json").read_text()) | {"optimum": "12"})
    assert run("verify", false)[:2] == (
        1,
        "rejected: false: certificate.lower is for the claimed value: 10 == 12\n",
    )
    for words in ([written("{}")], ["none.json"], ["c.json", "--budget", 3]):
        assert run("verify", *words)[:2] == (2, "")
    too_large = run("verify", "c.json", "--max-nodes", 2)
    assert (too_large.status, "raise --max-nodes" in too_large.err) == (3, True)


@pytest.fixture(params=["checks.py", "checks/__init__.py"])
def beside_a_namesake(request, tmp_path):
    """Run a command in a folder that has a false certificate, and the user's own ``checks``."""
    (own := tmp_path / request.param).parent.mkdir(exist_ok=True)
    own.write_text("open('it ran', 'w')")
    false = optimum_certificate(paper.appendix_a()) | {"optimum": "12"}
    (tmp_path / "c.json").write_text(json.dumps(false))

    def command(*words):
        options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path)}}
        done = subprocess.run(words, capture_output=True, text=True, **options)
        assert not (tmp_path / "it ran").exists()
        return done

    return command


@pytest.mark.parametrize(
    "words",
    [
        [Path(sys.executable).with_name("refimpl"), "verify"],
        [*REFIMPL, "verify"],
        [sys.executable, "-I", "-m", "checks"],
    ],
    ids=["script", "module", "stand-alone"],
)
def test_a_users_own_checks_cannot_stand_in_for_the_verifier(words, beside_a_namesake):
    done = beside_a_namesake(*words, "c.json")
    assert (done.returncode, done.stdout[:9]) == (1, "rejected:")


def test_importing_beside_a_users_own_checks_names_the_cause(beside_a_namesake, tmp_path):
    last = beside_a_namesake(sys.executable, "-c", "import refimpl").stderr.splitlines()[-1]
    assert last.startswith(f"ImportError: refimpl needs its own package 'checks', but {tmp_path}")
