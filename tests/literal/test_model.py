"""The reductions, the LP builders and the plain optimum, each against its second transcription."""

import pytest

from checks.certificates.fields import Field
from checks.certificates.reading import read_instance
from checks.lps import exp_lp, linear, poly_lp, prices
from proofs_as_tests.support import holds
from refimpl import optimum, reduce, to_document
from refimpl.lp import exp, poly
from refimpl.lp.general import solve_program
from refimpl.optima.bellman import value_table
from refimpl.optima.plain import plain_optimum
from tests.literal.cases import INSTANCES, playable, point

each_instance = pytest.mark.parametrize("instance", INSTANCES, ids=range(len(INSTANCES)))


@each_instance
@pytest.mark.parametrize("pick", ["action", "chain"])
def test_the_reductions(instance, pick):
    theirs = read_instance(Field(to_document(instance), "i"), chain=pick == "chain")
    assert playable(reduce(instance, pick=pick)) == playable(theirs)


@each_instance
def test_the_three_optima(instance):
    assert (
        plain_optimum(instance) == value_table(reduce(instance)).optimum == optimum(instance).value
    )


@each_instance
def test_the_small_lp(instance):
    layered = reduce(instance)
    answer = solve_program(poly.poly_program(layered))
    found, charged = poly.poly_point(answer.point), poly.poly_prices(layered, answer.duals)
    holds(prices.optimal(layered, found, charged, answer.value))


@pytest.mark.parametrize("instance", [i for i in INSTANCES if i.horizon < 5], ids=lambda _: "")
def test_the_large_lp(instance):
    layered = reduce(instance)
    answer = solve_program(exp.exp_program(layered))
    found = exp.exp_point(answer.point)
    holds(exp_lp.feasible(layered, found))
    assert answer.value == exp_lp.objective(layered, found) == optimum(instance).value


@each_instance
def test_every_feasible_point_meets_the_rows(instance):
    layered, lp = point(instance)
    values = {("x", *key): x for key, x in lp.x.items()} | {
        ("s", *key): s for key, s in lp.s.items()
    }
    program = poly.poly_program(layered)
    holds(linear.feasible(program.rows, values))
    assert linear.dot(program.objective, values) == poly_lp.objective(layered, lp.x)
