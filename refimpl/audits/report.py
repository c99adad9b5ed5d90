"""Run the audit."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

from refimpl.audits.claims import CLAIMS, Claim
from refimpl.audits.findings import Finding
from refimpl.audits.schedule import Schedule, schedule
from refimpl.audits.subject import Subject
from refimpl.display import Tabular
from refimpl.errors import SizeLimitError
from refimpl.limits import checkpoint, current, limited
from refimpl.model import paper
from refimpl.model.arms import BetaBernoulli
from refimpl.model.generate import generate
from refimpl.model.instance import Instance, require_instance
from refimpl.model.processes import Pick
from refimpl.numbers import compact, whole
from refimpl.parallel import workers as pool

__all__ = ["Report", "audit"]

AUDIT_STATES = 30_000
THOROUGH_COUNT = 200
_EXTRA_POINTS = 2


@dataclass(frozen=True, repr=False)
class Report(Tabular):
    """A finding for each claim, over the instances named in ``subjects``."""

    subjects: tuple[str, ...]
    findings: Mapping[str, Finding]
    schedules: tuple[Schedule, ...]
    seed: int

    @property
    def ok(self) -> bool:
        """Whether no claim fails."""
        return all(finding.status != "fails" for finding in self.findings.values())

    def rows(self) -> list[tuple[str, ...]]:
        """The result as a table."""
        header = ("claim", "status", "evidence", "compared", "slack", "tightest comparison")
        return [header, *(_row(claim, self.findings[claim.id]) for claim in CLAIMS)]

    def to_json(self) -> dict[str, Any]:
        """The report as ``refimpl audit --json`` prints it."""
        claims = [
            self.findings[c.id].to_json() | {"title": c.title, "conditional": c.conditional}
            for c in CLAIMS
        ]
        return {"claims": claims, "instances": list(self.subjects), "seed": self.seed}

    def to_html(self) -> str:
        """One self-contained page."""
        from refimpl.audits.page import page

        return page(self)


class _Task(NamedTuple):
    name: str
    instance: Instance
    seed: int
    states: int
    nodes: int
    pick: Pick
    drawn: bool


def audit(
    instance: Instance | None = None,
    *,
    name: str = "",
    thorough: bool = False,
    count: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    pick: Pick = "action",
) -> Report:
    """Evaluate every claim that applies to ``instance``, or to the built-in examples.

    ``thorough`` adds ``count`` rounds, by default 200: of fresh arbitrary points and policies on
    the instance, or without one, of generated instances. They run on ``workers`` processes, by
    default one a core, or on the Dask cluster at ``scheduler``, with the same result anywhere.
    ``pick`` is as in ``reduce``.
    """
    seed = whole(seed, "seed", least=0)
    count = THOROUGH_COUNT if count is None else whole(count, "count", most=10**6)
    given = built_in() if instance is None else {name: require_instance(instance)}
    limits = (current().states or AUDIT_STATES, current().nodes)
    tasks = [_Task(label, each, seed, *limits, pick, True) for label, each in given.items()]
    if thorough:
        more = [instance] * count if instance else islice(generate(seed), count)
        label = "round" if instance else "generated instance"
        tasks += [
            _Task(f"{label} {k}", each, seed + k, *limits, pick, False)
            for k, each in enumerate(more, 1)
        ]
        with pool(workers, scheduler) as run:
            results = run(_audit_one, tasks)
    else:
        results = list(map(_audit_one, tasks))
    findings = {claim.id: Finding(claim.id) for claim in CLAIMS}
    for claim in CLAIMS:
        checkpoint(f"auditing {claim.id}")
        finding = findings[claim.id]
        covered = [found[claim.id] for found, _ in results if claim.id in found]
        for other in covered:
            finding.merge(other)
        finding.run("", claim.on_paper() if claim.on_paper else ())
        if finding.status == "not-applicable":
            finding.note("there is nothing to compare" if covered else f"for {claim.scope.name}")
        elif claim.algebra:
            finding.steps = claim.algebra()
    pictures = tuple(picture for _, picture in results if picture)
    return Report(tuple(task.name for task in tasks), findings, pictures, seed)


def built_in() -> dict[str, Instance]:
    """Small instances that between them meet every claim."""
    return {
        "Appendix A": paper.appendix_a(),
        "Appendix A without preemption": paper.appendix_a(preemption=False),
        "§3.1 with N = 3": paper.tight_family(3),
        "the jobs of §2.4": Instance(7, True, paper.section_2_4_jobs()),
        "two Beta arms": Instance(4, True, [BetaBernoulli(1, 1), BetaBernoulli(2, 1)]),
    }


def _audit_one(task: _Task) -> tuple[dict[str, Finding], Schedule | None]:
    findings: dict[str, Finding] = {}
    with limited(states=task.states, nodes=task.nodes):
        claims = [claim for claim in CLAIMS if claim.on_instance]
        try:
            subject = Subject(task.instance, task.seed, _EXTRA_POINTS, task.pick)
        except SizeLimitError as error:
            return {c.id: Finding(c.id, skipped=1, notes=[str(error)]) for c in claims}, None
        for claim in claims:
            if claim.on_instance and claim.scope.covers(subject.layered):
                checkpoint(f"auditing {claim.id}")
                findings[claim.id] = Finding(claim.id)
                findings[claim.id].run(task.name, claim.on_instance(subject))
        return findings, schedule(task.name, subject) if task.drawn else None


def _row(claim: Claim, finding: Finding) -> tuple[str, ...]:
    c = finding.tightest
    if c is None or finding.errors:
        return claim.id, finding.status, "", "", "", finding.notes[-1]
    evidence = claim.evidence(finding)
    place = " ".join(f"{name}={value}" for name, value in c.where.items() if name != "pi")
    tightest = (
        f"{compact(c.left)} {c.relation} {compact(c.right)}  {c.rule}{place and ', ' + place}"
    )
    return (
        claim.id,
        finding.status,
        evidence,
        f"{finding.comparisons:,}",
        compact(c.slack),
        tightest,
    )
