"""Run a candidate through the vectors and generated instances, and shrink its first failure."""

import json
import os
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from typing import Any

from checks.numerals import brief
from refimpl.errors import InputError
from refimpl.formats.document import to_document
from refimpl.formats.files import FilePath
from refimpl.model.generate import Scope
from refimpl.model.instance import Instance, require_instance
from refimpl.model.validation import listed, of_type, one_of, switch
from refimpl.numbers import Number, described, duration, nonnegative, whole
from refimpl.oracle.candidate import Executable, Function
from refimpl.oracle.cases import Assignment, Syllabus
from refimpl.oracle.counterexample import Counterexample, saved_case
from refimpl.oracle.coverage import LadderEnd, coverage_rows, ranges_json
from refimpl.oracle.dimensions import Ranges, checked_caps, joined
from refimpl.oracle.examiner import Examiner
from refimpl.oracle.policy_runs import MOST_REQUESTS, RUNS, drawing_of
from refimpl.oracle.sizes import SIZES, Size
from refimpl.oracle.tasks import POLICY_RUNS, TASKS, USUAL_TASKS
from refimpl.paper.jobs_and_bandits import PICKS, Pick
from refimpl.text.display import Tabular
from refimpl.text.messages import option

__all__ = ["Conformance", "conform"]

SHRINK_SECONDS = 15

_LONGEST_SHOWN, _SLOW_SHOWN = 400, 5


@dataclass(frozen=True, repr=False)
class Conformance(Tabular):
    """Counts of answers by task. A run stops at its first failure. The result is true if ``ok``.

    ``largest`` has, by task, the most arms and the longest budget among the cases that were judged.
    ``skipped`` counts the cases of the user's own that were too large for us to judge. ``slow`` has
    those that ran out of time. ``least_error_seen`` is how far off the chance of a play must be for
    the runs to show it, in 99 cases of 100; a ladder may ask for fewer runs, and is left out.

    ``ranges`` has, by task, the least and the greatest value of each dimension among the judged
    cases. ``ladder_ends`` says where the candidate grew too slow to climb on, which is no failure.
    """

    passes: Counter[str]
    refusals: Counter[str]
    counterexample: Counterexample | None
    largest: Mapping[str, tuple[int, int]] = field(default_factory=dict)
    skipped: int = 0
    slow: tuple[Counterexample, ...] = ()
    least_error_seen: float | None = None
    ranges: Mapping[str, Ranges] = field(default_factory=dict)
    ladder_ends: tuple[LadderEnd, ...] = ()

    @property
    def covered(self) -> tuple[int, int]:
        """The most arms and the longest budget, over all tasks."""
        return _larger((0, 0), *self.largest.values())

    @property
    def passed(self) -> int:
        """The number of right answers."""
        return self.passes.total()

    @property
    def ok(self) -> bool:
        """Whether nothing failed or ran out of time, and something was supported."""
        return self.passed > 0 and self.counterexample is None and not self.slow

    def __bool__(self) -> bool:
        return self.ok

    @property
    def verdict(self) -> str:
        """``conforms``, ``slow``, ``unsupported``, or the counterexample's verdict."""
        if self.counterexample:
            return self.counterexample.verdict
        return "conforms" if self.ok else "slow" if self.slow else "unsupported"

    def rows(self) -> list[tuple[str, str]]:
        """The result as a table."""
        rows = [
            (task, f"{self.passes[task]:,} passed, {self.refusals[task]:,} unsupported")
            for task in TASKS
            if self.passes[task] or self.refusals[task]
        ]
        rows += [("skipped", f"{self.skipped:,} too large for us to judge")] * bool(self.skipped)
        rows.append(("sizes covered", self._sizes()))
        rows += coverage_rows(self.ranges, self.ladder_ends)
        for each in self.slow[:_SLOW_SHOWN]:
            rows.append(
                (
                    "too slow",
                    f"{each.task} on {each.origin} ({_outline(each.instance)}): {each.reason}",
                )
            )
        if not (found := self.counterexample):
            return [*rows, ("verdict", self._without_a_failure())]
        written = json.dumps(to_document(found.instance))
        rows += [
            ("verdict", f"FAILED ({found.verdict}) on the task {found.task}"),
            ("reason", found.reason),
        ]
        rows += [
            ("first seen", found.origin),
            (
                "instance",
                written
                if len(written) <= _LONGEST_SHOWN
                else f"{_outline(found.instance)}; too long to show",
            ),
        ]
        for name in ("expected", "received") if found.task != POLICY_RUNS else ():
            rows.append((name, brief(json.dumps(vars(found)[name]))))
        return rows + [("its stderr", line) for line in found.stderr.splitlines()[-8:]]

    def _without_a_failure(self) -> str:
        if self.slow:
            hint = f"{option('timeout')} allows more, and {option('max_arms')} asks less"
            return f"SLOW: no answer was wrong, but {len(self.slow):,} ran out of time; {hint}"
        seen = f"; the runs would show a play's chance that is off by {self.least_error_seen}"
        conforms = "conforms on these cases" + seen * bool(self.least_error_seen)
        return conforms if self.ok else "FAILED: nothing was supported"

    def _sizes(self) -> str:
        arms, budget = self.covered
        words = f"up to {arms:,} arm{'s' * (arms != 1)} and a budget of {budget:,}"
        return words if self.largest else "none"

    def to_json(self) -> dict[str, Any]:
        """The result as ``refimpl conform --json`` prints it."""
        return {
            "verdict": self.verdict,
            "passed": self.passed,
            "failed": int(self.counterexample is not None),
            "unsupported": self.refusals.total(),
            "passed_by_task": dict(self.passes),
            "largest": _size_json(self.covered),
            "largest_by_task": {task: _size_json(size) for task, size in self.largest.items()},
            "ranges": ranges_json(joined(*self.ranges.values())),
            "ranges_by_task": {task: ranges_json(each) for task, each in self.ranges.items()},
            "ladder_ends": [end._asdict() for end in self.ladder_ends],
            "skipped": self.skipped,
            "slow": [
                {"task": each.task, "origin": each.origin, "instance": to_document(each.instance)}
                for each in self.slow
            ],
            "least_error_seen": self.least_error_seen,
            "counterexample": self.counterexample and self.counterexample.to_json(),
        }


def _larger(*sizes: tuple[int, int]) -> tuple[int, int]:
    return max(arms for arms, _ in sizes), max(budget for _, budget in sizes)


def _size_json(size: tuple[int, int]) -> dict[str, int]:
    return {"arms": size[0], "budget": size[1]}


def _outline(instance: Instance) -> str:
    arms = len(instance.each_arm)
    return f"{arms:,} arm{'s' * (arms != 1)}, a budget of {instance.budget:,}"


def conform(
    command: Sequence[str] | Callable[[dict[str, Any]], object],
    *,
    tasks: Iterable[str] | None = None,
    scope: Scope | None = None,
    tolerance: Number = 0,
    count: int = 200,
    seed: int = 0,
    timeout: Number = 10,
    replay: FilePath | None = None,
    pick: Pick = "action",
    size: Size = "small",
    instances: Mapping[str, Instance] | Iterable[Instance] = (),
    min_size: Size = "small",
    max_arms: int | None = None,
    max_budget: int | None = None,
    runs: int = RUNS,
    epsilon: Number | None = None,
    caps: Mapping[str, Number] | None = None,
    ladders: bool = True,
) -> Conformance:
    """Judge the answers of a program, or of a function of the request, to ``tasks``.

    The vectors come first, and then ``count`` generated instances. A ``size`` of ``"medium"`` or
    ``"large"`` adds instances of real sizes, and ``min_size`` leaves the smaller ones out. Then
    come the ``ladders``, on each of which one count or magnitude grows far beyond its usual range.
    All of these are within ``scope``, ``max_arms``, ``max_budget`` and ``caps``, which maps the
    name of a dimension to its greatest value, as in ``{"outcomes": 8}``. Last come the user's own
    ``instances``, which may have names, and need not be within those.

    Each answer of a program may take ``timeout`` seconds. On a ladder an answer may take a quarter
    of that, and so may that of a function; running out of time there only ends the climb.

    By default every task but ``policy_runs`` is asked. That one asks for ``runs`` runs, and with
    ``epsilon`` for the half policy's sampled form. ``replay`` is a saved counterexample, which is
    then the only case. ``pick`` is as in ``reduce``.
    """
    if isinstance(command, str) or not command:
        raise InputError("command: must be a list of words, such as ['python', 'mine.py']")
    one_of(pick, PICKS, "form of the pick", "pick")
    names = listed(USUAL_TASKS if tasks is None else tasks, "task")
    asked = list(dict.fromkeys(one_of(task, TASKS, "task", "task") for task in names))
    slack, seconds = nonnegative(tolerance, "tolerance"), duration(timeout, "timeout")
    if epsilon is not None and POLICY_RUNS not in asked and not replay:
        raise InputError(f"{option('epsilon')} is for the task {POLICY_RUNS}")
    count = whole(
        count, "count", least=0, most=MOST_REQUESTS // 10 if POLICY_RUNS in asked else 10**15
    )
    most = checked_caps({} if caps is None else caps)
    for name, cap in (("arms", max_arms), ("budget", max_budget)):
        if cap is not None:
            most[name] = min(cap := whole(cap, f"max_{name}"), most.get(name, cap))
    scope = Scope() if scope is None else of_type(scope, Scope, "scope")
    seed = whole(seed, "seed", least=-(10**18))
    syllabus = Syllabus(
        asked, scope, most, pick, seed, count, slack > 0, switch(ladders, "ladders")
    )
    drawing = drawing_of(runs, epsilon)
    cases = syllabus.cases(_sizes_between(min_size, size), _users(instances))
    if replay:
        if not isinstance(replay, str | os.PathLike):
            raise InputError(f"replay: must be a file's name, not {described(replay)}")
        task, instance, form, drawing, request = saved_case(replay)
        cases = iter([Assignment(str(replay), task, instance, form, own=True, saved=request)])
    with ExitStack() as stack:
        candidate = Function(command) if callable(command) else Executable(command, seconds, stack)
        examiner = Examiner(candidate, syllabus, slack, drawing, seconds)
        failure = next(filter(None, map(examiner.examine, cases)), None)
        result = Conformance(
            examiner.passes.copy(),
            examiner.refusals.copy(),
            failure,
            {task: (of["arms"][1], of["budget"][1]) for task, of in examiner.ranges.items()},
            examiner.skipped,
            tuple(examiner.slow),
            examiner.least_error_seen or None,
            dict(examiner.ranges),
            tuple(examiner.ladder_ends.values()),
        )
        if failure and failure.verdict == "wrong" and not replay:
            return replace(result, counterexample=examiner.shrunk(failure, SHRINK_SECONDS))
        return result


def _sizes_between(least: Size, most: Size) -> Sequence[Size]:
    """If the least is above the most, it is the only one."""
    low = SIZES.index(one_of(least, SIZES, "size", "min_size"))
    return SIZES[low : max(low, SIZES.index(one_of(most, SIZES, "size", "size"))) + 1]


def _users(instances: object) -> dict[str, Instance]:
    if isinstance(instances, Mapping):
        return {str(name): require_instance(instance) for name, instance in instances.items()}
    given = listed(instances, "instances", empty=True)
    return {f"your instance {k}": require_instance(each) for k, each in enumerate(given, 1)}
