"""An option that makes no sense is refused, also by a call that would never have come to use it."""

import inspect
import json
import warnings
from pathlib import Path

import pytest

import refimpl
from refimpl import InputError, InputWarning, paper, policies

JOBS = paper.appendix_a(preemption=False)
TABLE = b"size,reward\n1,2\n"

NOT_TRIED = {"instance", "scheduler", "out"}
"""The instance is no option, and these two would name a place to connect to or to write in."""


def limited(**options):
    with refimpl.limited(**options):
        pass


limited.__signature__ = inspect.signature(refimpl.limited)


def idle(layered, point):
    """It earns nothing, which ends a search at once."""
    return policies.FunctionPolicy(layered, lambda now: None)


def calls():
    """Each public function that has options, with arguments and options for which it is quick."""
    lp, document = refimpl.bound(JOBS), refimpl.to_document(JOBS)
    of_an_instance = (
        refimpl.bound,
        refimpl.optimal_policy,
        refimpl.optimum,
        refimpl.optimum_certificate,
        refimpl.plan,
        refimpl.reduce,
        refimpl.solve,
        refimpl.solve_exp_lp,
        refimpl.trace,
        policies.lookahead_policy,
    )
    return [
        *((function, [JOBS], {}) for function in of_an_instance),
        (refimpl.audit, [JOBS], {"claims": ["lemma-2.2"]}),
        (refimpl.claim, [], {}),
        (refimpl.worst_share, [idle], {"count": 1, "max_budget": 2, "workers": 1}),
        (refimpl.bound_certificate, [lp], {}),
        (refimpl.bound_with_rows, [JOBS, []], {}),
        (refimpl.check_row, [paper.tight_family(1), refimpl.PolyRow({}, "<=", 0)], {}),
        (
            refimpl.conform,
            [lambda request: None],
            {"count": 0, "tasks": ["optimum"], "ladders": False},
        ),
        (refimpl.export, [JOBS, "dot"], {}),
        (refimpl.export, [JOBS, "prism"], {}),
        (refimpl.from_arrays, [[[1]], [1]], {}),
        (refimpl.from_document, [document], {}),
        (refimpl.loads, [json.dumps(document)], {}),
        (refimpl.loads, [TABLE], {"budget": 3}),
        (refimpl.point_from, [lp.layered, lp.point.x], {}),
        (refimpl.schema, [], {}),
        (refimpl.search, [], {"count": 1, "max_budget": 2, "workers": 1}),
        (refimpl.simulate, [refimpl.plan(JOBS)], {"runs": 2}),
        (policies.sampling_policy, [lp.layered, lp.point], {"samples": 2}),
        (limited, [], {}),
    ]


def options_of(function):
    parameters = inspect.signature(function).parameters.values()
    return [p.name for p in parameters if p.default is not p.empty and p.name not in NOT_TRIED]


@pytest.mark.slow
def test_each_option_is_refused_or_said_to_be_ignored():
    accepted = []
    for function, arguments, options in calls():
        function(*arguments, **options)  # or a refusal might have another cause
        for name in options_of(function):
            with warnings.catch_warnings():
                warnings.simplefilter("error", InputWarning)
                try:
                    function(*arguments, **options | {name: object()})
                    accepted.append(f"{function.__name__}({name}=...)")
                except (InputError, InputWarning):
                    pass
    assert accepted == []


def test_no_public_function_with_options_is_left_out():
    public = (getattr(refimpl, name) for name in refimpl.__all__)
    with_options = {f.__name__ for f in public if inspect.isfunction(f) and options_of(f)}
    assert with_options <= {function.__name__ for function, _, _ in calls()}


def test_a_switch_may_be_a_digit_but_not_a_word():
    uneven = {"budget": 1, "preemption": False, "arms": [{"type": "job", "outcomes": []}]}
    uneven["arms"][0]["outcomes"].append({"size": 1, "prob": "1/2", "reward": 3})
    with pytest.warns(InputWarning, match="rescaled"):
        assert refimpl.optimum(refimpl.from_document(uneven, normalize=1)).value == 3
    with pytest.raises(InputError, match="normalize: must be true or false"):
        refimpl.from_document(uneven, normalize="false")


def test_values_that_only_stand_for_no_choice_are_still_taken():
    assert refimpl.solve(JOBS, seed=None, runs=0, epsilon=None).optimum == 11
    report = refimpl.audit(JOBS, name=Path("jobs.json"), workers=-1, claims={"lemma-2.3": True})
    assert report.ok and report.to_json()["instances"] == ["jobs.json"]
    with refimpl.limited(progress=False):
        assert refimpl.trace(JOBS, arms={"I1": True}) == refimpl.trace(JOBS, arms="I1")
