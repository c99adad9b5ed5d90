"""`conform` passes the right solvers of `tests/solvers`, and catches every wrong one.

`python -m benchmarks.wrong_solvers` runs each wrong solver by itself, on ten seeds.
"""

import json
from dataclasses import replace
from fractions import Fraction

import pytest

from refimpl import from_document, to_document
from refimpl.oracle.candidate import Function
from refimpl.oracle.examiner import Examiner
from refimpl.oracle.tasks import TASKS, question
from tests.solvers import RIGHT, WRONG
from tests.solvers.running import conformance_of

pytestmark = pytest.mark.slow


def fault_of(solver, task, instance, asked):
    """What is wrong with a solver's answer; or None, if it is right or the solver declines."""
    request = {"task": task, "instance": to_document(instance), **asked.given}
    reply = Function(solver).ask(json.loads(json.dumps(request)))
    return asked.fault(reply["value"], Fraction(solver.tolerance)) if "value" in reply else None


@pytest.mark.parametrize("task", TASKS)
def test_the_cases_that_a_right_solver_passes_catch_every_wrong_one(task, monkeypatch):
    """Each case is put to every solver that is not yet caught, so that it is built only once."""
    uncaught, ask = [solver() for solver in WRONG if solver.task == task], Examiner._ask
    assert len(uncaught) >= 3

    def ask_them_all(examiner, case, asked):
        uncaught[:] = [each for each in uncaught if not fault_of(each, task, case.instance, asked)]
        return ask(examiner, case, asked)

    monkeypatch.setattr(Examiner, "_ask", ask_them_all)
    caps = next((each.caps for each in uncaught if each.caps), None)
    result = conformance_of(RIGHT[task], caps=caps, timeout=600)
    assert result.ok, result
    assert [type(each).__name__ for each in uncaught] == []


@pytest.mark.parametrize("wrong", WRONG, ids=lambda solver: solver.__name__)
def test_each_wrong_solver_is_wrong_on_its_witness_where_the_right_one_is_right(wrong):
    """A request's point is drawn from the instance's text, so other names give other points."""
    witness = from_document(wrong.witness())
    for number in range(30):
        first, *others = witness.arms
        instance = replace(witness, arms=(replace(first, name=f"arm {number}"), *others))
        asked = question(wrong.task, instance, "action")
        if fault_of(wrong(), wrong.task, instance, asked):
            assert fault_of(RIGHT[wrong.task](), wrong.task, instance, asked) is None
            return
    pytest.fail("it was right on every point")
