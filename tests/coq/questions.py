"""What Coq and Python are both asked about an instance."""

import random
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from checks import violations
from checks.claims.half import readiness
from checks.claims.projection import marginals
from checks.lps import bellman, exp_lp, poly_lp, prices
from proofs_as_tests.late_jobs import NEARLY_LATE, overrun
from refimpl import bound, policies
from refimpl.audits.examples import AT_THE_THRESHOLD, PUT_DOWN
from refimpl.model.points import arbitrary_point
from refimpl.paper.dynamic_program import value_table
from refimpl.policies.arbitrary import ArbitraryPolicy
from tests.coq import broken
from tests.coq.terms import Numbering, entries, exact, listed, rational, rows

POLY_RULES = ("(10a)", "(10b)", "(10c)", "(11)", "starts on the roots", "presence is updated")
EXP_RULES = ("(2a, 6a)", "(2b, 6b)", "(2c, 6c)", "starts on the roots", "presence is updated")

CONTENDED = {
    "jobs that must be put down": PUT_DOWN,
    "a job at t = 2·depth": AT_THE_THRESHOLD,
    "a job that is nearly late": NEARLY_LATE,
    "a job that overruns": overrun(2),
}
"""Points on which arms contend, and that are small enough for Coq to follow every path."""


class Question(NamedTuple):
    """A Coq term, and Python's answer to it. Both are rows of integers, in any order."""

    kind: str
    about: str
    term: str
    python: Callable[[], list[list[int]]]


class Case:
    """``given`` names the terms that the questions share. ``I`` is the instance."""

    def __init__(self, instance, seed):
        self.instance, self.rng = instance, random.Random(seed)
        self.lp = bound(instance, pick=self.rng.choice(["action", "chain"]))
        self.layered, self.names = self.lp.layered, Numbering(self.lp.layered)
        self.given = {"I": self.names.instance()}
        self.points = {
            "optimal": self.lp.point,
            "arbitrary": arbitrary_point(self.layered, self.rng.randint),
        }
        self.law = policies.evaluate(ArbitraryPolicy(self.layered, self.rng.randint)).point
        self.questions = [
            Question("instance", "well formed", "[flags [@well_formed I]]", lambda: [[1]]),
            Question("instance", "joint nodes", "joint_entries I", self.names.joints),
            *self.poly_checker(),
            *self.exp_checker(),
            *self.price_bound(),
            *self.bellman_checker(),
            *self.constructions(),
        ]

    def poly_checker(self):
        wrong = broken.poly_points(self.layered, self.points["arbitrary"], self.rng)
        for about, point in [*self.points.items(), *wrong]:
            answer = partial(verdicts, poly_lp, POLY_RULES, self.layered, point, point.x)
            yield Question("PolyLP", about, f"poly_verdicts I {self.poly(point)}", answer)

    def exp_checker(self):
        for about, point in [
            ("a policy", self.law),
            *broken.exp_points(self.layered, self.law, self.rng),
        ]:
            answer = partial(verdicts, exp_lp, EXP_RULES, self.layered, point, point)
            yield Question("ExpLP", about, f"exp_verdicts I {self.exp(point)}", answer)

    def price_bound(self):
        arbitrary = [Fraction(self.rng.randint(0, 12), 3) for _ in self.layered.times]
        for about, charged in (("optimal", self.lp.prices), ("arbitrary", arbitrary)):
            price = f"(fun t => nth (t - 1) {listed(map(rational, charged))} 0)"
            answer = partial(lambda at: [exact(prices.upper_bound(self.layered, at))], charged)
            yield Question("prices", about, f"[exact (@upper_bound I {price})]", answer)

    def bellman_checker(self):
        right = value_table(self.layered)

        def answer(table):
            return [[int(not violations(bellman.optimal(self.layered, table, right.optimum)))]]

        for about, table in [("right", right.values), *broken.tables(right.values, self.rng)]:
            listing = f"(lookup {entries(self.names.by_state(table))})"
            term = f"[flags [@is_optimal_table I {listing} {rational(right.optimum)}]]"
            yield Question("Bellman", about, term, partial(answer, table))

    def constructions(self):
        term = f"poly_entries I (@marginals I {self.exp(self.law)})"
        yield Question("marginals", "", term, lambda: both(self.names.poly(marginals(self.law))))
        for about, point in () if self.layered.preemption else self.points.items():
            built = f"(@explicit_solution I {self.poly(point)})"
            yield Question("§3.2", about, f"exp_entries I {built}", partial(self.built, point))
            yield Question("f", about, f"readiness_entries I {built}", partial(self.ready, point))

    def built(self, point):
        return both(self.names.exp(policies.explicit_solution(self.layered, point)))

    def ready(self, point):
        f = readiness(policies.explicit_solution(self.layered, point))
        return rows({(t, u.arm): chance for (u, t), chance in f.items() if not u.depth})

    def poly(self, point):
        return self.patched("poly_of", "xs", self.names.poly, point, self.points["arbitrary"])

    def exp(self, point):
        return self.patched("exp_of", "zy", self.names.exp, point, self.law)

    def patched(self, maker, letters, keyed, point, base):
        """Coq reads numerals slowly, so a point is written as its differences from ``base``."""
        parts = []
        for letter, new, old in zip(letters, keyed(point), keyed(base), strict=True):
            self.given[f"base_{letter}"] = f"{entries(old)} : list entry"
            changed = {k: new.get(k, 0) for k in old | new if new.get(k, 0) != old.get(k, 0)}
            parts.append(f"({entries(changed)} ++ base_{letter})")
        return f"({maker} {' '.join(parts)})"


def verdicts(lp, rules, layered, point, valued):
    """The whole verdict, that of each constraint, and the objective."""
    false = [c.rule for c in violations(lp.feasible(layered, point))]
    each = [int(not any(rule in name for name in false)) for rule in rules]
    return [[int(not false)], each, exact(lp.objective(layered, valued))]


def both(variables):
    plays, presence = variables
    return rows(plays, 1) + rows(presence, 0)
