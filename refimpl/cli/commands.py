"""Each command is a thin layer over a public function. Its docstring is its help."""

import json
import os
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import refimpl
from checks import MalformedError
from checks.certificates.fields import Field
from checks.certificates.verifier import examine, load
from checks.certificates.written import read_written
from refimpl.errors import InputError, LimitError, MissingToolError, at
from refimpl.formats.files import made_folder, require_writable, write_text
from refimpl.limits import current
from refimpl.model.generate import ARM_TYPES, OBJECTIVES
from refimpl.numbers import exact, exact_text, positive
from refimpl.text.display import printable, table
from refimpl.text.messages import note

_READING = (
    "format",
    "budget",
    "preemption",
    "cancel",
    "normalize",
    "encoding",
    "decimal",
    "sheet",
    "select",
    "observations",
    "ignore",
)
_LONG_SEARCH = 60


class Output(NamedTuple):
    """What a command prints, without and with ``--json``, and its exit status.

    A command may yield several. The text of each goes on from that of the one before, unless that
    one is ``held``: it is then shown only if a limit or a signal keeps the next from coming.
    """

    text: str
    data: dict[str, Any]
    status: int = 0
    held: bool = False


def solve(args: Namespace) -> Iterator[Output]:
    """Show the optimum, the LP bound, and what the policies earn, each as it is found."""
    options = _picked(args, "solver", "policy", "epsilon", "samples", "runs", "seed", "pick")
    instance, shown = _instance(args, args.certificate), dict[str, None]()
    for known in refimpl.solving(instance, **options, check=bool(args.certificate) or args.check):
        shown |= dict.fromkeys(map(table, known.parts()))
        yield Output("\n".join(shown), known.to_json())
    if known.optimum_between is None and (known.bound is None or args.certificate or args.check):
        raise LimitError(f"no optimum was found: {known.notes[-1].partition(': ')[2]}")
    if (args.check or args.certificate) and not known.checked:
        causes = (note for note in known.notes if "cannot be checked" in note)
        raise LimitError(next(causes, f"the answer cannot be checked: {known.notes[0]}"))
    if args.certificate:
        refimpl.save_certificate(known.certificate(), args.certificate)


def plan(args: Namespace) -> Iterator[Output]:
    """Show what to do: the first play, what the others would be worth, and the decision tree."""
    for path in filter(None, (args.dot, args.svg, args.table)):
        require_writable(path, args.file)
    result = refimpl.plan(
        _instance(args), after=args.after or (), depth=args.depth, check=args.check
    )
    for path, picture in ((args.dot, result.to_dot), (args.svg, result.to_svg)):
        if path:
            write_text(path, picture())
    yield (output := Output(repr(result), result.to_json(), held=True))
    if args.table:
        result.save_table(args.table)
        yield output


def trace(args: Namespace) -> Output:
    """Show the paper's algorithms at work, step by step."""
    instance, options = _instance(args), _picked(args, "policy", "seed", "pick", "time")
    options["policy"] = _ours_or_theirs(args.policy)
    result = refimpl.trace(
        instance, args.of, point=_point(args, instance), arms=args.arm, **options
    )
    return Output(repr(result), result.to_json())


def bound(args: Namespace) -> Iterator[Output]:
    """Solve the LP relaxation exactly."""
    instance = _instance(args, args.certificate)
    if args.certificate and args.lp != "poly":
        raise InputError(
            "ExpLP's value is the optimum; certify it with: refimpl optimum --certificate"
        )
    solver = refimpl.bound if args.lp == "poly" else refimpl.solve_exp_lp
    result = solver(instance, args.solver, pick=args.pick)
    output = Output(repr(result), {"lp_bound": exact_text(result.value), "solver": result.solver})
    if args.certificate and isinstance(result, refimpl.Bound):
        yield output._replace(held=True)
        certificate = refimpl.bound_certificate(
            result, version=args.certificate_version if result.by_jumps else 1
        )
        refimpl.save_certificate(certificate, args.certificate)
    yield output._replace(held=True)


def optimum(args: Namespace) -> Iterator[Output]:
    """Find the best policy's expected reward: exactly, or to so many digits."""
    instance = _instance(args, args.certificate)
    result = refimpl.optimum(instance, check=False, digits=args.digits)
    yield Output(repr(result), result.to_json(), held=True)
    if not args.certificate:
        result = result.confirmed(args.check)
    elif isinstance(result, refimpl.Optimum):
        result = _certified(args, instance, result)
    else:
        exact = result.exact or refimpl.optimum(instance, check=False)
        result = replace(result, exact=_certified(args, instance, exact)).confirmed()
    yield Output(repr(result), result.to_json(), held=True)


def _certified(
    args: Namespace, instance: refimpl.Instance, result: refimpl.Optimum
) -> refimpl.Optimum:
    by_steps = args.certificate_version == 1
    evidence = (
        refimpl.optimum_certificate(instance, version=1) if by_steps else result.certificate()
    )
    claim = {"optimum": exact_text(result.value)}  # saving verifies it for the value we print
    refimpl.save_certificate(evidence | claim, args.certificate)
    return replace(result, checked=True)


def verify(args: Namespace) -> Output:
    """Confirm a certificate, with the trusted base alone or with Coq's checker."""
    if args.file is None and any(_picked(args, *_READING).values()):
        raise InputError("the options for reading a file need --instance")
    own = {args.file: _as_checks_read(args)} if args.file else {}
    with at():
        if args.coq:
            from refimpl.extracted.verifying import examine_by_coq

            outcome = examine_by_coq(args.certificate, own)
        else:
            outcome = examine(args.certificate, own, current().nodes)
    if outcome.note:
        note(outcome.note)
    return Output(outcome.line, outcome.data, outcome.status)


def _as_checks_read(args: Namespace) -> object:
    """A JSON instance as it stands goes to the trusted base with no reading of ours."""
    changed = any(_picked(args, *_READING[1:]).values()) or False in (args.cancel, args.preemption)
    if os.path.isfile(args.file) and not changed:
        with at(), suppress(MalformedError):
            read_written(Field(document := load(args.file), "instance"))
            return document
    return refimpl.to_document(_instance(args))


def audit(args: Namespace) -> Output:
    """Evaluate the paper's claims on FILE, or on the built-in examples."""
    if args.file is None and any(_picked(args, *_READING).values()):
        raise InputError("the options for reading a file need a FILE")
    if args.html:
        require_writable(args.html, args.file)
    if args.save_cases:
        made_folder(args.save_cases)
    report = refimpl.audit(
        instance := None if args.file is None else _instance(args),
        point=_point(args, instance),
        name=Path(args.file or "").name,
        claims=args.claim and list(map(_ours_or_theirs, dict.fromkeys(args.claim))),
        thorough=args.thorough or args.count is not None or bool(args.scheduler),
        **_picked(args, "count", "seed", "workers", "scheduler", "pick", "coq", "coqchk", "solver"),
    )
    lines = [report.to_text(verbose=args.verbose)]
    if args.save_cases:
        count = len(report.save_cases(args.save_cases))
        lines.append(printable(f"cases    {count} files in {args.save_cases}"))
    if args.html:
        write_text(args.html, report.to_html())
    lines.append(printable(f"page     {args.html or 'none; --html audit.html writes one'}"))
    if report.build_error and all(report.findings.values()):
        return Output("\n".join(lines), report.to_json(), MissingToolError.exit_status)
    if report.ok and args.file and report.too_large:
        note(f"{args.file} is too large for any claim to be tried on it")
        return Output("\n".join(lines), report.to_json(), LimitError.exit_status)
    return Output("\n".join(lines), report.to_json(), int(not report.ok))


def export(args: Namespace) -> Output:
    """Write the instance for another tool."""
    text = refimpl.export(_instance(args), args.to, **_picked(args, "lp", "arm", "pick", "numbers"))
    return Output(text, {"format": args.to, "text": text})


def conform(args: Namespace) -> Output:
    """Test another implementation, and shrink its first failure."""
    if args.save:
        require_writable(args.save)
    scope = refimpl.Scope(
        arms=tuple(name.strip() for name in args.arms.split(","))
        if args.arms
        else tuple(ARM_TYPES),
        objectives=(args.objective,) if args.objective else OBJECTIVES,
        multi_period=not args.no_multi_period,
        copies=not args.no_copies,
        **_picked(args, "preemption", "cancel"),
    )
    options = _picked(args, "tolerance", "count", "seed", "timeout", "replay", "pick", "size")
    options |= _picked(args, "min_size", "max_arms", "max_budget", "runs", "epsilon")
    options |= {"caps": dict(map(_cap, args.cap or ())), "ladders": not args.no_ladders}
    if args.budget and not args.instance:
        raise InputError("--budget is for the files given by --instance")
    own = {path: refimpl.load(path, budget=args.budget) for path in args.instance or ()}
    result = refimpl.conform(args.command, tasks=args.task, scope=scope, instances=own, **options)
    rows, data = result.rows(), result.to_json()
    if result.counterexample and (args.save or not args.replay):
        names = (f"counterexample{f'-{k}' * (k > 1)}.json" for k in count(1))
        path = args.save or next(name for name in names if not Path(name).exists())
        try:
            replay = result.counterexample.save(path, args.command, exact(args.tolerance))
        except InputError as error:  # the verdict matters more than its file
            note(str(error))
        else:
            rows += [("saved to", path), ("replay", replay)]
            data["counterexample"] |= {"file": path, "replay": replay}
    status = LimitError.exit_status if result.verdict == "slow" else int(not result.ok)
    return Output(table(rows), data, status)


def _cap(text: str) -> tuple[str, str]:
    name, equals, most = text.partition("=")
    if not equals:
        raise InputError(f"--cap: must be a name and a number, such as outcomes=8, not {text!r}")
    return name.strip(), most.strip()


def vectors(args: Namespace) -> Output:
    """Build the test vectors."""
    from refimpl.oracle.vectors import vectors_text

    if args.out:
        require_writable(args.out)
    built = refimpl.build_vectors()
    if not args.out:
        return Output(vectors_text(built), built)
    write_text(args.out, vectors_text(built))
    written = len(built["cases"])
    return Output(
        table([(f"wrote {written} cases to {args.out}",)]), {"file": args.out, "count": written}
    )


def schema(args: Namespace) -> Output:
    """Print the JSON Schema of instances or of the vectors."""
    document = refimpl.schema(args.name)
    return Output(json.dumps(document, indent=2), document)


def search(args: Namespace) -> Output:
    """Hunt for the instances on which a ratio is worst, or on which your own policy is."""
    options = _picked(args, "preemption", "seconds", "count", "seed", "max_budget")
    options |= _picked(args, "workers", "scheduler")
    find = _of_a_policy(args) if args.policy else _of_a_target(args)
    out = args.out
    if not out and args.seconds and positive(args.seconds, "seconds") > _LONG_SEARCH:
        sought = args.policy.rpartition(":")[2] if args.policy else args.target
        out = f"search-{sought}{'-preemption' * args.preemption}-{args.seed}"
        note(f"a long search saves as it goes, to {out}; --out chooses")
    found = find(out=out, **options)
    return Output(table(found.rows() + [("saved to", out)] * bool(out)), found.to_json())


def _of_a_target(args: Namespace) -> Callable[..., Any]:
    if args.no_bridges:
        raise InputError("--no-bridges is for --policy; a target takes --cancel")
    if args.budget and not args.start:
        raise InputError(
            "--budget is for the file given by --start; --max-budget limits the search"
        )
    start = refimpl.load(args.start, budget=args.budget) if args.start else None
    options = _picked(args, "cancel", "uncorrelated", "processes")
    return partial(refimpl.search, args.target, start=start, **options)


def _of_a_policy(args: Namespace) -> Callable[..., Any]:
    from refimpl.cli.users_files import referred_to

    given = {"target": args.target != "lp-gap", "cancel": args.cancel is not None}
    for name, is_given in (given | _picked(args, "uncorrelated", "start", "budget")).items():
        if is_given:
            raise InputError(f"--{name} is not for the search with --policy")
    if not args.preemption:
        note("the instances searched have no preemption; --preemption searches those that do")
    return partial(refimpl.worst_share, referred_to(args.policy), bridges=not args.no_bridges)


def _instance(args: Namespace, output: str | None = None) -> refimpl.Instance:
    if output:
        require_writable(output, args.file)
    return refimpl.load(args.file, **_picked(args, *_READING))


def _point(args: Namespace, instance: refimpl.Instance | None) -> refimpl.PolyPoint | None:
    if not args.point:
        return None
    if instance is None:
        raise InputError("--point needs the FILE of the instance that it is a point of")
    return refimpl.load_point(args.point, refimpl.reduce(instance, pick=args.pick))


def _ours_or_theirs(name: str) -> Any:
    """One of our own names as it stands, or else the user's function that it refers to."""
    from refimpl.cli.users_files import is_reference, referred_to

    return referred_to(name) if is_reference(name) else name


def _picked(args: Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(args, name) for name in names}
