"""No loop escapes the limits, and what is said at a limit adds up."""

import re

import pytest

import refimpl
from checks import pacing
from checks.lps import jumps
from checks.processes import reach
from refimpl import BetaBernoulli, Instance, Job, LimitError, Mdp, SizeLimitError, limited
from refimpl.fast.jumps import lp_kinds

LOOP = Mdp.chain("a", {"a": [("a", 1, 1, 1)]})
LATE_LOOP = Mdp.chain("wait", {"wait": [("a", 1, 5000)], "a": [("a", 1, 1, 1)]})


@pytest.mark.parametrize("arm", [LOOP, LATE_LOOP])
@pytest.mark.parametrize("command", ["optimum", "plan", "solve"])
def test_an_endless_loop_is_refused(arm, command, run, written):
    result = run(command, written(refimpl.to_document(Instance(10**9, True, [arm]))))
    assert (result.status, "past the limit of 1,000,000; raise --max-nodes" in result.err) == (
        3,
        True,
    )


def test_the_long_loops_of_the_checker_stop_at_a_limit(monkeypatch):
    kinds = lp_kinds(Instance(50, True, [LOOP]), "action")
    with limited(seconds=1e-9), pytest.raises(LimitError, match="time limit"):
        reach(kinds.arms[0][0], 10**12)
    calls = []
    monkeypatch.setattr(pacing, "watchers", [lambda: calls.append(1)])
    assert jumps.upper_bound(kinds, [0] * 50) == 50
    assert len(calls) >= 100


@pytest.mark.slow
@pytest.mark.parametrize("command", ["solve", "audit"])
def test_an_answer_with_no_number_has_status_3(command, run, written):
    path = written(refimpl.to_document(Instance(10**12, True, [BetaBernoulli()])))
    assert run(command, path).status == 3


def test_the_limit_that_a_message_asks_for_is_enough_for_that_step():
    instance = Instance(5000, False, [Job([(2, "1/2", 1), (3, "1/2", 1)])])
    with limited(nodes=100), pytest.raises(SizeLimitError) as stop:
        refimpl.bound(instance)
    numbers = [int(x.replace(",", "")) for x in re.findall(r"\d[\d,]*", str(stop.value))]
    steps, nodes, pairs, limit, given, needed = numbers
    assert (steps * nodes, limit, given) == (pairs, 20 * given, 100)
    with limited(nodes=needed):
        assert refimpl.bound(instance).value == 1


@pytest.mark.parametrize("reward", ["1e305", "1e-305"])
def test_rewards_that_no_simulation_holds_cost_only_the_estimates(reward):
    instance = Instance(6, False, [Job([(k, "1/2", reward), (4, "1/2", 0)]) for k in (1, 2, 3)])
    with limited(states=30):
        found = refimpl.solve(instance)
    assert found.complete
    assert found.optimum_between[0] <= refimpl.optimum(instance).value <= found.lp_bound
    assert any("simulation in floats" in note for note in found.notes)
