"""Run the audit."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from refimpl.audits.claim import Claim
from refimpl.audits.claims import BY_ID, CLAIMS
from refimpl.audits.coq import BuildError, check, proof_of
from refimpl.audits.evidence import Finding
from refimpl.audits.examples import Example, built_in
from refimpl.audits.rows import audit_rows, audit_text, build_error
from refimpl.audits.schedule import Schedule, schedule
from refimpl.audits.solver import solving_by
from refimpl.audits.subject import Subject
from refimpl.errors import SizeLimitError
from refimpl.formats.files import FilePath
from refimpl.limits import checkpoint, current, limited
from refimpl.model.generate import generate
from refimpl.model.instance import Instance, require_instance
from refimpl.model.validation import each_of, one_of, switch, text
from refimpl.numbers import whole
from refimpl.paper.jobs_and_bandits import Pick
from refimpl.paper.lp_optima import Solver
from refimpl.running.parallel import workers as pool
from refimpl.text.display import Tabular

__all__ = ["Report", "audit"]

AUDIT_STATES = 30_000
THOROUGH_COUNT = 200
_EXTRA_POINTS = 2
_NEED_AN_INSTANCE = {claim.id for claim in CLAIMS if any(t.on_instance for t in claim.trials)}


@dataclass(frozen=True, repr=False)
class Report(Tabular):
    """A finding for each claim, by its id, over the instances in ``subjects``. True if ``ok``.

    The LPs' optima came from ``solver``.
    """

    subjects: tuple[str, ...]
    findings: Mapping[str, Finding]
    schedules: tuple[Schedule, ...]
    seed: int
    solver: Solver = "auto"

    @property
    def ok(self) -> bool:
        """Whether no claim fails, and any proofs that were asked for could be built."""
        return all(self.findings.values()) and self.build_error is None

    @property
    def build_error(self) -> str | None:
        """Coq's version and its first error, if it could not build the proofs."""
        return build_error(self.findings)

    def __bool__(self) -> bool:
        return self.ok

    def __getitem__(self, claim: str) -> Finding:
        if claim not in self.findings:
            raise KeyError(f"this report has no claim {claim!r}, only {', '.join(self.findings)}")
        return self.findings[claim]

    def __iter__(self) -> Iterator[str]:
        return iter(self.findings)

    def __repr__(self) -> str:
        return self.to_text()

    @property
    def too_large(self) -> bool:
        """Whether an instance was too large for any claim to be tried on it."""
        tried = [found for name, found in self.findings.items() if name in _NEED_AN_INSTANCE]
        return bool(tried) and all(found.skipped and not found.comparisons for found in tried)

    def rows(self) -> list[tuple[str, ...]]:
        """The result as a table."""
        return audit_rows(self.findings)

    def to_text(self, *, verbose: bool = False) -> str:
        """A line for each claim, and the verdict. ``verbose`` adds the details of each."""
        return audit_text(self.findings, verbose, self.solver)

    def save_cases(self, folder: FilePath) -> list[Path]:
        """Write the tightest case of each claim, and of each step that fails, for ``trace``."""
        named = dict(self.findings)
        for name, found in self.findings.items():
            named |= {f"{name}.{step.id}": step for step in found.proof_steps if not step}
        cases = {name: found.opened for name, found in named.items() if found.opened}
        return [path for name, case in cases.items() for path in case.save(folder, name)]

    def to_json(self) -> dict[str, Any]:
        """The report as ``refimpl audit --json`` prints it."""
        claims = [_described(BY_ID[name], found) for name, found in self.findings.items()]
        return {
            "claims": claims,
            "instances": list(self.subjects),
            "seed": self.seed,
            "solver": self.solver,
            "build_error": self.build_error,
        }

    def to_html(self) -> str:
        """One self-contained page."""
        from refimpl.audits.page import page

        return page(self.subjects, self.findings, self.schedules, self.seed, self.solver)


class _Task(NamedTuple):
    name: str
    example: Example
    seed: int
    states: int
    nodes: int
    pick: Pick
    solver: Solver
    drawn: bool
    claims: tuple[str, ...]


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
    coq: bool = False,
    coqchk: bool = False,
    claims: Iterable[str] | None = None,
    solver: Solver = "auto",
) -> Report:
    """Evaluate the ``claims`` with these ids, or all, on ``instance`` or the built-in examples.

    ``thorough`` adds ``count`` rounds, by default 200: of fresh arbitrary points and policies on
    the instance, or without one, of generated instances. They run on ``workers`` processes, by
    default one a core, or on the Dask cluster at ``scheduler``, with the same result anywhere.
    ``pick`` is as in ``reduce``. With ``coq``, the formal proofs are compiled and checked too;
    with ``coqchk``, they are then checked again by the program of that name. Every optimal point
    and value of an LP comes from ``solver``, which is as in ``bound``.
    """
    seed = whole(seed, "seed", least=0)
    count = THOROUGH_COUNT if count is None else whole(count, "count", most=10**6)
    workers = None if workers is None else whole(workers, "workers", least=-1)
    name = text(os.fspath(name) if isinstance(name, os.PathLike) else name or "", "name")
    thorough = switch(thorough, "thorough")
    coq, coqchk = switch(coq, "coq"), switch(coqchk, "coqchk")
    given = built_in() if instance is None else {name: Example(require_instance(instance))}
    wanted = [claims] if isinstance(claims, str) else BY_ID if claims is None else claims
    asked = {one_of(each, BY_ID, "claim", "claims") for each in each_of(wanted, "claims")}
    chosen = [claim for claim in CLAIMS if claim.id in asked]
    ids = tuple(claim.id for claim in chosen if claim.id in _NEED_AN_INSTANCE)
    limits = (current().states or AUDIT_STATES, current().nodes)
    tasks = [
        _Task(label, each, seed, *limits, pick, solver, not each.point, ids)
        for label, each in given.items()
        if ids
    ]
    if thorough and ids:
        more = [instance] * count if instance else islice(generate(seed), count)
        label = "round" if instance else "generated instance"
        tasks += [
            _Task(f"{label} {k}", Example(each), seed + k, *limits, pick, solver, False, ids)
            for k, each in enumerate(more, 1)
        ]
    findings = {}
    with solving_by(solver):
        objections = _objections(chosen, coqchk) if coq or coqchk else None
        if thorough and ids:
            with pool(workers, scheduler) as run:
                results = run(_audit_one, tasks)
        else:
            results = list(map(_audit_one, tasks))
        for claim in chosen:
            on_instances = [found[claim.id] for found, _ in results if claim.id in found]
            findings[claim.id] = _gathered(claim, on_instances)
            findings[claim.id].coq = proof_of(claim, objections)
    pictures = tuple(picture for _, picture in results if picture)
    return Report(tuple(task.name for task in tasks), findings, pictures, seed, solver)


def _objections(claims: Iterable[Claim], coqchk: bool) -> dict[str, str] | BuildError:
    """What Coq has against each theorem of these claims, or why it could not build them."""
    theorems = [theorem for claim in claims for theorem in claim.theorems]
    try:
        return check(theorems, coqchk) if theorems else {}
    except BuildError as error:
        return error


def _audit_one(task: _Task) -> tuple[dict[str, Finding], Schedule | None]:
    claims = [BY_ID[name] for name in task.claims]
    with limited(states=task.states, nodes=task.nodes), solving_by(task.solver):
        try:
            subject = Subject(task.example, task.seed, _EXTRA_POINTS, task.pick)
        except SizeLimitError as error:
            return {claim.id: _too_large(claim, str(error)) for claim in claims}, None
        covered = [claim for claim in claims if claim.scope.covers(subject.layered)]
        findings = {claim.id: _tried(claim, task.name, subject) for claim in covered}
        return findings, schedule(task.name, subject) if task.drawn else None


def _tried(claim: Claim, name: str, subject: Subject | None) -> Finding:
    """A claim and its steps on one instance, or with none, on their fixed cases."""
    checkpoint(f"auditing {claim.id}")
    finding = Finding(claim.id, proof_steps=[Finding(step.id) for step in claim.steps])
    for trial in claim.trials:
        finding.run(
            name, trial.runs(subject), claim.conclusion, subject.opened if subject else trial.opens
        )
    for step, found in zip(claim.steps, finding.proof_steps, strict=True):
        found.run(
            name, step.trial.runs(subject), (), subject.opened if subject else step.trial.opens
        )
    return finding


def _too_large(claim: Claim, why: str) -> Finding:
    steps = [Finding(step.id, skipped=1, notes=[why]) for step in claim.steps]
    return Finding(claim.id, skipped=1, notes=[why], proof_steps=steps)


def _gathered(claim: Claim, on_instances: list[Finding]) -> Finding:
    """All that was found. Algebra is proved only for a claim that this run has a use for."""
    finding = _tried(claim, "", None)
    for other in on_instances:
        finding.merge(other)
    for each in (finding, *finding.proof_steps):
        if each.status == "not-applicable":
            nothing = (
                "each comparison is 0 against 0" if each.trivial else "there is nothing to compare"
            )
            each.note(nothing if on_instances else f"it is about {claim.scope.name}")
    if claim.algebra and finding.status != "not-applicable":
        finding.steps = claim.algebra()
    return finding


def _described(claim: Claim, finding: Finding) -> dict[str, Any]:
    data = finding.to_json()
    for step, found in zip(claim.steps, data["proof_steps"], strict=True):
        found |= {"statement": step.statement, "formula": step.formula}
        del found["steps"], found["proof_steps"]
    words = {"title": claim.title, "statement": claim.statement, "caveat": claim.caveat}
    words |= {"formula": claim.formula, "section": claim.section}
    proof = finding.coq and finding.coq.to_json()
    return (
        data
        | words
        | {"conditional": claim.conditional, "errata": list(claim.errata), "coq": proof}
    )
