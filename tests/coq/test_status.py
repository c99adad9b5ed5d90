"""A claim is proved only if Coq says so in this run."""

import html
import os
import re
import shutil

import pytest

import refimpl
from proofs_as_tests.support import with_z
from refimpl.audits import coq, report, subject
from refimpl.audits.claims import CLAIMS
from tests.coq.running import coqc
from tests.support import EXAMPLES, ROOT, program

TIGHT = EXAMPLES / "tight-family-5.json"
THEOREMS = [name for claim in CLAIMS for name in claim.theorems]


def statuses(result):
    return {c["id"]: c["coq"]["status"] for c in result.json["claims"] if c["coq"]}


@pytest.fixture
def sources(tmp_path, monkeypatch):
    """A tiny development in place of the real one, with each theorem as ``proofs`` gives it."""

    def plant(**proofs):
        coqc()
        (folder := tmp_path / "planted").mkdir()
        (folder / "_CoqProject").write_text("Theorems.v")
        sound = "Theorem {} : True.\nProof. exact I. Qed."
        texts = [proofs.get(name, sound).format(name) for name in THEOREMS]
        (folder / "Theorems.v").write_text("\n\n".join(texts))
        monkeypatch.setattr(coq, "SOURCES", folder)
        monkeypatch.setattr(report, "_EXTRA_POINTS", 0)

    return plant


def test_each_theorem_has_a_claim_and_each_file_is_built():
    assert sorted(coq.statements()) == sorted(THEOREMS)
    present = {path.relative_to(coq.SOURCES).as_posix() for path in coq.SOURCES.rglob("*.v")}
    assert sorted(coq.source_files()) == sorted(present)


def test_the_docs_list_each_claim_that_is_proved():
    page = (ROOT / "docs/proofs.md").read_text("utf-8")
    for claim in filter(lambda claim: claim.theorems, CLAIMS):
        assert f"`{claim.id}`" in page.partition("## What is proved")[2].partition("##")[0]
    assert coq.statements()["half_is_playable"].partition("\n")[2] in page


def test_nothing_is_admitted_even_where_no_theorem_needs_it():
    unproved = re.compile(r"\b(Admitted|admit|Abort|Axioms?|Parameters?|Conjectures?|Unset)\b")
    for name in coq.source_files():
        code = re.sub(r"\(\*.*?\*\)", "", (coq.SOURCES / name).read_text("utf-8"), flags=re.DOTALL)
        assert not unproved.search(code), name


@pytest.mark.slow
def test_without_the_option_nothing_is_called_proved(run, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    result = run("audit", TIGHT, "--json", "--html", "page.html")
    claims = {c["id"]: c for c in result.json["claims"]}
    assert result.status == 0
    assert set(statuses(result).values()) == {"not-run"}
    assert claims["lemma-3.2"]["coq"] == {
        "theorem": "enough_room",
        "premises": [],
        "status": "not-run",
    }
    assert claims["appendix-a"]["coq"] is None
    assert not any("Coq" in c["evidence"] for c in claims.values())
    page = (tmp_path / "page.html").read_text("utf-8")
    assert not re.search('Coq: checked|class="(badge )?proved"', page)
    text = html.unescape(re.sub("<.*?>", "", page))
    assert all(statement in text for statement in coq.statements().values())


def test_without_coq_the_option_says_how_to_install_it(run, monkeypatch):
    monkeypatch.setenv("PATH", "")
    result = run("audit", TIGHT, "--coq")
    assert result.status == 2
    assert "apt-get install coq" in result.err


@pytest.mark.slow
def test_a_program_that_only_succeeds_proves_nothing(run, tmp_path, monkeypatch):
    (tmp_path / "coqc").symlink_to(program("true"))
    monkeypatch.setenv("PATH", str(tmp_path))
    result = run("audit", TIGHT, "--coq", "--json")
    assert (result.status, set(statuses(result).values())) == (2, {"not-built"})
    assert "of unknown version, did not say what" in result.json["build_error"]


def test_rocq_is_used_where_there_is_no_coqc(tmp_path, monkeypatch):
    (rocq := tmp_path / "rocq").write_text(f'#!{program("sh")}\necho "Error: $*"; exit 1')
    rocq.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(coq.BuildError, match=r"Error: compile -q .* Refimpl \S+\.v$"):
        coq.check(["any"])


@pytest.fixture
def broken_rocq(written, tmp_path, monkeypatch):
    """A Rocq whose standard library was not installed."""
    script = f"""#!{program("sh")}
        [ "$2" = -print-version ] && echo 9.2 5.4.1 && exit
        echo 'Warning: "From Coq" has been replaced by "From Stdlib".'
        echo 'File "./Sums.v", line 5, characters 0-9:'
        echo 'Error: Cannot find a physical path bound to logical path Bool.'
        exit 1"""
    written(script, "rocq").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))


def test_a_build_that_fails_is_not_a_false_claim(broken_rocq, run, tmp_path):
    words = ("audit", TIGHT, "--coq", "--claim", "lemma-3.2", "--claim", "theorem-2.4")
    result, as_json = run(*words, "--html", "page.html"), run(*words, "--json")
    assert (result.status, as_json.status) == (2, 2)
    assert [claim["status"] for claim in as_json.json["claims"]] == ["holds", "holds"]
    assert set(statuses(as_json).values()) == {"not-built"}
    error = as_json.json["build_error"]
    assert re.match(r"Rocq 9.2 could not build \S+: File .* Error: Cannot find a physical", error)
    assert " ".join(result.out.split()).count(error) == 1
    assert result.out.count("tested; proof not built") == 2
    assert "FAILED" not in result.out and "proved" not in result.out
    page = (tmp_path / "page.html").read_text("utf-8")
    assert error in html.unescape(page)
    assert "proof not run" not in page
    assert not re.search('class="(badge )?(proved|checked|fails|failed)"', page)
    assert not refimpl.audit(refimpl.load(TIGHT), claims="lemma-3.2", coq=True)


def test_a_false_claim_is_not_hidden_by_a_build_that_fails(broken_rocq, run, monkeypatch):
    solution = subject.explicit_solution
    monkeypatch.setattr(subject, "explicit_solution", lambda *case: with_z(solution(*case), 2))
    result = run("audit", TIGHT, "--coq", "--claim", "theorem-2.4")
    assert result.status == 1
    assert "FAILED at theorem-2.4" in result.out and "Rocq 9.2 could not build" in result.out


@pytest.mark.slow
@pytest.mark.parametrize("script", ["echo 'Error: no good'; exit 1", "exit 0"])
def test_coqchk_must_say_that_it_accepts(script, sources, tmp_path, monkeypatch):
    sources()
    (coqchk := tmp_path / "coqchk").write_text(f"#!{program('sh')}\n{script}")
    coqchk.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    assert coq.check(["enough_room"]) == {"enough_room": ""}
    with pytest.raises(coq.BuildError, match="coqchk did not confirm"):
        coq.check(["enough_room"], coqchk=True)


def test_the_error_is_quoted_and_not_the_warnings_before_it(sources):
    old = '#[deprecated(since="1")] Notation old := True.\n' + "Check old.\n" * 9
    sources(enough_room=old + "Theorem {} : False.\nProof. exact I. Qed.")
    quoted = r'could not build Theorems.v: File "\S+ line \d+, \S+ \S+ Error: The term'
    with pytest.raises(coq.BuildError, match=quoted):
        coq.check(["enough_room"])


@pytest.mark.slow
@pytest.mark.parametrize(
    "proof",
    [
        "Theorem {} : False.\nProof. Admitted.",
        "Axiom wish : False.\nTheorem {} : False.\nProof. exact wish. Qed.",
        "Unset Guard Checking.\nFixpoint loop (n : nat) : False := loop n.\nSet Guard Checking.\n"
        "Theorem {} : False.\nProof. exact (loop 0). Qed.",
    ],
)
def test_an_assumption_fails_just_its_claim(proof, sources, run):
    sources(one_half_is_the_limit=proof)
    result = run("audit", TIGHT, "--coq", "--json")
    assert result.status == 1
    assert [name for name, status in statuses(result).items() if status != "checked"] == [
        "section-3.1"
    ]
    assert [c["id"] for c in result.json["claims"] if c["status"] == "fails"] == ["section-3.1"]


@pytest.mark.slow
def test_the_graph_tells_proved_from_tested(sources, run, tmp_path):
    sources()
    assert run("audit", TIGHT, "--coq", "--html", "page.html").status == 0
    page = (tmp_path / "page.html").read_text("utf-8")
    boxes = dict(re.findall(r'<a href="#([^"]+)" class="([^"]+)">', page))
    named = ["theorem-2.5", "theorem-2.6-improved", "conjecture-8.1", "section-4.1"]
    assert [boxes[name] for name in named] == ["proved", "proved", "holds", "not-applicable"]


@pytest.mark.slow
def test_a_proof_that_does_not_compile_is_named(sources, run):
    sources(enough_room="Theorem {} : False.\nProof. exact I. Qed.")
    result = run("audit", TIGHT, "--coq")
    assert result.status == 2
    named = r"coq (Coq 8|Rocq 9)\.\S+ could not build Theorems.v: File .* line \d+"
    assert re.search(named, " ".join(result.out.split()))
    assert "proved in Coq" not in result.out and "Coq checked" not in result.out


@pytest.mark.slow
def test_the_proofs_fail_for_a_policy_that_is_too_greedy(tmp_path, monkeypatch):
    coqc()
    half = shutil.copytree(coq.SOURCES, tmp_path / "changed") / "Definitions/Half.v"
    half.write_text(half.read_text("utf-8").replace("(2 * f i)", "f i"), "utf-8")
    monkeypatch.setattr(coq, "SOURCES", tmp_path / "changed")
    needed = coq.with_sources({(name := "Proofs/HalfPolicy.v"): coq.source(name)})
    (coq.SOURCES / "_CoqProject").write_text("\n".join(needed))
    with pytest.raises(coq.BuildError, match=f"could not build {name}"):
        coq.check(["half_is_playable"])
