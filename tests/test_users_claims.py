"""A user's own claim in the audit, their own point, and their own policy in a trace."""

import json
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import refimpl
from checks import violations
from checks.lps import poly_lp
from refimpl import InputError, Instance, Job, Play, at_most, audit, claim, paper, reduce
from refimpl.policies import Policy
from refimpl.shrinking.points import feasible_below
from refimpl.testing import lp_cases
from tests.support import AWKWARD, EXAMPLES

JOBS = paper.appendix_a()


def loads(layered, point):
    return [sum(x for (_, _, time), x in point.x.items() if time == t) for t in layered.times]


@claim
def one_play_a_step(layered, point):
    """No step has more than one play. That is (11)."""
    for t, load in enumerate(loads(layered, point), 1):
        yield at_most("the load", load, 1, t=t)


@claim(preemption=True)
def two_arms_at_most(layered, point):
    """At most two arms are played."""
    return at_most("the arms", len({u.arm for u, _, _ in point.x}), 2)


@claim(about="policy", preemption=False)
def two_plays_at_most(layered, point, law):
    yield refimpl.equal("the marginals", sum(law.z.values()), sum(point.x.values()))
    yield at_most("the plays", sum(loads(layered, point)), 2)


def test_a_true_claim_gets_our_cases_and_a_tightest_one():
    report = audit(claims=[one_play_a_step, "lemma-4.1"])
    assert report.ok and list(report) == ["lemma-4.1", "one_play_a_step"]
    assert report.subjects == audit(claims="lemma-4.1").subjects
    described = json.loads(json.dumps(report.to_json()))["claims"][1]
    assert (described["title"], described["coq"]) == ("No step has more than one play", None)
    found = report["one_play_a_step"]
    case, t = found.opened, found.tightest.where["t"]
    assert found.tightest.left == loads(reduce(case.instance), case.point)[t - 1] == 1


def test_a_false_claim_about_points_gets_a_shrunk_counterexample():
    found = audit(JOBS, claims=two_arms_at_most)["two_arms_at_most"]
    instance, point = found.opened.instance, found.opened.point
    assert (found.status, found.tightest.left) == ("fails", 3)
    assert (len(instance.each_arm), len(point.x), instance.preemption) == (3, 3, True)
    assert instance.budget <= 2 and not violations(poly_lp.feasible(reduce(instance), point))


def test_a_false_claim_about_policies_gets_a_shrunk_counterexample():
    jobs = Instance(6, False, [Job([(2, 1, 3)]), Job([(3, "1/2", 5), (4, "1/2", 1)])])
    found = audit(jobs, claims=[two_plays_at_most])["two_plays_at_most"]
    assert (found.status, found.tightest.rule) == ("fails", "the plays")
    assert (len(found.opened.instance.arms), found.opened.instance.budget) == (1, 3)
    assert audit(JOBS, claims=[two_plays_at_most])["two_plays_at_most"].status == "not-applicable"


@pytest.mark.slow
def test_a_claim_runs_on_the_workers():
    options = {"claims": [lambda *case: one_play_a_step(*case)], "thorough": True, "count": 4}
    assert audit(**options, workers=2).to_json() == audit(**options, workers=1).to_json()


def test_the_page_has_the_claim_and_keeps_its_text_as_text():
    def mine(layered, point):
        yield at_most(AWKWARD, 2, 1, arm=99, note=AWKWARD)

    mine.__doc__, mine.__name__ = f"My_own {AWKWARD}", '"><script>mine'
    page = audit(Instance(1, True, [Job([(1, 1, 1)])]), claims=[mine]).to_html()
    assert '<section id="scriptmine">' in page and "Your own claim." in page and "My_own" in page
    assert "<script>" not in page and "arm=" in page


@pytest.mark.parametrize(
    ("function", "error", "message"),
    [
        (lambda layered, point: [True], InputError, "must yield comparisons, not True"),
        (lambda layered, point: None, InputError, "must yield comparisons, not None"),
        (lambda layered, point: at_most("mine", 0.1, 1), InputError, "an int or a Fraction"),
        (lambda layered, point: 1 / 0, ZeroDivisionError, "division"),
        (lambda layered: [], TypeError, "positional argument"),
        (
            lambda layered, point: refimpl.assess(JOBS, lambda now: Play(9, "run")),
            refimpl.IllegalPlayError,
            "there is no arm 9",
        ),
    ],
)
def test_an_error_in_a_claim_is_the_users_and_refutes_nothing(function, error, message):
    with pytest.raises(error, match=message) as caught:
        audit(JOBS, claims=[function])
    assert json.dumps(refimpl.to_document(JOBS)) in caught.value.__notes__[0]


def test_two_claims_need_two_names():
    with pytest.raises(InputError, match="two are called 'lambda'"):
        audit(JOBS, claims=[lambda *_: [], lambda *_: []])


def test_the_command_takes_a_claim_from_a_file(run, written):
    source = "import refimpl\ndef few(layered, point):\n"
    written(f"{source}    yield refimpl.at_most('plays', len(point.x), 1)", "mine.py")
    words = "audit", EXAMPLES / "appendix-a.json", "--claim", "mine.py:few"
    result = run(*words, "--save-cases", "cases")
    assert result.status == 1 and "this is false: 2 <= 1" in result.out
    again = run("audit", "cases/few.json", "--point", "cases/few.point.json", *words[2:], "--json")
    assert again.json["claims"][0]["tightest"]["left"] == "2"


def test_a_point_to_audit_must_be_feasible_and_have_its_instance():
    layered = reduce(JOBS)
    point = refimpl.point_from(layered, {(layered.roots[0], "run", 1): 2}, allow_infeasible=True)
    with pytest.raises(InputError, match="needs a feasible point"):
        audit(JOBS, point=point)
    with pytest.raises(InputError, match="needs the instance"):
        audit(point=point)


@given(lp_cases(), st.randoms(use_true_random=False))
def test_any_plays_are_cut_down_to_a_feasible_point(case, dice):
    layered, point = case
    assert feasible_below(layered, point.x).x == {s: x for s, x in point.x.items() if x}
    wanted = {status: x * dice.choice([0, 1, 3]) for status, x in point.x.items()}
    assert violations(poly_lp.feasible(layered, feasible_below(layered, wanted))) == []


class DrawsAnything(Policy):
    """Its options are of the types that our own policies draw, and of others."""

    def begin(self, draw):
        options = [77, (), self.layered.roots[1], frozenset("a"), Fraction(1, 3)]
        return draw(dict.fromkeys(options, Fraction(1, 5))), "begun"

    def choose(self, t, joint, memory, draw):
        return (draw({joint[0]: 1}) and Play(0, "run") if t == 1 else None), memory


@pytest.mark.parametrize("policy", [DrawsAnything(reduce(JOBS)), lambda u, _: DrawsAnything(u)])
def test_a_trace_follows_a_users_policy(policy):
    traced = refimpl.trace(JOBS, policy=policy, seed=0)
    steps = [entry.step for entry in traced.entries if entry.step != "given"]
    assert steps[:9] == [*["draw"] * 5, "memory", "play", "outcome", "outcome"]
    assert "P[77] = 1/5" in repr(traced) and "begun" in json.dumps(traced.to_json())


def test_a_trace_refuses_a_policy_for_another_instance():
    with pytest.raises(InputError, match="must play this instance"):
        refimpl.trace(paper.tight_family(2), policy=DrawsAnything(reduce(JOBS)))
