"""A user's rows: the LP with them, and whether every policy satisfies one."""

import os
import random
import re
from dataclasses import replace
from fractions import Fraction
from itertools import islice

import pytest

import refimpl
from checks import violations
from checks.claims.projection import marginals
from checks.lps import exp_lp, valid_rows
from checks.lps.linear import Program
from refimpl import (
    CheckFailedError,
    InputError,
    Instance,
    Job,
    Node,
    PolyRow,
    SizeLimitError,
    bound_with_rows,
    check_row,
    paper,
    policies,
    reduce,
)
from refimpl.lp.general import solve_program
from refimpl.lp.scip_process import stop_idle_processes
from refimpl.model.points import arbitrary_point
from refimpl.paper.exp_lp import exp_program, reachable
from refimpl.paper.lp_optima import SOLVERS
from refimpl.rows import induction, stronger_lp, validity
from refimpl.testing import generate
from tests.planting import plant
from tests.support import AWKWARD, EXAMPLES, exact_scip

GAP = refimpl.load(EXAMPLES / "preemption-gap.json")
TWO = paper.tight_family(2, cancel=True, preemption=True)
LONG, SHORT = reduce(TWO).roots
START = (LONG, "run", 1)


@pytest.fixture(params=SOLVERS)
def solver(request):
    if request.param == "scip-exact":
        exact_scip("REFIMPL_SCIP" if os.environ.get("REFIMPL_SCIP") else "REFIMPL_SCIP_PYTHON")
    yield request.param
    stop_idle_processes()


def depth_row(layered, depth=9, by=19):
    plays = {(u, a, t): 1 for u, a, t in layered.statuses() if u.depth == depth and t <= by}
    return PolyRow(plays, "<=", by // (depth + 1), name="deep")


def small_cases(count, most_states):
    """``count`` instances for each combination of preemption or none, and bridges or none."""
    found = {(preemption, bridges): [] for preemption in (0, 1) for bridges in (0, 1)}
    for k, instance in enumerate(islice(generate("rows"), 10_000)):
        pick = ("action", "chain")[k % 2]
        layered = reduce(instance, pick=pick)
        kind = found[layered.preemption, bool(layered.bridges)]
        if len(kind) < count and len(layered.roots) > 1 and len(layered.moves) <= most_states / 4:
            states = len(reachable(layered, "a test", 10**6))
            kind += [(instance, pick, layered)] * (10 <= states <= most_states)
        if all(len(kind) == count for kind in found.values()):
            return [case for kind in found.values() for case in kind]
    pytest.fail("too few small instances were generated")


def random_terms(layered, dice):
    """Coefficients of both signs on x and s, also at times that are too early for the node."""
    variables = [(u, t) for u in layered.moves for t in layered.times]
    variables += [(u, a, t) for u, t in variables for a in layered.moves[u]]
    return {v: Fraction(dice(-6, 6), dice(1, 3)) for v in variables if dice(0, 1)}


def greatest_by_exp_lp(layered, terms, direction):
    """The optimum of ExpLP with a row's left side as its objective, by the simplex method."""
    rows, objective = exp_program(layered).rows, {}
    for name in {name: None for row in rows for name in row.terms}:
        letter, pi, *play, t = name
        keys = [(pi[play[0]], play[1], t)] if letter == "z" else [(u, t) for u in pi]
        objective[name] = Fraction(direction * sum(terms.get(key, 0) for key in keys))
    return solve_program(Program(objective, rows)).value


def compare_with_exp_lp(cases):
    dice = random.Random(0).randint
    for instance, pick, layered in cases:
        terms = random_terms(layered, dice)
        for relation, direction in (("<=", 1), (">=", -1)):
            extreme = direction * greatest_by_exp_lp(layered, terms, direction)
            tight = check_row(instance, PolyRow(terms, relation, extreme), pick=pick)
            assert (bool(tight), tight.extreme, tight.policy) == (True, extreme, None)
            row = PolyRow(terms, relation, extreme - Fraction(direction, 10**30))
            broken = check_row(instance, row, pick=pick)
            assert not broken and broken.extreme == row.left(broken.point) == extreme
            law = refimpl.evaluate(broken.policy).point
            assert not violations(exp_lp.feasible(layered, law))
            assert marginals(law) == broken.point == refimpl.point_from(layered, broken.point.x)


@pytest.fixture(scope="module")
def cases():
    return small_cases(2, most_states=60)


def test_validity_agrees_with_exp_lp(cases):
    compare_with_exp_lp(cases)


@pytest.mark.slow
def test_validity_agrees_with_exp_lp_on_many_instances():
    compare_with_exp_lp(small_cases(40, most_states=400))


IDLING = "not forced_node(layered, joint)"
WRONG_INDUCTIONS = {
    "never idles": (induction._choices, IDLING, "not legal_moves(layered, joint)"),
    "never abandons an arm": (
        induction._choices,
        "values[after(layered, joint, None), t + 1]",
        "values.get((joint, t + 1), ZERO)",
    ),
    "ignores s": (induction.best_choices, "sum(standing, worth[play])", "worth[play]"),
    "ignores negative rewards": (
        induction._choices,
        "following), reward)",
        "following), max(reward, 0))",
    ),
}


@pytest.mark.parametrize("bug", WRONG_INDUCTIONS)
def test_a_wrong_induction_is_caught_by_checks_and_by_exp_lp(bug, cases, monkeypatch):
    plant(monkeypatch, *WRONG_INDUCTIONS[bug])
    with pytest.raises(CheckFailedError):
        compare_with_exp_lp(cases)
    monkeypatch.setattr(validity, "require", lambda comparisons, what: None)
    with pytest.raises(AssertionError):
        compare_with_exp_lp(cases)


def test_a_table_that_is_too_high_is_caught_by_the_policy(monkeypatch):
    plant(monkeypatch, induction.best_choices, "standing, worth[play]", "standing, worth[play] + 1")
    with pytest.raises(CheckFailedError, match="the policy attains the table's value"):
        check_row(TWO, PolyRow({START: 1}, "<=", 1))


def test_the_checker_refuses_a_table_with_any_entry_lowered_or_missing():
    layered = reduce(TWO)
    rewards = random_terms(layered, random.Random(1).randint)
    table = induction.best_choices(layered, rewards).values
    most = table[layered.roots, 1]

    def accepts(table, value=most):
        return not violations(valid_rows.bounds_every_policy(layered, rewards, table, value))

    assert accepts(table) and not accepts(table, most - Fraction(1, 1000))
    for state, worth in table.items():
        assert not accepts(table | {state: worth - Fraction(1, 1000)})
        assert not accepts({other: v for other, v in table.items() if other != state})


@pytest.mark.parametrize(
    ("terms", "right", "valid", "extreme"),
    [
        ({START: 1, (LONG, 2): 1}, 1, True, 1),
        ({START: 1}, 1, False, 0),
        ({START: 1}, 0, False, 1),
        ({START: 1}, "2/3", False, 0),
        ({}, 0, True, 0),
    ],
)
def test_an_equation_is_checked_in_both_directions(terms, right, valid, extreme):
    verdict = check_row(TWO, PolyRow(terms, "==", right))
    assert (verdict.valid, verdict.extreme) == (valid, extreme)
    assert ("invalid" in repr(verdict)) != valid
    assert valid or verdict.row.left(verdict.point) == extreme


def test_limits_apply():
    with refimpl.limited(states=100), pytest.raises(SizeLimitError, match="checking the row"):
        check_row(GAP, depth_row)
    with refimpl.limited(nodes=10), pytest.raises(SizeLimitError):
        bound_with_rows(GAP, [])


def test_the_depth_row_lowers_the_lp_and_the_policies_take_its_point(solver):
    lp = bound_with_rows(GAP, lambda layered: iter([depth_row(layered)]), solver)
    assert (refimpl.bound(GAP).value, lp.value) == (Fraction(676, 109), 4)
    assert lp.solver == solver.replace("auto", "simplex")
    assert lp.added[0].left(lp.point) == 1 and lp.row_prices[0] > 0
    earned = refimpl.evaluate(policies.PriorityPolicy(lp.layered, lp.point)).value
    assert Fraction(4, 27) * lp.value <= earned <= 3
    assert "bound" not in repr(lp) and "('deep')  dual price" in repr(lp)


def compare_with_known_values(cases, solver):
    dice = random.Random(2).randint
    for instance, pick, layered in cases:

        def solved(*rows, instance=instance, pick=pick):
            return bound_with_rows(instance, rows, solver, pick=pick)

        plain, point = refimpl.bound(instance, pick=pick).value, arbitrary_point(layered, dice)
        assert solved().value == plain
        pinned = solved(*(PolyRow({x: 1}, "==", point.x.get(x, 0)) for x in layered.statuses()))
        assert (pinned.point, pinned.value) == (point, point.value(layered))
        for relation in ("<=", ">=", "=="):
            terms = random_terms(layered, dice)
            through_the_point = PolyRow(terms, relation, PolyRow(terms, relation, 0).left(point))
            lp = solved(through_the_point)
            # By weak duality, the price caps the gain from moving the row to any optimal point.
            shift = through_the_point.left(solved().point) - through_the_point.right
            assert pinned.value <= lp.value <= plain <= lp.value + lp.row_prices[0] * shift


def test_rows_of_every_relation_give_known_values(cases):
    compare_with_known_values(cases[::2], "auto")


@pytest.mark.slow
def test_every_solver_gives_known_values_on_many_instances(solver):
    compare_with_known_values(small_cases(10, most_states=400), solver)


def test_a_variable_from_before_its_node_can_be_reached_is_zero(solver):
    early = {(Node(0, 1, "ran 1"), "run", 1): -1, (Node(0, 1, "ran 1"), 1): -1}
    no_start = PolyRow(early | {(LONG, "run", t): 1 for t in (1, 2, 3)}, "<=", 0)
    assert bound_with_rows(TWO, [no_start, PolyRow(early, "==", 0)], solver).value == 1


def test_a_row_has_its_dual_price_at_any_scale(solver):
    job = Instance(1, False, [Job([(1, 1, 6)])])
    for scale in (Fraction(1), Fraction(10**30), Fraction(1, 10**30)):
        row = PolyRow({(Node(0, 0, "ran 0"), "run", 1): -2 * scale}, ">=", -scale, name=AWKWARD)
        lp = bound_with_rows(job, [row], solver)
        assert (lp.value, lp.row_prices, lp.prices) == (3, (-3 / scale,), (0,))


def test_an_infeasible_lp_names_the_rows_at_fault(solver):
    rows = [
        PolyRow({START: 1}, ">=", "2/3", name="long"),
        PolyRow({(SHORT, "run", 2): 1}, "<=", 5, name="harmless"),
        PolyRow({(SHORT, "run", 1): 1}, "==", "1/2"),
    ]
    message = "infeasible: no point of PolyLP satisfies rows[0] ('long'), rows[2]"
    with pytest.raises(InputError, match=re.escape(message) + "$"):
        bound_with_rows(TWO, rows, solver)
    with pytest.raises(InputError, match=r"PolyLP' satisfies rows\[0\]$"):
        bound_with_rows(replace(TWO, preemption=False), [PolyRow({}, ">=", 1)], solver)


def test_a_failure_of_scip_on_a_feasible_lp_is_not_hidden(monkeypatch):
    def broken(program):
        raise CheckFailedError("SCIP gave no solution")

    monkeypatch.setattr(stronger_lp, "solve_with_scip", broken)
    with pytest.raises(CheckFailedError, match="SCIP gave no solution"):
        bound_with_rows(TWO, [], "scip-exact")
    with pytest.raises(InputError, match="infeasible"):
        bound_with_rows(TWO, [PolyRow({START: 1}, ">=", 2)], "scip-exact")


@pytest.mark.parametrize(
    ("wrong", "false"),
    [
        ("row.relation, 2 * row.right", "an added row"),
        ("row.relation, row.right / 2", "the prices bound the LP by the value"),
        ("row.relation, -row.right", "the proof of infeasibility"),
        ("'>=', 2 * row.right + 1", "the proof of infeasibility"),
    ],
)
def test_checks_refuses_the_solution_of_another_program(wrong, false, monkeypatch):
    plant(monkeypatch, stronger_lp._in_the_program, "row.relation, row.right", wrong)
    with pytest.raises(CheckFailedError, match=false):
        bound_with_rows(TWO, [PolyRow({START: 1}, "<=", "1/4")])


def test_a_name_stays_text_and_a_long_table_is_cut():
    jobs = Instance(1, True, [Job([(1, 1, 1)], copies=12)])
    rows = [PolyRow({x: 1}, "<=", "1/20", name=AWKWARD) for x in reduce(jobs).statuses()]
    lp = bound_with_rows(jobs, rows)
    assert repr(lp).splitlines()[13].split()[:2] == ["2", "more"]
    for result, lines in ((lp, 14), (check_row(TWO, PolyRow({}, "<=", 0, AWKWARD)), 4)):
        assert len(repr(result).splitlines()) == lines and "\x1b" not in repr(result)
        assert "<script>" not in result._repr_html_()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: PolyRow([START], "<=", 1), "coefficients: must be a mapping"),
        (lambda: PolyRow({LONG: 1}, "<=", 1), "for x, or (node, time) for s"),
        (lambda: PolyRow({START: "a"}, "<=", 1), "coefficients[0:ran 0@0, run, 1]: 'a' is not"),
        (lambda: PolyRow({}, "<", 1), "relation: unknown relation '<'"),
        (lambda: PolyRow({}, "<=", float("inf")), "right: 'inf' is not a number"),
        (lambda: PolyRow({}, "<=", 1, name=3), "name: must be a string"),
        (lambda: PolyRow({}, "<=", 1).left({}), "point: must be a PolyPoint"),
        (lambda: bound_with_rows(TWO, PolyRow({}, "<=", 1)), "rows: must be a list"),
        (lambda: bound_with_rows(TWO, lambda layered: None), "rows: must be a list"),
        (lambda: bound_with_rows(TWO, [({}, "<=", 1)]), "rows[0]: must be a PolyRow"),
        (lambda: bound_with_rows(TWO, [], "highs"), "unknown solver 'highs'"),
        (lambda: bound_with_rows(reduce(TWO), []), "expected an Instance"),
        (
            lambda: bound_with_rows(TWO, [PolyRow({(LONG, 4): 1}, "<=", 1, "late")]),
            "rows[0] ('late'): coefficients[0:ran 0@0, 4]: the time must be from 1 to 3",
        ),
        (lambda: check_row(TWO, [PolyRow({}, "<=", 1)]), "row: must be a PolyRow, not a list"),
        (lambda: check_row(TWO, depth_row(reduce(GAP))), "the instance has no such node"),
    ],
)
def test_bad_input_names_the_place_and_the_cause(call, message):
    with pytest.raises(InputError, match=re.escape(message)):
        call()
