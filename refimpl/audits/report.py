"""Run the audit."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from checks import Comparison, PolyPoint
from refimpl.audits.claim import Claim
from refimpl.audits.claims import BY_ID, CLAIMS
from refimpl.audits.coq import BuildError, check, proof_of
from refimpl.audits.counterexamples import shrunk, with_point
from refimpl.audits.evidence import Finding
from refimpl.audits.examples import Example, built_in
from refimpl.audits.rows import audit_rows, audit_text, build_error, claim_of
from refimpl.audits.schedule import Schedule, schedule
from refimpl.audits.solver import solving_by
from refimpl.audits.subject import Subject
from refimpl.audits.users_claims import as_claim, terms_of
from refimpl.errors import InputError, SizeLimitError
from refimpl.formats.files import FilePath
from refimpl.limits import checkpoint, current, limited
from refimpl.model.generate import generate
from refimpl.model.instance import Instance, require_instance
from refimpl.model.validation import each_of, of_type, one_of, switch, text
from refimpl.numbers import whole
from refimpl.paper.feasibility import require_feasible
from refimpl.paper.jobs_and_bandits import Pick
from refimpl.paper.lp_optima import Solver
from refimpl.paper.reductions import reduce
from refimpl.running.parallel import workers as pool
from refimpl.running.parallel import workers_for
from refimpl.text.display import Tabular
from refimpl.text.messages import option

__all__ = ["Report", "audit"]

AUDIT_STATES = 30_000
THOROUGH_COUNT = 200
_EXTRA_POINTS = 2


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
        tried = [found for found in self.findings.values() if _needs_an_instance(claim_of(found))]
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
        claims = [_described(claim_of(found), found) for found in self.findings.values()]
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
    """One of our ``claims`` travels to a worker as its id, and a user's claim whole."""

    name: str
    example: Example
    seed: int
    states: int
    nodes: int
    pick: Pick
    solver: Solver
    drawn: bool
    claims: tuple[str | Claim, ...]


_Result: TypeAlias = tuple[dict[str, Finding], Schedule | None]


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
    claims: Iterable[str | Callable[..., Iterable[Comparison]]] | None = None,
    solver: Solver = "auto",
    point: PolyPoint | None = None,
) -> Report:
    """Evaluate the ``claims`` with these ids, or all, on ``instance`` or the built-in examples.

    A claim may also be a function of your own that yields comparisons, as ``claim`` describes. If
    it is false, its counterexample is shrunk. With ``point``, the claims about any feasible point
    are tried on that point of ``instance`` alone.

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
    if thorough and point is not None:
        raise InputError(f"{option('point')} audits one point, and {option('thorough', True)} many")
    given, chosen = _examples(instance, name, point, pick), _chosen(claims)
    ids = tuple(c if c.users_function else c.id for c in chosen if _needs_an_instance(c))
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
            with pool(workers_for(ids, workers, scheduler), scheduler) as run:
                results = run(_audit_one, tasks)
        else:
            results = list(map(_audit_one, tasks))
        for claim in chosen:
            on_instances = [found[claim.id] for found, _ in results if claim.id in found]
            findings[claim.id] = _gathered(claim, on_instances)
            findings[claim.id].coq = proof_of(claim, objections)
            if claim.users_function:
                findings[claim.id].users_claim = claim
                done = zip(tasks, results, strict=True)
                _shrink(findings[claim.id], claim, done, starts_afresh=instance is None)
    pictures = tuple(picture for _, picture in results if picture)
    return Report(tuple(task.name for task in tasks), findings, pictures, seed, solver)


def _examples(
    instance: Instance | None, name: str, point: PolyPoint | None, pick: Pick
) -> dict[str, Example]:
    if point is None:
        return built_in() if instance is None else {name: Example(require_instance(instance))}
    if instance is None:
        raise InputError(f"{option('point')} needs the instance that it is a point of")
    layered, point = reduce(instance, pick=pick), of_type(point, PolyPoint, "point")
    require_feasible(layered, point, preemption=layered.preemption, what="the audit")
    return {name: with_point(instance, point)}


def _chosen(claims: object) -> list[Claim]:
    """Ours in the paper's order, and then the user's own."""
    is_one = isinstance(claims, str) or callable(claims)
    wanted = each_of([claims] if is_one else BY_ID if claims is None else claims, "claims")
    asked = {one_of(each, BY_ID, "claim", "claims") for each in wanted if not callable(each)}
    chosen = {claim.id: claim for claim in CLAIMS if claim.id in asked}
    for function in (each for each in wanted if callable(each)):
        own = as_claim(function)
        if own.id in BY_ID or chosen.setdefault(own.id, own).users_function is not function:
            raise InputError(f"claims: two are called {own.id!r}; give each function its own name")
    return list(chosen.values())


def _needs_an_instance(claim: Claim) -> bool:
    return any(trial.on_instance for trial in claim.trials)


def _shrink(
    found: Finding, claim: Claim, done: Iterable[tuple[_Task, _Result]], starts_afresh: bool
) -> None:
    """If a user's claim is false, make a shrunk counterexample its tightest case."""
    each = ((task, findings[claim.id]) for task, (findings, _) in done if claim.id in findings)
    if not (false := [pair for pair in each if pair[1].is_refuted]):
        return
    task, first = false[0]
    name = "a shrunk case" if starts_afresh else f"a case shrunk from {task.name or 'yours'}"

    def audited(example: Example) -> Finding | None:
        again = task._replace(name=name, example=example, drawn=False, claims=(claim,))
        return _audit_one(again)[0].get(claim.id)

    is_about_points = terms_of(claim.users_function).about == "point"
    least = shrunk(first, audited, keeps_the_point=is_about_points, starts_afresh=starts_afresh)
    found.tightest, found.case, found.opened = least.tightest, least.case, least.opened


def _objections(claims: Iterable[Claim], coqchk: bool) -> dict[str, str] | BuildError:
    """What Coq has against each theorem of these claims, or why it could not build them."""
    theorems = [theorem for claim in claims for theorem in claim.theorems]
    try:
        return check(theorems, coqchk) if theorems else {}
    except BuildError as error:
        return error


def _audit_one(task: _Task) -> _Result:
    claims = [BY_ID[each] if isinstance(each, str) else each for each in task.claims]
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
