"""Pick-best: §2.4's pick is one multi-period action, and a chain only where it is asked for."""

import json
import sys
from fractions import Fraction

import pytest
from hypothesis import given

import refimpl
from checks import verify
from refimpl import BetaBernoulli, Instance, Mdp, Scope, bound, conform, optimum, reduce
from refimpl.testing import instances

PICKING = Scope(objectives=("pick-best",))
LIKELY = Instance(4, True, [BetaBernoulli(9, 1, copies=2)], "pick-best")
BOUNDS = {"action": "230784/249613", "chain": "81/50"}


@pytest.mark.parametrize("solver", ["auto", "simplex"])
def test_the_bound_is_that_of_section_2_4(solver):
    assert bound(LIKELY, solver).value == Fraction(BOUNDS["action"])
    even = Instance(1, True, [BetaBernoulli(copies=2)], "pick-best")
    assert bound(even, solver).value == Fraction(7, 12)


def by_the_letter(arm, exploring):
    """§2.4 written out as an ordinary process: each node gains an action that takes T+1 steps."""
    nodes = {
        u: {a: [(x.to, x.prob, x.time) for x in out] for a, out in actions.items()}
        | {"exploit": [("over", 1, exploring + 1, arm.values.get(u, 0))]}
        for u, actions in arm.nodes.items()
    }
    return Mdp(arm.root, nodes | {"over": {}}, copies=arm.copies)


@given(instances(Scope(("mdp",), ("pick-best",))))
def test_the_bound_is_that_of_the_reduction_written_out(instance):
    arms = [by_the_letter(arm, instance.budget) for arm in instance.arms]
    written_out = Instance(2 * instance.budget + 1, instance.preemption, arms)
    assert bound(instance).value == bound(written_out).value


@given(instances(PICKING))
def test_the_bound_is_at_most_the_best_value_and_the_chain_is_weaker(instance):
    action, chain = (bound(instance, pick=pick).value for pick in BOUNDS)
    assert optimum(instance).value <= action <= min(chain, 1)
    assert instance.preemption or action == chain


@pytest.mark.parametrize("pick", BOUNDS)
@pytest.mark.slow
def test_the_commands_take_the_form(pick, run, written, tmp_path):
    path = written(refimpl.to_document(LIKELY))
    words = [path, "--json", *["--pick", pick] * (pick == "chain")]
    assert run("bound", *words, "--certificate", "c.json").json["lp_bound"] == BOUNDS[pick]
    certificate = json.loads((tmp_path / "c.json").read_text())
    assert (certificate["pick"], verify(certificate).violation) == (pick, None)
    assert verify(certificate | {"pick": "chain" if pick == "action" else "action"}).violation
    assert f"RTP range {BOUNDS[pick]} " in run("export", *words, "--to", "vipr").json["text"]
    assert ("dashed" in run("export", *words, "--to", "dot").json["text"]) == (pick == "action")
    solved = run("solve", *words, "--budget", 1).json
    assert solved["policy"]["guarantee"] == {"action": "1/12", "chain": "4/27"}[pick]
    claims = {c["id"]: c["status"] for c in run("audit", *words, "--budget", 1).json["claims"]}
    assert claims["theorem-2.5"] == {"action": "not-applicable", "chain": "holds"}[pick]


def test_a_policy_on_the_chain_can_be_assessed():
    instance = Instance(1, True, [BetaBernoulli(copies=2)], "pick-best")
    result = refimpl.assess(instance, refimpl.optimal_policy(instance, pick="chain"))
    assert (result.gap_to_optimum, result.gap_to_bound) == (0, 0)


def test_an_unknown_form_is_refused():
    with pytest.raises(refimpl.InputError, match="pick: unknown form of the pick 'chian'"):
        reduce(LIKELY, pick="chian")


def candidate(value):
    script = (
        "import json, sys, refimpl\n"
        "for r in map(json.loads, sys.stdin):\n"
        f"    print(json.dumps({{'id': r['id'], **{value}}}), flush=True)"
    )
    return [sys.executable, "-c", script]


@pytest.mark.slow
def test_conform_catches_the_chain_unless_it_is_asked_for(tmp_path):
    chains = candidate(
        "{'value': str(refimpl.bound(refimpl.from_document(r['instance']), pick='chain').value)}"
    )
    options = {"tasks": ["lp_bound"], "scope": PICKING, "count": 5, "ladders": False}
    assert conform(chains, **options, pick="chain").ok
    found = conform(chains, **options).counterexample
    assert found.origin.startswith("vector")
    found.save(path := tmp_path / "saved.json", chains)
    assert conform(chains, replay=path).verdict == "wrong"


@pytest.mark.parametrize(("multi_period", "verdict"), [(True, "wrong"), (False, "unsupported")])
def test_a_candidate_with_no_multi_period_action_sees_no_bridge(multi_period, verdict):
    fails_on_a_bridge = candidate(
        "{'value': -1, 'unsupported': not any(u['bridge'] for u in r['layered']['nodes'])}"
    )
    scope = Scope(("beta-bernoulli",), ("pick-best",), multi_period=multi_period)
    options = {"tasks": ["policy_value"], "scope": scope, "count": 5, "ladders": False}
    assert conform(fails_on_a_bridge, **options).verdict == verdict
