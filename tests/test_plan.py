"""A plan's tree earns its value, and following it gives the same advice as the tree."""

import subprocess
from fractions import Fraction
from textwrap import dedent
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.instances import cancellable
from refimpl import (
    BetaBernoulli,
    InputError,
    Instance,
    Job,
    Mdp,
    limited,
    load,
    optimum,
    paper,
    plan,
)
from refimpl.optima.methods import Methods
from refimpl.optima.plain import plain_optimum
from refimpl.plans import history
from refimpl.plans.tree import LATE
from refimpl.testing import instances
from tests.support import AWKWARD, EXAMPLES, program
from tests.varied import varied

small = instances() | st.integers(0, 10**6).map(lambda seed: varied(seed, 3, (6, 10)))


def earned(instance, decision, events=()):
    """Add a whole tree up. Only a pick needs to know where its arm has come to."""
    if decision is None:
        return 0
    if not decision.branches:
        (arm,) = (a.arm for a in history.after(instance, events).arms if a.number == decision.arm)
        return (
            arm.values.get(arm.root, 0)
            if isinstance(arm, Mdp)
            else arm.alpha / (arm.alpha + arm.beta)
        )
    assert sum(branch.chance for branch in decision.branches) == 1
    return sum(
        b.chance * (b.reward + earned(instance, b.then, [*events, f"{decision.name}: {b.outcome}"]))
        for b in decision.branches
    )


def test_appendix_a_reads_as_in_the_paper():
    assert repr(plan(paper.appendix_a())) == dedent("""\
        expected reward  11.5 in 10 steps; optimal
        first play       run I1 for 1 step

        if the first play is  the best is
        run I1 for 1 step     11.5
        run I2 for 9 steps    11
        run I3 for 4 steps    11

        run I1 for 1 step
          done after 1 (chance 1/2, earns 4); then run I2 for 9 steps
            done after 9 (earns 9); then stop
          not done after 1 (chance 1/2); then run I3 for 4 steps
            done after 4 (chance 1/2, earns 8); then go on with I1 for 5 steps
              done after 6 (earns 4); then stop
            not done after 4 (chance 1/2); then go on with I3 for 4 steps
              done after 8 (earns 8); then stop""")


@given(small)
def test_the_whole_tree_earns_the_optimum(instance):
    found = plan(instance, depth=100)
    assert found.optimal
    assert earned(instance, found.tree) == found.value == plain_optimum(instance)


@settings(max_examples=40)
@given(small, st.randoms(use_true_random=False))
def test_after_any_branch_the_plan_is_worth_what_the_tree_says(instance, dice):
    decision, events = plan(instance, depth=100).tree, []
    while decision and decision.branches:
        branch = dice.choice(decision.branches)
        if branch.outcome == LATE:
            break
        events.append(f"{decision.name}: {branch.outcome}")
        decision = branch.then
        assert plan(instance, after=events).value == earned(instance, decision, events)


def test_each_first_play_is_worth_its_reward_and_the_best_that_can_follow():
    instance = Instance(4, False, [BetaBernoulli(1, 1), BetaBernoulli(3, 2), BetaBernoulli(1, 5)])
    for first, value, at_most in plan(instance).alternatives:
        arm = instance.arms[first.arm]
        mean = arm.alpha / (arm.alpha + arm.beta)
        won, lost = (
            plan(instance, after=[f"{first.arm}: {o}"]).value for o in ("success", "failure")
        )
        assert value == at_most == mean * (1 + won) + (1 - mean) * lost


@given(small, st.sampled_from([0, 1, 2, None]))
def test_a_search_values_the_first_plays_as_the_sweep_does(instance, rounds):
    methods = Methods(instance, every_first=True)
    right = {(slot, move): v for slot, move, v, _ in methods.swept(10**8, patient=True).firsts}
    found = methods.searched(methods.rough_prices(), 10**8, rounds=rounds)
    assert all(low <= right[slot, move] <= high for slot, move, low, high in found.firsts)
    if rounds is None:
        assert {(slot, move): low for slot, move, low, _ in found.firsts} == right


def test_where_the_optimum_is_out_of_reach_the_plan_says_so_and_still_earns_its_value():
    instance = cancellable(7, 24)
    with limited(states=60):
        found = plan(instance, depth=1)
    assert found.value <= optimum(instance).value < found.at_most
    assert (found.to_json()["optimal"], found.alternatives[0].value) == (False, found.value)
    assert "the optimum is between" in repr(found)


def test_without_preemption_the_arm_under_way_is_lost_if_it_is_left():
    paused, lost = (
        plan(paper.appendix_a(preemption=allowed), after=["I1: not done after 1"])
        for allowed in (True, False)
    )
    assert (paused.first.name, paused.value, lost.first.name, lost.value) == ("I3", 10, "I2", 9)


def test_a_job_may_be_left_between_its_sizes():
    found = plan(paper.appendix_a(), after=["I1: not done after 4"])
    assert (found.first.words, found.value, found.left) == ("go on with I1 for 2 steps", 8, 6)


def test_a_knapsack_lists_its_items(run, written):
    path = written("3 10\n5 4\n4 3\n8 6\n", "items.kp")
    assert run("plan", path).out.splitlines()[3:] == [
        "take    size  reward",
        "item 1  4     5",
        "item 3  6     8",
        "in all  10    13",
    ]
    data = run("plan", path, "--json", "--after", "item 2: done after 3").json
    assert (data["value"], data["optimal"], data["first"]["arm"]) == ("8", True, 2)


def test_with_nothing_to_earn_there_is_no_first_play(run):
    assert plan(Instance(3, False, [Job([(1, "1/2", 0), (9, "1/2", 5)])])).first is None
    events = ["--after", "I1: done after 1", "--after", "I2: done after 9"]
    data = run("plan", EXAMPLES / "appendix-a.json", "--json", *events).json
    assert (data["value"], data["optimal"], data["first"]) == ("0", True, None)


def test_the_tree_stops_at_a_readable_depth_and_says_that_it_goes_on():
    instance = load(EXAMPLES / "clinical-trial.json")
    lines = list(plan(instance).tree.lines())
    assert len(lines) <= 30
    assert lines[-1].endswith("then ...")
    assert len(list(plan(instance, depth=5).tree.lines())) == 62


@pytest.mark.parametrize(
    ("events", "message"),
    [
        (["I4: done after 1"], r"after\[0\]: unknown arm 'I4'"),
        (["I1"], "a colon"),
        (["I1: finished"], "'done after N' or 'not done after N'"),
        (["I1: done after 2"], "I1 cannot end after 2; its sizes are 1, 6"),
        (["I1: not done after 6"], "is done after 6"),
        (["I1: done after 1", "I1: done after 1"], r"after\[1\]: I1 is done"),
        (["I1: not done after 1", "I3: done after 4", "I1: done after 6"], "cannot be resumed"),
        (["I1: done after 6", "I2: done after 9"], "takes 9 steps, but the budget has only 4 left"),
        ("I1: done after 1", "must be a list"),
    ],
)
def test_a_history_that_cannot_have_happened(events, message):
    with pytest.raises(InputError, match=message):
        plan(paper.appendix_a(preemption=False), after=events)


def test_equal_names_and_copies_are_told_apart():
    instance = Instance(3, True, [BetaBernoulli(name="a: b", copies=2)])
    assert plan(instance, after=["a: b #1: failure"]).first.name == "a: b #2"


def test_users_text_stays_text_in_the_picture_and_the_notebook():
    program("dot")
    found = plan(Instance(2, True, [BetaBernoulli(name=AWKWARD), BetaBernoulli(1, 9)]))
    texts = [
        e.text for e in ElementTree.fromstring(found.to_svg()).iter() if e.tag.endswith("text")
    ]
    assert any("<script>alert(1)</script> &amp;" in text for text in texts)
    assert "<svg" in found._repr_html_()
    assert "<script" not in found._repr_html_()
    assert "\x1b" not in repr(found)


def test_without_graphviz_a_notebook_gets_the_outline(monkeypatch, run):
    monkeypatch.setenv("PATH", "")
    assert "then run I2" in plan(paper.appendix_a())._repr_html_()
    result = run("plan", EXAMPLES / "appendix-a.json", "--svg", "tree.svg")
    assert (result.status, "needs Graphviz" in result.err) == (2, True)


def test_the_picture_can_be_piped(run):
    piped = run("plan", EXAMPLES / "appendix-a.json", "--dot", "-")
    drawn = subprocess.run(
        [program("dot"), "-Tplain"], input=piped.out, text=True, capture_output=True
    )
    assert drawn.stdout.count("\nedge ") == 7
    assert "result: expected reward" in piped.err
    assert Fraction(run("plan", EXAMPLES / "appendix-a.json", "--json").json["value"]) == Fraction(
        23, 2
    )
