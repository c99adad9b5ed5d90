"""SCIP's exact mode, our simplex method and the default methods agree on all four LPs."""

import os

import pytest
from hypothesis import given, reject
from hypothesis import strategies as st

from proofs_as_tests.support import IRREVOCABLE, PREEMPTIVE
from refimpl import MissingToolError, SizeLimitError, bound, limited, optimum, solve_exp_lp
from refimpl.lp.scip_exact import find_scip
from refimpl.testing import instances

MAX_JOINT_STATES = 300
"""ExpLP has rows for every joint state, and beyond this an example takes over a second."""

picks = st.sampled_from(["action", "chain"])


@pytest.fixture(scope="module", autouse=True)
def exact_scip():
    """Skip without it; but in CI, which installs it, fail."""
    try:
        find_scip()
    except MissingToolError as error:
        (pytest.fail if os.environ.get("REFIMPL_REQUIRE_PEERS") else pytest.skip)(str(error))


@pytest.mark.parametrize("scope", [PREEMPTIVE, IRREVOCABLE], ids=["PolyLP", "PolyLP'"])
@given(data=st.data(), pick=picks)
def test_on_the_polynomial_lp(scope, data, pick):
    instance = data.draw(instances(scope))
    by_scip = bound(instance, "scip-exact", pick=pick).value
    assert by_scip == bound(instance, "simplex", pick=pick).value
    assert by_scip == bound(instance, pick=pick).value


@pytest.mark.parametrize("scope", [PREEMPTIVE, IRREVOCABLE], ids=["ExpLP", "ExpLP'"])
@given(data=st.data(), pick=picks)
def test_on_the_exponential_lp(scope, data, pick):
    """Its value is the instance's optimum, which the default method finds with no LP."""
    instance = data.draw(instances(scope))
    try:
        with limited(states=MAX_JOINT_STATES):
            by_scip = solve_exp_lp(instance, "scip-exact", pick=pick).value
    except SizeLimitError:
        reject()
    assert by_scip == solve_exp_lp(instance, "simplex", pick=pick).value
    assert by_scip == optimum(instance).value
