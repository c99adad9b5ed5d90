"""A lower bound above an upper bound is a failed check, also where the checker is not asked."""

from fractions import Fraction

import pytest

from benchmarks.instances import cancellable
from refimpl import CheckFailedError, assess, paper, save
from refimpl.fast.optimum import float_unit
from refimpl.fast.optimum.fallback import Fallback
from refimpl.fast.optimum.price_bound import PriceBound
from refimpl.policies import SlackPolicy
from refimpl.searches.targets import TARGETS, Target
from refimpl.solution import assessment
from tests.planting import plant

CROSSED = "a lower bound is not above an upper bound"

LOOK_AHEAD_BUGS = {
    "the base policy is overvalued": (Fallback._both, "self.chain[", "1.2 * self.chain["),
    "the prices bound too little": (PriceBound.of_states, "return self", "return 0.8 * self"),
}


def assert_refused(result):
    assert (result.status, CROSSED in result.err) == (1, True)
    assert "between" not in result.out and "optimum" not in result.out


@pytest.mark.parametrize("bug", LOOK_AHEAD_BUGS)
@pytest.mark.parametrize("command", ["optimum", "solve", "plan"])
def test_bounds_that_cross_in_the_look_ahead(command, bug, run, monkeypatch):
    save(cancellable(12, 20), "jobs.json")
    plant(monkeypatch, *LOOK_AHEAD_BUGS[bug])
    assert_refused(run(command, "jobs.json", "--no-check"))


@pytest.mark.parametrize("command", ["optimum", "optimum --digits 5", "solve", "plan"])
def test_floats_that_miss_the_exact_value(command, run, monkeypatch):
    save(paper.appendix_a(), "three.json")
    plant(monkeypatch, float_unit.around, "(value) + error", "(value) * Fraction(999, 1000)")
    assert_refused(run(*command.split(), "three.json", "--no-check"))


def test_a_policy_that_is_assessed_above_the_optimum(monkeypatch):
    """Appendix A's optimum is 23/2, and its LP bound 13."""
    monkeypatch.setattr(assessment, "_value", lambda *_: Fraction(12))
    lp = assessment.bound(instance := paper.appendix_a())
    with pytest.raises(CheckFailedError, match=CROSSED):
        assess(instance, SlackPolicy(lp.layered, lp.point))


def test_a_search_that_finds_an_optimum_above_its_bound(run, monkeypatch):
    crossed = Target("optimum", "LP bound", 1, lambda _: (Fraction(3), Fraction(2)))
    monkeypatch.setitem(TARGETS, "lp-gap", crossed)
    assert_refused(run("search", "--count", 1, "--workers", 1))
