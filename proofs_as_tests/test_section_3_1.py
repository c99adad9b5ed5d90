"""§3.1: the LP can be nearly twice the optimum."""

from fractions import Fraction

import pytest

from checks.claims.examples import gap_is_nearly_two
from proofs_as_tests.support import holds, proved, rejected, scaled, tight
from refimpl import optimum, paper
from refimpl.audits.claims.tight_family import for_every_n
from refimpl.audits.solver import lp_optimum


@pytest.mark.parametrize("n", [1, 2, 3, 5, 10, 40])
@pytest.mark.parametrize("cancel", [False, True])
@pytest.mark.parametrize("preemption", [False, True])
def test_the_gap(n, cancel, preemption):
    instance = paper.tight_family(n, cancel=cancel, preemption=preemption)
    layered, point = tight(n, cancel=cancel, preemption=preemption)
    holds(gap_is_nearly_two(n, layered, point, optimum(instance).value, lp_optimum(instance).value))


def test_the_algebra_for_every_n():
    proved(for_every_n())


def test_that_algebra_is_about_the_real_point(monkeypatch):
    monkeypatch.setattr(paper, "tight_chances", lambda n: (1 - 1 / n, 2 / n))
    assert [step.proved for step in for_every_n()] == [False] * 3


def test_other_values_are_rejected():
    layered, point = tight(3)
    broken = gap_is_nearly_two(3, layered, scaled(layered, point, 0), Fraction(2), Fraction(2))
    assert rejected(broken) == {"the printed point's value", "the LP's optimum", "the best policy"}
