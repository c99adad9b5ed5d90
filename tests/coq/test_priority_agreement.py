"""The policies of §3.4 and §4, and the tails of Appendix C, are the same in Coq as in Python."""

import random
from fractions import Fraction
from functools import cache
from itertools import chain, islice, product
from types import SimpleNamespace
from unittest.mock import patch

import pytest

from checks.claims.priority import UNIT_TIMES
from proofs_as_tests.support import with_its_point
from proofs_as_tests.wrong_rules import WRONG_RULES
from refimpl import SizeLimitError, bound, limited, paper
from refimpl.audits.claims import CLAIMS
from refimpl.model.points import arbitrary_point
from refimpl.paper import decomposition_algorithm as flows
from refimpl.paper import sampling_algorithm as sampling
from refimpl.paper.priority_runs import every_path
from refimpl.paper.which_policy import analysed_policy
from refimpl.policies import PriorityPolicy
from refimpl.testing import Scope, generate
from tests.coq.priority import beta_question, priority_case, sampled_case, tail_question
from tests.coq.questions import CONTENDED
from tests.coq.running import agree, answers, kinds_that_differ
from tests.coq.terms import Numbering

pytestmark = pytest.mark.slow

BATCHES, BATCH = 2, 100
_MOST_PATHS = 150


def points(seed, preemption):
    """By turns, an optimal point and an arbitrary one."""
    dice = random.Random(seed).randint
    for k, instance in enumerate(generate(seed, Scope(preemption=preemption))):
        lp = bound(instance)
        yield instance, lp.layered, arbitrary_point(lp.layered, dice) if k % 2 else lp.point


def has_few_paths(case):
    """Coq follows each path of the policy on its own."""
    try:
        with limited(states=100 * _MOST_PATHS):
            return len(every_path(analysed_policy(*case[1:], UNIT_TIMES, "random"))) <= _MOST_PATHS
    except SizeLimitError:
        return False


def reversed_match(arrivals, plays, match=flows.match_at_node):
    """The Decomposition Algorithm at one node, with the opposite choice in step 1."""
    return match(dict(reversed(arrivals.items())), plays)


def has_a_choice(case):
    """Whether the choice in step 1 makes a difference to q."""
    with patch.object(flows, "match_at_node", reversed_match):
        other = flows.matched_flows(*case[1:])
    return other != flows.matched_flows(*case[1:])


@cache
def cases(seed, count):
    chosen = islice(filter(has_few_paths, points(seed, True)), count)
    return [priority_case(*case, turn) for turn, case in enumerate(chosen)]


@cache
def contended():
    """Points on which arms contend, and some generated ones."""
    timetabled = [
        priority_case(name, *with_its_point(example), 0) for name, example in CONTENDED.items()
    ]
    choosing = islice(filter(has_few_paths, filter(has_a_choice, points("few", True))), 4)
    return timetabled + cases("few", 11) + [priority_case(*case, 0) for case in choosing]


@pytest.fixture(scope="module")
def contended_answers(definitions):
    answered = answers(definitions, contended())
    agree(contended(), answered)
    return answered


@pytest.mark.parametrize("seed", range(BATCHES))
def test_the_flows_and_the_policy_agree(seed, definitions):
    batch = cases(seed, BATCH)
    agree(batch, answers(definitions, batch))
    assert {bool(case.layered.bridges) for case in batch} == {False, True}


@pytest.mark.parametrize("wrong", WRONG_RULES)
def test_each_wrong_rule_is_noticed(wrong, contended_answers, monkeypatch):
    for name in ("plays_on", "index"):
        monkeypatch.setattr(PriorityPolicy, name, getattr(wrong, name))
    assert kinds_that_differ(contended(), contended_answers) == {"value", "on time"}


def test_another_choice_in_step_1_is_noticed(contended_answers, monkeypatch):
    monkeypatch.setattr(flows, "match_at_node", reversed_match)
    assert "q" in kinds_that_differ(contended(), contended_answers)


def test_the_policy_on_estimates_agrees(definitions):
    small = (c for c in points(0, False) if len(Numbering(c[1]).node) <= 12 and c[0].budget <= 5)
    batch = [sampled_case(*case) for case in islice(small, 30)]
    agree(batch, answers(definitions, batch))


def test_halved_counts_are_a_failure_in_coq_too(definitions, monkeypatch):
    right, lp = sampling.free_mass, bound(paper.tight_family(2))
    monkeypatch.setattr(sampling, "free_mass", lambda *a: {u: c // 2 for u, c in right(*a).items()})
    batch = [sampled_case("§3.1", lp.layered, lp.point)]
    assert "no failure" in kinds_that_differ(batch, answers(definitions, batch))


def test_tails_agree(definitions):
    (trials,) = (claim.trials for claim in CLAIMS if claim.id == "conjecture-8.1")
    tried = [build() for _, build in chain.from_iterable(t.fixed() for t in trials)][::5]
    questions = [tail_question(*case) for case in tried]
    asked = [SimpleNamespace(instance="", given={}, questions=questions)]
    agree(asked, answered := answers(definitions, asked))
    assert len({str(reply) for reply in answered[0]}) > 20


def test_beta_agrees(definitions):
    sixths = [Fraction(k, 6) for k in range(1, 7)]
    questions = [beta_question(3 * r, cap) for r, cap in product(sixths, sixths)]
    asked = [SimpleNamespace(instance="", given={}, questions=questions)]
    agree(asked, answers(definitions, asked))
