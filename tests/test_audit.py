"""The audit, its page in a real browser, and the proofs' own tool."""

import inspect
import re
from dataclasses import replace
from fractions import Fraction

import pytest
import sympy

import refimpl
from refimpl import Instance, Job, audit, limited, paper
from refimpl.audits import algebra, report, subject
from refimpl.audits.claims import CLAIMS
from refimpl.display import printable
from refimpl.policies import explicit_solution
from tests.support import AWKWARD, EXAMPLES, ROOT, package, program

TIGHT = paper.tight_family(3)


def statuses(result):
    return {name: finding.status for name, finding in result.findings.items()}


def test_the_built_in_examples_meet_every_claim(run):
    result = run("audit", "--json")
    assert result.status == 0
    assert [(c["id"], c["status"]) for c in result.json["claims"]] == [
        (c.id, "holds") for c in CLAIMS
    ]
    assert [c["id"] for c in result.json["claims"] if c["conditional"]] == ["samuels-5"]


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
    assert claims["theorem-2.6"]["steps"] == []


def test_bridges_rule_out_theorem_2_5():
    found = statuses(audit(paper.tight_family(2, preemption=True)))
    assert [found[name] for name in ("theorem-2.4", "theorem-2.5", "theorem-2.6")] == [
        "not-applicable",
        "not-applicable",
        "holds",
    ]


def test_what_is_too_large_does_not_hold():
    with limited(states=2):
        found = statuses(audit(paper.appendix_a()))
    assert (found["lemma-2.2"], found["theorem-2.5"], found["lemma-4.1"]) == (
        "too-large",
        "too-large",
        "holds",
    )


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


def test_a_step_that_is_not_proved_fails_its_claim(monkeypatch):
    monkeypatch.setattr(algebra, "is_zero", lambda _: False)
    monkeypatch.setattr(report, "_EXTRA_POINTS", 0)
    assert statuses(audit(TIGHT))["lemma-4.2"] == "fails"


def test_the_sign_test_cannot_be_fooled():
    x, y = sympy.symbols("x y", positive=True)
    assert all(map(algebra.is_nonnegative, [(x - y) ** 2 / (1 + x), x * y + 1, x - x]))
    false = [
        x - 1,
        -((x - y) ** 2),
        (x - 1) ** 3,
        1 / (x - y),
        x**2 - 3 * x + 2,
        -x / (1 + y),
        sympy.log(x),
    ]
    assert not any(map(algebra.is_nonnegative, false))


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.id)
def test_what_a_claim_cites_exists(claim):
    test = (ROOT / "proofs_as_tests" / claim.test_file).read_text("utf-8")
    assert claim.checks[0].__name__ in test
    assert "rejected(" in test
    assert all(
        inspect.getmodule(check).__name__.startswith("checks.claims.") for check in claim.checks
    )
    earlier = [each.id for each in CLAIMS[: CLAIMS.index(claim)]]
    assert set(claim.uses) <= set(earlier)
    row = re.search(
        rf"^\| `{re.escape(claim.id)}` .*",
        (ROOT / "docs/paper-map.md").read_text("utf-8"),
        re.MULTILINE,
    )
    assert claim.checks[0].__name__ in row[0]


def test_the_page_in_a_browser(tmp_path):
    package("playwright")
    from playwright.sync_api import sync_playwright

    instance = Instance(4, False, [replace(TIGHT.arms[0], name=AWKWARD), Job([(1, 1, 1)])])
    (path := tmp_path / "audit.html").write_text(
        refimpl.audit(instance, name=AWKWARD).to_html(), "utf-8"
    )
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program("chromium"))
        page, events = browser.new_page(viewport={"width": 1200, "height": 800}), []
        for kind in ("request", "dialog", "pageerror", "console"):
            page.on(kind, events.append)
        page.goto(path.as_uri())
        assert [event.url for event in events] == [path.as_uri()]
        assert page.locator("script").count() == 0
        assert page.locator("h3").first.inner_text() == printable(AWKWARD)
        assert page.locator("svg.graph a").count() == page.locator("section").count() == len(CLAIMS)
        assert page.locator("svg.schedule").count() == 2
        page.click('svg.graph a[href="#lemma-3.2"]')
        section = page.locator("section:target")
        assert "def enough_room" in section.inner_text()
        section.locator("summary").last.click()
        assert "def test_there_is_enough_room" in section.inner_text()
        page.set_viewport_size({"width": 380, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= 380
        browser.close()
