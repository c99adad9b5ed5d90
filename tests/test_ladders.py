"""The ladders of `conform`: what they cover, how a candidate caps them, and how a climb ends."""

import re
import sys
import time
from fractions import Fraction

import pytest

from refimpl import (
    BetaBernoulli,
    InputError,
    Instance,
    Job,
    Mdp,
    Scope,
    bound,
    conform,
    from_document,
    optimum,
)
from refimpl.oracle import cases, conformance, examiner
from refimpl.oracle.dimensions import DIMENSIONS, greatest, is_within, ranges_of
from refimpl.oracle.interruption import OutOfTime, within
from refimpl.oracle.ladders import LADDERS, climb
from refimpl.oracle.narrow_programs import NARROW_PROGRAMS
from refimpl.paper.plain_optimum import plain_optimum

OPTIMUM = {"tasks": ["optimum"], "count": 1, "timeout": 600}
"""With this timeout, no climb ends because the machine is busy."""


@pytest.fixture
def only(monkeypatch):
    """Leave `conform` just the ladders with these names, and no vectors."""

    def keep(*names):
        monkeypatch.setattr(cases, "LADDERS", [each for each in LADDERS if each.name in names])
        monkeypatch.setattr(cases, "shipped_vectors", lambda: {"cases": []})

    return keep


def right(request):
    return optimum(from_document(request["instance"]), check=False).value


def test_the_dimensions_of_an_instance():
    go = [("here", "1/7", 9, "5/2"), ("here", "6/7", 1, 0)]
    arms = [
        Job([(4, "1/2", 30), (2, "1/4", 1), (3, "1/4", 1)], copies=5),
        BetaBernoulli("1/11", 6, time=8),
        Mdp("here", {"here": {"go": go}, "nowhere": {}}),
    ]
    assert ranges_of(Instance(12, True, arms)) == {
        "arms": (7, 7),
        "copies": (1, 5),
        "outcomes": (3, 3),
        "nodes": (2, 2),
        "actions": (0, 1),
        "successors": (2, 2),
        "duration": (1, 9),
        "budget": (12, 12),
        "prior": (1, 6),
        "reward": (0, 30),
        "rarity": (2, 7),
        "denominator": (1, 11),
        "name": (2, 7),
    }


def test_every_dimension_passes_128_at_the_default_size_with_and_without_preemption():
    assert {each.dimension for each in LADDERS} == set(DIMENSIONS) == set(NARROW_PROGRAMS)
    reached = dict.fromkeys(DIMENSIONS, 0)
    for ladder in LADDERS:
        instances = [instance for _, instance in climb(ladder, "small", 0, 0, Scope(), {})]
        assert {instance.preemption for instance in instances} == {False, True}
        most = max(greatest(instance, ladder.dimension) for instance in instances)
        reached[ladder.dimension] = max(reached[ladder.dimension], most)
    assert min(reached.values()) > 128 and min(reached["reward"], reached["rarity"]) > 2**64


@pytest.mark.parametrize(
    "scope",
    [
        Scope(("job",), cancel=False, copies=False, preemption=False),
        Scope(("job",), cancel=False, multi_period=False),
        Scope(("mdp", "beta-bernoulli"), ("pick-best",), multi_period=False),
    ],
)
def test_the_rungs_keep_to_the_scope_and_end_at_the_caps(scope):
    caps = dict.fromkeys(DIMENSIONS, 11) | dict.fromkeys(["prior", "reward", "denominator"], 999)
    rungs = [i for each in LADDERS for _, i in climb(each, "large", 0, 0, scope, caps)]
    assert all(scope.admits(instance) and is_within(instance, caps) for instance in rungs)
    assert max(len(instance.each_arm) for instance in rungs) == 11


def keeping_outcomes(most):
    def solve(request):
        for arm in request["instance"]["arms"]:
            if len(outcomes := arm.get("outcomes", ())) > most:
                lost = sum(Fraction(outcome["prob"]) for outcome in outcomes[most:])
                arm["outcomes"] = [*outcomes[:most], {"size": 99, "prob": lost, "reward": 0}]
        return right(request)

    return solve


def test_a_narrow_solver_is_caught_and_shrunk_unless_it_declares_its_cap(only, monkeypatch):
    only("many-outcomes")
    monkeypatch.setattr(conformance, "SHRINK_SECONDS", 600)
    found = conform(keeping_outcomes(7), **OPTIMUM).counterexample
    assert found.origin.startswith("the ladder many-outcomes, at outcomes ")
    assert (len(found.instance.arms), greatest(found.instance, "outcomes")) == (1, 8)
    capped = conform(keeping_outcomes(7), **OPTIMUM, caps={"outcomes": 7})
    assert capped.ok and capped.to_json()["ranges"]["outcomes"]["most"] == 7
    assert re.search(r"\n  outcomes +\d to 7\n", repr(capped))


def spinning():
    while True:
        pass


def recursing():
    recursing()


@pytest.mark.parametrize(("past_its_reach", "lacking"), [(spinning, "time"), (recursing, "stack")])
def test_a_right_function_that_gets_no_higher_conforms(past_its_reach, lacking, only, monkeypatch):
    only("many-outcomes")

    def solve(request):
        is_large = greatest(from_document(request["instance"]), "outcomes") > 6
        return past_its_reach() if is_large else right(request)

    monkeypatch.setattr(examiner, "_TIME_TO_CLIMB_ON", 1)  # so that a busy machine ends no climb
    result = conform(solve, **OPTIMUM | {"timeout": 4})
    (end,) = result.ladder_ends
    assert (result.verdict, end.cause) == ("conforms", f"it ran out of {lacking}")
    assert f"climb ended    optimum on many-outcomes, at outcomes {end.height}: " in repr(result)


def test_a_function_that_is_stopped_leaves_no_exception_behind():
    outcomes = set()
    for length in range(200):
        try:
            outcomes.add(within(0.001, lambda pause=length / 10**5: time.sleep(pause)))
        except OutOfTime:
            outcomes.add("stopped")
    with pytest.raises(OutOfTime):
        within(0.001, spinning)
    assert outcomes <= {None, "stopped"}


PROGRAM = """
import json, sys, time
import refimpl
def deep(): deep()
for line in sys.stdin:
    request = json.loads(line)
    instance = refimpl.from_document(request["instance"])
    if instance.budget > 100 and len(instance.arms) == 2:
        {fault}
    value = str(refimpl.optimum(instance, check=False).value)
    print(json.dumps({{"id": request["id"], "value": value}}), flush=True)
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "verdict"),
    [
        ("time.sleep(600)", "conforms"),
        ("deep()", "conforms"),
        ("bytearray(2**62)", "conforms"),
        ("[][0]", "crashed"),
    ],
)
def test_a_program_may_run_out_of_something_but_may_not_crash(fault, verdict, only):
    only("short-jobs-in-a-long-budget", "one-long-job")
    result = conform(
        [sys.executable, "-c", PROGRAM.format(fault=fault)], **OPTIMUM | {"timeout": 20}
    )
    assert result.verdict == verdict
    assert result.ranges["optimum"]["budget"][1] > 1000 or verdict == "crashed"


def test_a_float_lp_is_spared_the_extreme_numbers_unless_it_asks_for_them(only):
    only("rare-outcome")

    def rarest(**options):
        result = conform(
            lambda request: bound(from_document(request["instance"])).value,
            **OPTIMUM | {"tasks": ["lp_bound"]} | options,
        )
        return result.ranges["lp_bound"]["rarity"][1]

    assert rarest(tolerance="1e-7") <= 10**5 < rarest(tolerance="1e-7", caps={"rarity": 10**9})
    assert rarest() > 2**64


@pytest.mark.slow
def test_the_plain_recursion_agrees_with_us_as_far_up_each_ladder_as_it_gets():
    result = conform(
        lambda asked: plain_optimum(from_document(asked["instance"])), **OPTIMUM | {"timeout": 2}
    )
    assert result.ok and set(result.ranges["optimum"]) == set(DIMENSIONS)


@pytest.mark.parametrize(
    ("cap", "message"),
    [
        ("outcome=3", "unknown dimension 'outcome'; did you mean 'outcomes'?"),
        ("outcomes", "such as outcomes=8"),
        ("outcomes=0", "caps.outcomes: must be at least 1"),
        ("reward=many", "caps.reward: "),
    ],
)
def test_a_cap_that_makes_no_sense(cap, message, run):
    result = run("conform", "--cap", cap, "--", "true")
    assert (result.status, message in result.err) == (2, True), result.err


def test_caps_must_be_a_mapping():
    with pytest.raises(InputError, match="caps: must be an object"):
        conform(right, caps=["outcomes"])
