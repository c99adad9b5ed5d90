"""Beyond the paper: §5's conjecture on the gap is false. docs/findings.md has the argument."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial
from typing import TypeVarTuple

from checks import Layered, PolyPoint
from checks.claims import gap
from checks.claims.gap import Probes
from checks.lps.bellman import Table
from refimpl import paper
from refimpl.answers.optimum import optimum
from refimpl.audits.algebra import Inequality, falling, is_nonnegative, is_zero, symbols
from refimpl.audits.case import Case, at_the_optimum
from refimpl.audits.claim import Cases, Claim, ProofStep, always
from refimpl.audits.solver import lp_optimum
from refimpl.paper.dynamic_program import value_table
from refimpl.paper.examples import probe_masses
from refimpl.paper.reductions import reduce

Given = TypeVarTuple("Given")

MEMBERS = {
    f"n={n}, L={length}, δ={delta}": Probes(n, length, Fraction(delta))
    for n, length, delta in ((1, 3, "1/4"), (2, 7, "1/100"), (3, 4, "1/5"))
}


@cache
def member(family: Probes) -> tuple[Probes, Layered, PolyPoint, Table]:
    """The instance, the point that lets the probes wait, and the optimum from every state."""
    layered = reduce(paper.probe_family(*family))
    return family, layered, paper.probe_point(*family), value_table(layered).values


def each_member(build: Callable[[Probes], tuple[*Given]]) -> Callable[[], Cases[*Given]]:
    """One case for each of a few n, L and δ."""
    return lambda: [(name, partial(build, family)) for name, family in MEMBERS.items()]


def opened(name: str) -> Case:
    """The instance of one of those cases, with its point."""
    return Case(paper.probe_family(*MEMBERS[name]), paper.probe_point(*MEMBERS[name]))


def three_jobs() -> tuple[Fraction, Fraction]:
    """Their optimum and their bound."""
    instance = paper.preemption_gap()
    return optimum(instance, check=True).value, lp_optimum(instance).value


def for_every_member() -> list[Inequality]:
    """The m and q are those of ``paper.probe_point``, and the limits are left to SymPy."""
    import sympy

    n, length, delta = symbols("n L δ")
    m, q = probe_masses(n, length, delta)
    region = [*falling(length, n, 1), *falling(1, delta, 0)]
    r = 1 - (1 - 1 / n) ** n
    ratio = sympy.limit((r / (m * r + q)).subs(delta, 0), length, sympy.oo)
    return [
        Inequality(
            "(10a), (10c) and (11): for 1 ≤ n ≤ L and 0 ≤ δ ≤ 1, m and q lie between 0 and 1, "
            "m + nq/L ≤ 1, and mδ + q = 1.",
            all(is_nonnegative(x, region) for x in (m, 1 - m, q, 1 - q, 1 - m - n * q / length))
            and is_zero(m * delta + q - 1),
            r"m + \frac{n q}{L} \le 1 \quad m \delta + q = 1",
        ),
        Inequality(
            "As δ falls and then L and n grow, r/(mr + q) tends to (e−1)/(2e−1).",
            is_zero(sympy.limit(ratio, n, sympy.oo) - (sympy.E - 1) / (2 * sympy.E - 1)),
            r"\frac{r}{m r + q} \to \frac{e - 1}{2e - 1}",
        ),
    ]


_tables = each_member(lambda family: (family, member(family)[3]))

CLAIMS = (
    Claim(
        "section-5",
        "The conjectured gap is false",
        "With preemption, on a long job and n probes, the best policy earns a share of PolyLP that "
        "tends to 0.387, and not the 1/2 that the paper conjectures.",
        r"\text{OPT}_{\text{ExpLP}} = r = 1 - (1 - \frac{1}{n})^n \quad "
        r"\text{OPT}_{\text{PolyLP}} \ge 1 + (1 - \frac{n}{L})(r - \delta)",
        (
            always(
                gap.three_jobs_are_below_half,
                lambda: [("the three jobs", three_jobs)],
                lambda _: at_the_optimum(paper.preemption_gap()),
            ),
            always(gap.gap_with_preemption, each_member(member), opened),
        ),
        section="5",
        ours=True,
        errata=("E12",),
        algorithm=(paper.probe_family, paper.probe_point),
        uses=("reductions", "bellman-table"),
        steps=(
            ProofStep(
                "long-job",
                "By the time that the long job ends, no probe can.",
                r"W(\pi,t) = 0 \text{ if the long job has ended}",
                always(gap.long_job_leaves_nothing, each_member(lambda f: (member(f)[3],)), opened),
            ),
            ProofStep(
                "one-probe",
                "After a probe has paid, nothing else can.",
                r"W(\pi,t) = 0 \text{ if a probe has paid}",
                always(gap.one_probe_pays, _tables, opened),
            ),
            ProofStep(
                "probing",
                "A step of a probe loses the long job, and leaves the chance that a probe is long.",
                r"W(\pi,t) \le 1 - (1 - \frac{1}{n})^{n-k} \quad "
                r"\text{after } k \ge 1 \text{ short probes}",
                always(gap.probing_earns_r, _tables, opened),
            ),
            ProofStep(
                "loads",
                "The point tries the probes beside the long job, and ends them after it.",
                r"m + \frac{n q}{L} \le 1 \quad m \delta + q = 1 \quad m = 1 - \frac{n}{L}",
                always(gap.both_halves_fit, each_member(lambda f: (f, member(f)[2])), opened),
            ),
        ),
        algebra=for_every_member,
        caveat="It says nothing against a 1/2-approximation that does not use this LP.",
        theorems=("gap_with_preemption", "no_guarantee_of_0_39"),
    ),
)
