"""A rejected policy or table is rejected as before, and the message says why."""

from fractions import Fraction

import pytest

from checks import verify
from checks.certificates import version_2
from tests.trusted.small import job

# Two jobs of one step. The optimum runs both, and earns 1/3 + 1.
INSTANCE = {"budget": 2, "preemption": False, "arms": [job((1, 1, "1/3")), job((1, 1, 1))]}
COMMON = {"scale": 3, "nodes": [[0], [1], [0, None], [1, None]]}
POLICY = COMMON | {"by": "policy", "order": [], "choices": [[0, "run"], [1, "run"]]}
POLICY |= {"states": ["1 1 2", "0 0"]}
TABLE = COMMON | {"by": "table", "prices": [], "states": ["1 0 2", "1 0 3", "0 0"]}
AFTER_THE_FIRST = "the state at time 1 with the touched arms on [0, null]"


def violation(lower=None, upper=None, value="4/3"):
    head = {"format": "refimpl-certificate", "version": 2, "instance": INSTANCE}
    halves = {"lower": POLICY | (lower or {}), "upper": TABLE | (upper or {})}
    halves = {name: half | {"value": value} for name, half in halves.items()}
    return verify(head | halves | {"kinds": [[0], [1]], "optimum": value}).violation


def cause(**changes):
    return str(violation(**changes)).partition("; ")[2]


def test_a_true_certificate_is_not_diagnosed(monkeypatch):
    monkeypatch.setattr(version_2, "Diagnosis", lambda *_: pytest.fail("it costs time"))
    assert violation() is None


@pytest.mark.parametrize(
    ("half", "states", "early", "late"),
    [("lower", ["0 0", "1 1 2"], 0, 1), ("upper", ["1 0 3", "0 0", "1 0 2"], 1, 2)],
)
def test_a_wrong_order_names_both_rows(half, states, early, late):
    assert cause(**{half: {"states": states}}) == (
        f"the rows are in the wrong order: certificate.{half}.states[{early}] needs "
        f"{AFTER_THE_FIRST}, whose row comes only at states[{late}]; list later states first"
    )


@pytest.mark.parametrize(
    ("half", "states", "state", "effect"),
    [
        ("lower", ["0 0"], AFTER_THE_FIRST, "the policy stops there"),
        ("lower", ["1 1 2"], "the state at time 0 with no arm touched", "the policy stops there"),
        ("upper", ["1 0 3", "0 0"], AFTER_THE_FIRST, "it gets only a rough bound"),
    ],
)
def test_a_missing_row_names_its_state(half, states, state, effect):
    assert cause(**{half: {"states": states}}) == (
        f"certificate.{half}.states has no row for {state}, so {effect}"
    )


@pytest.mark.parametrize("half", ["lower", "upper"])
@pytest.mark.parametrize("scale", [1, 2**64])
def test_a_scale_that_loses_the_claim(half, scale):
    said = cause(**{half: {"scale": scale}})
    assert said.startswith(f"rounding to multiples of 1/{scale} lost the claim; make ")
    assert f"certificate.{half}.scale a multiple" in said


@pytest.mark.parametrize("scale", [1, 3, 2**64])
def test_a_false_claim_is_not_blamed_on_rounding_or_on_rows(scale):
    value = Fraction(4, 3) + Fraction(1, 10**6)
    assert cause(lower={"scale": scale}, value=str(value)) == ""
    assert violation(lower={"scale": scale}, value=str(value)).right == value


def test_an_order_that_does_no_harm_is_not_blamed():
    unreached_and_early = {"states": ["1 1 2", "0 1", "1 0 3", "0 0"]}
    assert cause(lower=unreached_and_early, value="2") == ""
