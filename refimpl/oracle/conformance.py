"""Run a candidate through the vectors and generated instances, and shrink its first failure."""

import json
import time
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

from checks.numerals import brief
from refimpl.display import Tabular
from refimpl.errors import InputError
from refimpl.files import FilePath
from refimpl.formats.document import from_document, to_document
from refimpl.limits import checkpoint
from refimpl.model.generate import Scope, generate
from refimpl.model.instance import Instance
from refimpl.model.processes import PICKS, Pick
from refimpl.model.validation import listed, one_of
from refimpl.numbers import Number, duration, exact, nonnegative, whole
from refimpl.oracle.candidate import BrokenCandidateError, Candidate, running
from refimpl.oracle.counterexample import Counterexample, saved_case
from refimpl.oracle.shrinking import shrink
from refimpl.oracle.tasks import ON_THE_GRAPH, TASKS, question
from refimpl.oracle.vectors import shipped_vectors

__all__ = ["Conformance", "conform"]

SHRINK_SECONDS = 15


@dataclass(frozen=True, repr=False)
class Conformance(Tabular):
    """Counts of answers by task. A run stops at its first failure."""

    passes: Counter[str]
    refusals: Counter[str]
    counterexample: Counterexample | None

    @property
    def passed(self) -> int:
        """The number of right answers."""
        return self.passes.total()

    @property
    def ok(self) -> bool:
        """Whether nothing failed. A run in which nothing was supported is not a success."""
        return self.passed > 0 and self.counterexample is None

    @property
    def verdict(self) -> str:
        """``conforms``, ``unsupported``, or the counterexample's verdict."""
        if self.counterexample:
            return self.counterexample.verdict
        return "conforms" if self.ok else "unsupported"

    def rows(self) -> list[tuple[str, str]]:
        """The result as a table."""
        rows = [
            (task, f"{self.passes[task]:,} passed, {self.refusals[task]:,} unsupported")
            for task in TASKS
            if self.passes[task] or self.refusals[task]
        ]
        if not (found := self.counterexample):
            return [
                *rows,
                (
                    "verdict",
                    "conforms on these cases" if self.ok else "FAILED: nothing was supported",
                ),
            ]
        rows += [
            ("verdict", f"FAILED ({found.verdict}) on the task {found.task}"),
            ("reason", found.reason),
        ]
        rows += [
            ("first seen", found.origin),
            ("instance", json.dumps(to_document(found.instance))),
        ]
        rows += [(name, brief(json.dumps(vars(found)[name]))) for name in ("expected", "received")]
        return rows + [("its stderr", line) for line in found.stderr.splitlines()[-8:]]

    def to_json(self) -> dict[str, Any]:
        """The result as ``refimpl conform --json`` prints it."""
        return {
            "verdict": self.verdict,
            "passed": self.passed,
            "failed": int(self.counterexample is not None),
            "unsupported": self.refusals.total(),
            "passed_by_task": dict(self.passes),
            "counterexample": self.counterexample and self.counterexample.to_json(),
        }


class _Case(NamedTuple):
    origin: str
    task: str
    instance: Instance
    pick: Pick
    known: Fraction | None = None


def conform(
    command: Sequence[str],
    *,
    tasks: Iterable[str] | None = None,
    scope: Scope | None = None,
    tolerance: Number = 0,
    count: int = 200,
    seed: int = 0,
    timeout: Number = 10,
    replay: FilePath | None = None,
    pick: Pick = "action",
) -> Conformance:
    """Start ``command`` once, and judge its answers to ``tasks`` on instances within ``scope``.

    ``count`` generated instances follow the vectors, and each answer may take ``timeout`` seconds.
    ``replay`` is a saved counterexample, which is then the only case. By default all tasks and all
    kinds of instance are asked. ``pick`` is as in ``reduce``.
    """
    if isinstance(command, str) or not command:
        raise InputError("command: must be a list of words, such as ['python', 'mine.py']")
    one_of(pick, PICKS, "form of the pick", "pick")
    scope, tasks = scope or Scope(), TASKS if tasks is None else tasks
    asked = list(
        dict.fromkeys(one_of(task, TASKS, "task", "task") for task in listed(tasks, "task"))
    )
    slack, seconds = (
        nonnegative(tolerance, "tolerance"),
        duration(timeout, "timeout"),
    )
    more = islice(generate(seed, scope), whole(count, "count", least=0))
    cases = (
        [_Case(str(replay), *saved_case(replay))] if replay else _cases(asked, scope, pick, more)
    )
    with running(command, seconds) as candidate:
        examiner = _Examiner(candidate, slack)
        failure = next(filter(None, map(examiner.examine, cases)), None)
        result = Conformance(examiner.passes.copy(), examiner.refusals.copy(), failure)
        if failure and failure.verdict == "wrong" and not replay:
            return replace(result, counterexample=examiner.shrunk(failure, scope))
        return result


def _cases(
    tasks: list[str], scope: Scope, pick: Pick, generated: Iterable[Instance]
) -> Iterator[_Case]:
    """A candidate that takes no multi-period action gets its graphs with no bridge."""
    forms: dict[str, Pick] = {
        task: "chain" if task in ON_THE_GRAPH and not scope.multi_period else pick for task in tasks
    }
    vectors = shipped_vectors()
    for vector in vectors["cases"]:
        if scope.admits(instance := from_document(vector["instance"])):
            origin = f"vector {vector['id']}, which hunts {', '.join(vector['flags'])}"
            for task, form in forms.items():
                known = exact(vector[task]) if task in vector and form == vectors["pick"] else None
                yield _Case(origin, task, instance, form, known)
    for k, instance in enumerate(generated, 1):
        for task, form in forms.items():
            yield _Case(f"generated instance {k}", task, instance, form)


class _Examiner:
    def __init__(self, candidate: Candidate, tolerance: Fraction) -> None:
        self.candidate, self.tolerance = candidate, tolerance
        self.passes: Counter[str] = Counter()
        self.refusals: Counter[str] = Counter()

    def examine(self, case: _Case) -> Counterexample | None:
        checkpoint(f"{self.passes.total():,} passed; asking for {case.task}")
        if (asked := question(case.task, case.instance, case.pick, case.known)) is None:
            return None
        request = {"task": case.task, "instance": to_document(case.instance), **asked.given}
        received, stderr = None, ""
        try:
            reply = self.candidate.ask(request)
        except BrokenCandidateError as error:
            verdict, reason = error.verdict, str(error)
            stderr = self.candidate.stderr.decode("utf-8", "replace")
        else:
            if reply.get("unsupported") is True:
                self.refusals[case.task] += 1
                return None
            verdict, received = "wrong", reply["value"]
            if not (reason := asked.fault(received, self.tolerance) or ""):
                self.passes[case.task] += 1
                return None
        return Counterexample(
            case.task,
            case.instance,
            verdict,
            reason,
            asked.expected(),
            received,
            request,
            case.origin,
            stderr,
            case.pick,
        )

    def shrunk(self, failure: Counterexample, scope: Scope) -> Counterexample:
        """The candidate is never restarted, so shrinking ends if it breaks down on the way."""
        deadline, smallest = time.monotonic() + SHRINK_SECONDS, failure

        def still_fails(instance: Instance) -> bool:
            nonlocal deadline, smallest
            if time.monotonic() > deadline or not scope.admits(instance):
                return False
            found = self.examine(_Case(failure.origin, failure.task, instance, failure.pick))
            if found and found.verdict == "wrong":
                smallest = found
            elif found:
                deadline = 0.0
            return smallest is found

        shrink(failure.instance, still_fails)
        return smallest
