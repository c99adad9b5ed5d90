"""The priority policy's chances of each joint node and each play are the same in Coq and Python."""

from functools import cache
from itertools import islice
from math import prod

import pytest

from checks.claims.priority import BY_SLACK, IMPROVED, MULTI_PERIOD, UNIT_TIMES
from proofs_as_tests.support import with_its_point
from proofs_as_tests.wrong_rules import WRONG_RULES
from refimpl.audits.coq import SOURCES, compile_in
from refimpl.paper.priority_policy import TIES
from refimpl.paper.which_policy import analysed_policy
from refimpl.policies import PriorityPolicy, evaluate
from tests.coq.priority import asked
from tests.coq.questions import CONTENDED, Question, both
from tests.coq.running import agree, answers, coqc, kinds_that_differ
from tests.coq.terms import Numbering
from tests.coq.test_priority_agreement import has_few_paths, points

pytestmark = pytest.mark.slow

ANALYSES = (UNIT_TIMES, MULTI_PERIOD, IMPROVED, BY_SLACK)
_GENERATED, _MOST_JOINT_NODES = 48, 200


def point_case(name, layered, lp, turn):
    """Every y and z. As ``turn`` grows, each analysis meets every tie rule."""
    analysis, ties = ANALYSES[turn % 4], TIES[turn // 4 % len(TIES)]
    rule = "by_slack" if analysis.by_slack else "by_priority"
    policy = f"I (@{rule} I) {analysis.scale} (@{ties}_tied I) L"

    def law():
        point = evaluate(analysed_policy(layered, lp, analysis, ties)).point
        return both(Numbering(layered).exp(point))

    question = Question("law", policy, f"exp_entries I (@priority_point {policy})", law)
    return asked(name, layered, lp, [question])


def is_small(case):
    return prod(map(len, Numbering(case[1]).arms)) <= _MOST_JOINT_NODES and has_few_paths(case)


@cache
def generated():
    chosen = islice(filter(is_small, points("joint nodes", True)), _GENERATED)
    return [point_case(*case, turn) for turn, case in enumerate(chosen)]


@cache
def contended():
    """Points on which arms contend."""
    return [point_case(name, *with_its_point(example), 0) for name, example in CONTENDED.items()]


@pytest.fixture(scope="module")
def answered(definitions):
    return answers(definitions, contended() + generated(), imports="Harness PriorityPoint")


def test_the_point_agrees(answered):
    agree(contended() + generated(), answered)
    assert {bool(case.layered.bridges) for case in generated()} == {False, True}


@pytest.mark.parametrize("wrong", WRONG_RULES)
def test_each_wrong_rule_is_noticed(wrong, answered, monkeypatch):
    for name in ("plays_on", "index"):
        monkeypatch.setattr(PriorityPolicy, name, getattr(wrong, name))
    assert kinds_that_differ(contended() + generated(), answered) == {"law"}


def test_an_arm_that_stays_put_when_it_is_given_up_is_noticed(definitions):
    text = (SOURCES / "Definitions/PriorityPoint.v").read_text("utf-8")
    wrong = text.replace("(arm p) u)", "(arm p) (if o : option status then u else node p))")
    compile_in(definitions, "StaysPut.v", wrong, coqc())
    few = generated()[:8]
    assert kinds_that_differ(few, answers(definitions, few, imports="Harness StaysPut")) == {"law"}
