"""The search for the least share that a user's policy earns of a point."""

import json
import random
import threading
import traceback
from fractions import Fraction
from functools import partial

import pytest

import refimpl
from checks import violations
from checks.lps import poly_lp
from refimpl import IllegalPlayError, InputError, InputWarning, Play, reduce, worst_share
from refimpl.policies import (
    FunctionPolicy,
    Policy,
    PriorityPolicy,
    SlackPolicy,
    evaluate,
    half_policy,
)
from refimpl.searches import climbing
from refimpl.searches.booking_edits import BookingEditor
from refimpl.searches.quest import Quest
from refimpl.searches.sketch import BANDS
from refimpl.testing import assert_guarantee

QUICK = {"count": 1, "workers": 1, "max_budget": 4}

USERS_FILE = """
from refimpl.policies import SlackPolicy

def thin(layered, point):
    print("what a user prints is not the result")
    return SlackPolicy(layered, point, scale=2)

def broken(layered, point):
    return {}["no such key"]
"""


@pytest.fixture
def short_climbs(monkeypatch):
    monkeypatch.setattr(climbing, "STEPS_FOR_A_SHARE", {1: 20, 2: 8, 3: 3, 4: 1})


def assert_is_a_witness(found, rounding):
    layered = reduce(found.instance)
    assert violations(poly_lp.feasible(layered, found.point)) == []
    assert found.point.value(layered) == found.point_value > 0
    assert evaluate(rounding(layered, found.point)).value == found.share * found.point_value


def test_the_half_policy_earns_one_half_and_its_witness_is_one_play(short_climbs):
    found = worst_share(half_policy, preemption=False, **QUICK)
    assert_is_a_witness(found, half_policy)
    assert (found.share, found.instance.budget, len(found.point.x)) == (Fraction(1, 2), 1, 1)


@pytest.mark.parametrize("bridges", [False, True])
@pytest.mark.parametrize("preemption", [False, True])
def test_every_edit_gives_a_feasible_point_within_the_quest(preemption, bridges):
    quest = Quest("share", preemption, 0, 6, None if bridges else True, False, True, None, print)
    editor, seen = BookingEditor(quest, BANDS, random.Random(0)), []
    for step in range(60):
        sketch = editor.edited(seen[-1][0]) if step % 10 else editor.sketch()
        layered = reduce(instance := sketch.instance(preemption))
        assert quest.admits(instance) and instance.budget <= 6
        assert violations(poly_lp.feasible(layered, sketch.point(layered))) == []
        seen.append((sketch, bool(layered.bridges)))
    assert any(has_bridges for _, has_bridges in seen) == bridges


def greedy_for_rewards(layered, point):
    """It plays whatever pays most at once, and so it is harmless where just one play pays."""
    return FunctionPolicy(layered, lambda now: max(now.plays, key=lambda p: now.plays[p].reward))


def test_a_policy_that_reads_the_rewards_is_measured_on_those_of_its_witness(short_climbs):
    found = worst_share(greedy_for_rewards, **QUICK)
    assert_is_a_witness(found, greedy_for_rewards)
    assert found.share < Fraction(1, 100)


def test_a_false_guarantee_fails_with_its_witness(short_climbs):
    with pytest.raises(AssertionError, match="the guarantee of 1/4 is false") as caught:
        assert_guarantee(PriorityPolicy, "1/4", bridges=False, **QUICK)
    *_, instance, point = str(caught.value).splitlines()
    assert not reduce(refimpl.loads(instance.removeprefix("the instance "))).bridges
    assert json.loads(point.removeprefix("the point "))["x"]
    assert_guarantee(PriorityPolicy, "4/27", bridges=False, **QUICK)


@pytest.mark.slow
def test_a_resumed_search_equals_an_unbroken_one(short_climbs, tmp_path):
    worst_share(SlackPolicy, **QUICK, out=tmp_path)
    found = worst_share(SlackPolicy, **QUICK | {"count": 2}, out=tmp_path)
    assert found == worst_share(SlackPolicy, **QUICK | {"count": 2})
    instance = refimpl.load(tmp_path / "instance.json")
    assert refimpl.load_point(tmp_path / "instance.point.json", reduce(instance)) == found.point
    for other in (partial(worst_share, PriorityPolicy), partial(refimpl.search, preemption=True)):
        with pytest.raises(InputError, match="another search"):
            other(**QUICK, out=tmp_path)


def test_a_policy_that_has_changed_does_not_resume_the_old_search(short_climbs, tmp_path):
    worst_share(lambda *case: SlackPolicy(*case), **QUICK, out=tmp_path)
    with pytest.raises(InputError, match="before it was changed"):
        worst_share(lambda *case: SlackPolicy(*case, scale=9), **QUICK, out=tmp_path)
    with pytest.raises(InputError, match="in which preemption was true; give that search's"):
        worst_share(lambda *case: half_policy(*case), **QUICK, preemption=False, out=tmp_path)


@pytest.mark.parametrize(
    ("memory", "chosen", "message"),
    [
        ((), Play(0, "run"), "choose must return a pair"),
        ((), None, "choose must return a pair"),
        ((), ((0, "run"), ()), "is neither a Play nor None"),
        ([], (None, ()), "memory must be hashable"),
        ((), (None, []), "memory must be hashable"),
    ],
)
def test_the_usual_slips_in_a_subclass_are_named(memory, chosen, message):
    class Slip(Policy):
        def begin(self, draw):
            return memory

        def choose(self, t, joint, memory, draw):
            return chosen

    with pytest.raises(IllegalPlayError, match=message):
        worst_share(lambda layered, point: Slip(layered), **QUICK)


def test_the_command_finds_a_witness_that_trace_and_audit_open(short_climbs, run, written):
    policy = ["--policy", f"{written(USERS_FILE, 'mine.py')}:thin"]
    options = "--preemption --max-budget 4 --count 1 --workers 1 --out found --json"
    result = run("search", *policy, *options.split())
    assert Fraction(result.json["share"]) <= Fraction(1, 2) and "what a user prints" in result.err
    files = ["found/instance.json", "--point", "found/instance.point.json"]
    assert "the slack policy, with seed" in run("trace", *files, *policy).out
    (audited,) = run("audit", *files, "--claim", "equation-20", "--json").json["claims"]
    assert (audited["status"], "its own point" in audited["tightest"]["case"]) == ("holds", True)


def test_progress_is_shown(short_climbs, capsys):
    lines = []
    with refimpl.limited(progress=lines.append):
        worst_share(half_policy, preemption=False, progress=True, **QUICK)
    assert capsys.readouterr().err == "round 1: 0.5\n"
    assert any(line.startswith("round 1: 0.5; ") for line in lines)


def dividing(layered, point):
    return 1 / 0


@pytest.mark.parametrize("workers", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_an_error_in_the_users_code_is_their_own(workers):
    with pytest.raises(ZeroDivisionError) as caught:
        worst_share(dividing, **QUICK | {"workers": workers})
    shown = "".join(traceback.format_exception(caught.value))
    assert "return 1 / 0" in shown and 'while dividing ran, on\nthe instance {"budget"' in shown


@pytest.mark.parametrize(
    ("rounding", "error", "message"),
    [
        ("slack", InputError, "rounding: must be a function from a layered instance"),
        (lambda layered, point: None, InputError, "must return a Policy, not null"),
        (
            lambda *_: refimpl.optimal_policy(refimpl.paper.appendix_a()),
            InputError,
            "this instance",
        ),
        (
            lambda layered, point: FunctionPolicy(layered, lambda now: Play(9, "run")),
            IllegalPlayError,
            "there is no arm 9",
        ),
    ],
)
def test_a_rounding_that_gives_no_legal_policy(rounding, error, message):
    with pytest.raises(error, match=message):
        worst_share(rounding, **QUICK)


def test_a_policy_with_randomness_of_its_own_gets_no_exact_share(short_climbs):
    scales = iter(range(2, 10**6))
    with pytest.raises(refimpl.CheckFailedError, match="all its randomness from draw"):
        worst_share(lambda *case: SlackPolicy(*case, scale=next(scales)), **QUICK)


def test_a_policy_that_is_always_too_large_names_the_limit(short_climbs):
    with refimpl.limited(states=1), pytest.raises(refimpl.SizeLimitError, match="on every case"):
        worst_share(SlackPolicy, **QUICK)


def test_a_function_that_cannot_travel_runs_on_one_core(short_climbs):
    lock = threading.Lock()
    with pytest.warns(InputWarning, match="one core is used"):
        found = worst_share(lambda *case: lock and SlackPolicy(*case), **QUICK | {"workers": 2})
    assert_is_a_witness(found, SlackPolicy)


@pytest.mark.parametrize(
    ("reference", "options", "shown"),
    [
        ("mine.py:broken", [], 'in broken\n    return {}["no such key"]'),
        ("mine.py:broken", [], 'the instance {"budget"'),
        ("unclosed.py:f", [], "SyntaxError"),
        ("mine.py:thn", [], "mine.py: unknown function or class 'thn'; did you mean 'thin'?"),
        ("mine.py", [], "as in mine.py:name"),
        ("yours.py:thin", [], "yours.py: there is no such file"),
        ("yours:thin", [], "there is no such module"),
        ("refimpl.policies:SlackPolicy", [], "--preemption searches those that do"),
        ("mine.py:thin", ["--uncorrelated"], "--uncorrelated is not for the search with --policy"),
    ],
)
def test_the_command_tells_what_is_wrong_with_a_file(reference, options, shown, run, written):
    written(USERS_FILE, "mine.py")
    written("def f(:", "unclosed.py")
    result = run("search", "--policy", reference, "--workers", 1, *options)
    assert (result.status, result.out) == (2, "")
    assert shown in result.err and "bug" not in result.err


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rounding", "guarantee", "target"),
    [
        (partial(PriorityPolicy, scale=3), Fraction(4, 27), Fraction(4, 27) * Fraction(21, 20)),
        (SlackPolicy, Fraction(4, 27), Fraction(19, 100)),
        (partial(SlackPolicy, scale=2), 0, Fraction(16, 100)),
    ],
    ids=["the paper's", "slack", "slack with C = 2"],
)
def test_the_search_comes_close_to_the_known_worst_cases(rounding, guarantee, target):
    found = worst_share(rounding, bridges=False, count=12, stop_below=target, workers=2)
    assert_is_a_witness(found, rounding)
    assert guarantee <= found.share < target
