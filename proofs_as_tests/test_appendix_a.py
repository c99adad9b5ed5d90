"""Appendix A: pausing a job can beat cancelling it."""

from fractions import Fraction

import pytest

from checks.claims.examples import preemption_helps
from proofs_as_tests.support import holds, rejected
from refimpl import assess, optimum, paper
from refimpl.audits.solver import lp_optimum


def test_the_two_optima():
    with_it, without = (optimum(paper.appendix_a(preemption=p)).value for p in (True, False))
    holds(preemption_helps(with_it, without))
    assert len(rejected(preemption_helps(without, with_it))) == 2


@pytest.mark.parametrize(
    ("cancel", "preemption", "best", "lp"),
    [(True, True, "23/2", "13"), (True, False, "11", "59/5"), (False, False, "11", "59/5")],
)
def test_each_variant(cancel, preemption, best, lp):
    instance = paper.appendix_a(cancel=cancel, preemption=preemption)
    assert (optimum(instance).value, lp_optimum(instance).value) == (Fraction(best), Fraction(lp))


def test_the_policy_that_the_appendix_describes_is_optimal():
    def described(now):
        first, _, third = now.nodes
        if now.time == 1 or (third.name == "done" and first.name != "done"):
            return 0
        return (1 if third.depth == 0 else None) if first.name == "done" else 2

    assert assess(paper.appendix_a(), described).gap_to_optimum == 0
