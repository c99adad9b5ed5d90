"""Put cases to a candidate, keep count, and shrink a wrong answer."""

import time
from collections import Counter
from fractions import Fraction

from refimpl.errors import SizeLimitError, at
from refimpl.formats.document import to_document
from refimpl.limits import checkpoint
from refimpl.model.instance import Instance
from refimpl.oracle.candidate import BrokenCandidateError, Candidate
from refimpl.oracle.cases import Assignment, Syllabus
from refimpl.oracle.counterexample import Counterexample
from refimpl.oracle.policy_runs import Drawing
from refimpl.oracle.shrinking import narrowest_scope, shrink
from refimpl.oracle.tasks import POLICY_RUNS, Question, question
from refimpl.text.messages import note

_RUNS_KEPT = 100
"""So many of a failure's runs are saved with it."""


class Examiner:
    """``slow`` has the cases on which a candidate that does answer ran out of time."""

    def __init__(
        self, candidate: Candidate, syllabus: Syllabus, tolerance: Fraction, drawing: Drawing
    ) -> None:
        self.candidate, self.syllabus = candidate, syllabus
        self.tolerance, self.drawing = tolerance, drawing
        self.passes, self.refusals = Counter[str](), Counter[str]()
        self.largest: dict[str, tuple[int, int]] = {}
        self.slow: list[Counterexample] = []
        self.skipped, self.least_error_seen = 0, 0.0

    def examine(self, case: Assignment) -> Counterexample | None:
        """The failure, if there is one. Being slow is none, and the run goes on."""
        found = self._answer(case)
        if found and found.verdict == "slow":
            self.slow.append(found)
            self.syllabus.timeouts[case.task, case.rung] += 1
            return None
        return found

    def shrunk(self, failure: Counterexample, seconds: float) -> Counterexample:
        """Shrinking ends early if the candidate breaks down on the way."""
        deadline, smallest = time.monotonic() + seconds, failure
        within = self.syllabus.admits(failure.instance)
        admits = self.syllabus.admits if within else narrowest_scope(failure.instance).admits

        def still_fails(instance: Instance) -> bool:
            nonlocal deadline, smallest
            if not admits(instance):
                return False
            found = self._answer(Assignment(failure.origin, failure.task, instance, failure.pick))
            if found and found.verdict == "wrong":
                smallest = found
            elif found:
                deadline = 0.0
            return smallest is found

        shrink(failure.instance, still_fails, lambda: time.monotonic() > deadline)
        return smallest

    def _answer(self, case: Assignment) -> Counterexample | None:
        checkpoint(f"{self.passes.total():,} passed; asking for {case.task}")
        try:
            with at():
                asked = question(
                    case.task, case.instance, case.pick, case.known, self.drawing, case.saved
                )
            return self._ask(case, asked) if asked else None
        except SizeLimitError as error:
            if case.own:
                note(f"{case.origin}: {case.task} is skipped: {error}")
                self.skipped += 1
            return None

    def _ask(self, case: Assignment, asked: Question) -> Counterexample | None:
        request = {"task": case.task, "instance": to_document(case.instance), **asked.given}
        received, stderr = None, ""
        try:
            reply = self.candidate.ask(request)
        except BrokenCandidateError as error:
            verdict, reason, stderr = error.verdict, str(error), error.stderr
        else:
            if reply.get("unsupported") is True:
                self.refusals[case.task] += 1
                return None
            verdict, received = "wrong", reply["value"]
            reason = asked.fault(received, self.tolerance) or ""
            self.syllabus.answered += 1
            arms, budget = self.largest.get(case.task, (0, 0))
            self.largest[case.task] = (
                max(arms, len(case.instance.each_arm)),
                max(budget, case.instance.budget),
            )
        if not reason:
            self.passes[case.task] += 1
            self.least_error_seen = max(self.least_error_seen, asked.least_error_seen)
            return None
        if case.task == POLICY_RUNS and isinstance(received, list):
            received = received[:_RUNS_KEPT]
        expected = None if verdict == "slow" else asked.expected()
        return Counterexample(
            case.task,
            case.instance,
            verdict,
            reason,
            expected,
            received,
            request,
            case.origin,
            stderr,
            case.pick,
        )
