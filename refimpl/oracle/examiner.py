"""Put cases to a candidate, keep count, and shrink a wrong answer."""

import time
from collections import Counter
from fractions import Fraction
from functools import partial

from refimpl.errors import LimitError, at
from refimpl.formats.document import to_document
from refimpl.limits import checkpoint
from refimpl.model.instance import Instance
from refimpl.oracle.candidate import BrokenCandidateError, Candidate
from refimpl.oracle.cases import Assignment, Syllabus
from refimpl.oracle.counterexample import Counterexample
from refimpl.oracle.coverage import LadderEnd
from refimpl.oracle.dimensions import Ranges, joined, ranges_of
from refimpl.oracle.policy_runs import Drawing
from refimpl.oracle.reach import portable, quickly
from refimpl.oracle.tasks import POLICY_RUNS, Question, question
from refimpl.shrinking.instances import narrowest_scope, shrink
from refimpl.text.messages import note

_RUNS_KEPT = 100
"""How many of a failure's runs are saved with it."""

_TIME_FOR_A_RUNG = 1 / 4
"""The share of the timeout that an answer on a ladder may take."""

_TIME_TO_CLIMB_ON = 1 / 20
"""An answer that takes more than this share of the timeout is the last on its ladder."""


class Examiner:
    """``timeout`` is in seconds. ``ranges`` has, by task, what the judged cases covered.

    ``slow`` has the cases on which a candidate that does answer ran out of time. On a ladder that
    is expected: it only ends the climb, and is noted in ``ladder_ends``.
    """

    def __init__(
        self,
        candidate: Candidate,
        syllabus: Syllabus,
        tolerance: Fraction,
        drawing: Drawing,
        timeout: float,
    ) -> None:
        self.candidate, self.syllabus = candidate, syllabus
        self.tolerance, self.drawing, self.timeout = tolerance, drawing, timeout
        self.passes, self.refusals = Counter[str](), Counter[str]()
        self.ranges: dict[str, Ranges] = {}
        self.slow: list[Counterexample] = []
        self.ladder_ends: dict[tuple[str, str], LadderEnd] = {}
        self.skipped, self.least_error_seen = 0, 0.0

    def examine(self, case: Assignment) -> Counterexample | None:
        """The failure, if there is one. Being slow is none, and the run goes on."""
        found = self._answer(case)
        if found and found.verdict == "slow":
            self.slow.append(found)
            self.syllabus.timeouts[case.task, case.shape] += 1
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
            asked = self._question(case)
            return self._ask(case, asked) if asked else None
        except LimitError as error:
            checkpoint()  # this raises if it was time or memory that ran out, and not a size
            if case.rung:
                self.syllabus.close_from(case.task, case.rung, [case.instance.preemption])
            elif case.own:
                note(f"{case.origin}: {case.task} is skipped: {error}")
                self.skipped += 1
            return None

    def _question(self, case: Assignment) -> Question | None:
        """On a ladder our own answer is found first, since it may be out of reach."""
        ask = partial(question, case.task, case.instance, case.pick, case.known, saved=case.saved)
        if case.rung and case.known is None:
            with quickly(case.task, case.instance.horizon):
                return portable(ask, self.drawing)
        with at():
            return ask(self.drawing)

    def _ask(self, case: Assignment, asked: Question) -> Counterexample | None:
        request = {"task": case.task, "instance": to_document(case.instance), **asked.given}
        received, stderr = None, ""
        try:
            reply = self.candidate.ask(request, case.rung and self.timeout * _TIME_FOR_A_RUNG)
        except BrokenCandidateError as error:
            if case.rung and error.exhausted:
                self._end_the_ladder(case, f"it ran out of {error.exhausted}")
                return None
            if case.rung and error.verdict == "crashed" and self.syllabus.is_a_float_lp(case.task):
                self._end_the_ladder(case, f"{error}, as an LP solver in floats may")
                return None
            verdict, reason, stderr = error.verdict, str(error), error.stderr
        else:
            if self.candidate.seconds_taken > (limit := self.timeout * _TIME_TO_CLIMB_ON):
                self._end_the_ladder(case, f"it took over {limit:g} s")
            if reply.get("unsupported") is True:
                self.refusals[case.task] += 1
                return None
            verdict, received = "wrong", reply["value"]
            reason = asked.fault(received, self.tolerance) or ""
            self.syllabus.answered += 1
            before = self.ranges.get(case.task, {})
            self.ranges[case.task] = joined(before, ranges_of(case.instance))
        if not reason:
            self.passes[case.task] += 1
            if not case.rung:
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

    def _end_the_ladder(self, case: Assignment, cause: str) -> None:
        if rung := case.rung:
            self.syllabus.close_from(case.task, rung, [False, True])
            self.ladder_ends[case.task, rung.ladder] = LadderEnd(case.task, *rung, cause)
