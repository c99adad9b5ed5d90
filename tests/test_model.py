"""Building instances in Python, and the reductions against the verifier's own."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import refimpl
from checks.certificates.fields import Field
from checks.certificates.reading import read_instance
from refimpl import BetaBernoulli, InputError, Instance, Job, LimitError, Mdp, exact
from refimpl.numbers import between, decimal_text, readable
from refimpl.testing import Scope, instances
from tests.literal.cases import playable

TENTH = Fraction(1, 10)


@pytest.mark.parametrize(
    "value",
    [
        0.1,
        "0.1",
        "1/10",
        "1e-1",
        TENTH,
        Decimal("0.1"),
        np.float64(0.1),
        np.float32(0.1),
        np.float16(0.1),
        sympy.Rational(1, 10),
        sympy.Float(0.1),
        sympy.Float("0.1", 40),
    ],
    ids=repr,
)
def test_every_kind_of_number_is_read_by_its_spelling(value):
    assert exact(value) == TENTH
    assert type(exact(value)) is Fraction


def test_whole_numbers_of_other_libraries_become_python_integers():
    for value in (np.int64(2**62), np.uint64(2**62), sympy.Integer(2**62)):
        assert exact(value) ** 2 == 2**124
    assert exact(sympy.Float(1 / 3)) == exact(1 / 3) == Fraction("0.3333333333333333")


@pytest.mark.parametrize(
    "value",
    [
        True,
        np.True_,
        None,
        float("nan"),
        float("inf"),
        Decimal("NaN"),
        sympy.sqrt(2),
        sympy.oo,
        1j,
        [1],
        b"1",
    ],
    ids=repr,
)
def test_other_values_are_refused(value):
    with pytest.raises(InputError):
        exact(value)


@pytest.mark.parametrize(
    ("number", "text"),
    [
        ("23/2", "11.5"),
        ("2/3", "0.6666666666..."),
        ("1e30", "1e+30"),
        ("1/3000000000", "3.333333333...e-10"),
        (0, "0"),
    ],
)
def test_a_decimal_shows_when_it_is_cut(number, text):
    assert decimal_text(Fraction(number)) == text


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (
            lambda: Job([(1, 1, 1), (2, 1, 1)]),
            "outcomes: the probabilities add up to 2, which is 1 more than 1",
        ),
        (lambda: Job([(1.5, 1, 1)]), r"outcomes\[0\].size: must be a whole number"),
        (lambda: Job([(1, 1)]), r"outcomes\[0\]: must be Outcome\(size, prob, reward\)"),
        (lambda: Job([(1, 1, 1)], cancel="no"), "cancel: must be true or false"),
        (lambda: BetaBernoulli(0), "alpha: must be positive"),
        (
            lambda: Mdp("a", {"a": {"x": [("A", 1)]}}),
            r"nodes.a.x\[0\].to: unknown node 'A'; did you mean 'a'",
        ),
        (lambda: Mdp(0, {0: {}}), "nodes: its keys must be strings"),
        (lambda: Instance(1, True, ["job"]), r"arms\[0\]: must be a Job"),
        (lambda: Instance(1, True, [Job([(1, 1, 1)])], "pick-best"), "a job has no value to pick"),
        (lambda: Instance(1, True, [Mdp("a", {"a": {}})], "pick-best"), "needs the key 'values'"),
        (lambda: refimpl.bound("file.json"), "read a file with refimpl.load"),
        (lambda: refimpl.optimum({}), "refimpl.from_document"),
        (lambda: Scope(arms=("job",), objectives=("pick-best",)), "no instance has"),
    ],
)
def test_the_api_checks_what_the_command_checks(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_limits_hold_in_the_api():
    with pytest.raises(LimitError, match="exponent"):
        exact(Decimal("1e999999999"))
    with pytest.raises(LimitError, match="budget"):
        Instance(10**13, True, [BetaBernoulli()])
    with pytest.raises(LimitError, match=r"raise limited\(nodes="):
        refimpl.bound(Instance(100_000, True, [BetaBernoulli()]))


@given(instances(), st.sampled_from(["action", "chain"]))
def test_the_two_readings_of_the_format_agree(instance, pick):
    theirs = read_instance(Field(refimpl.to_document(instance), "instance"), chain=pick == "chain")
    assert playable(refimpl.reduce(instance, pick=pick)) == playable(theirs)


@given(
    st.sampled_from([("job",), ("mdp",), ("beta-bernoulli", "job")]),
    st.fixed_dictionaries(
        {name: st.sampled_from([None, False, True]) for name in ("preemption", "cancel")}
        | {name: st.booleans() for name in ("multi_period", "copies")}
    ),
    st.data(),
)
def test_generated_instances_stay_within_their_scope(arms, options, data):
    scope = Scope(arms, **options)
    assert scope.admits(data.draw(instances(scope)))


def test_a_transition_may_be_far_longer_than_the_budget():
    endless = Mdp.chain("a", {"a": [("a", "1/2", 10**18, 7), ("a", "1/2", 1, 2)]})
    instance = Instance(2, True, [endless, Job([(10**18, 1, 5)], cancel=True)])
    assert refimpl.optimum(instance).value == refimpl.bound(instance).value == Fraction(3, 2)


@pytest.mark.parametrize(
    ("number", "text"),
    [
        ("23/2", "11.5"),
        ("2/3", "0.666667 (2/3)"),
        ("40483584371231/8266220424000", "4.89747 (rounded)"),
        ("123456789", "123456789"),
        ("123456789.26", "123456789.3 (rounded)"),
        ("0.99999999999", "1.00000 (rounded)"),
        ("1e-30", "1e-30"),
        ("1e5000", "1e+5000"),
        ("0", "0"),
    ],
)
def test_text_leads_with_a_decimal_and_says_if_it_is_rounded(number, text):
    assert readable(exact(number)) == text


def test_the_ends_of_an_enclosure_are_rounded_outwards():
    assert between(Fraction(2, 3), Fraction(4, 3)) == "between 0.666666 and 1.33334"
