"""Which cases a candidate is asked, and in which order."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count, islice
from typing import NamedTuple

from checks.certificates.fields import Field
from refimpl.formats.document import from_document
from refimpl.model.generate import Scope, generate
from refimpl.model.instance import Instance
from refimpl.numbers import exact
from refimpl.oracle.sizes import RUNGS, SHARE, Rung, Size, contending, on_rung
from refimpl.oracle.tasks import ON_THE_GRAPH, POLICY_RUNS, within_reach
from refimpl.oracle.vectors import shipped_vectors
from refimpl.paper.jobs_and_bandits import Pick

_MOST_DRAWS = 3
"""So many times the count is drawn at most, to make up for cases that get no answer."""

_MOST_TIMEOUTS = 10
"""After so many on small instances a task leaves them. A larger shape is left after one."""


class Assignment(NamedTuple):
    """A task on an instance. ``known`` is a vector's value, and ``own`` marks a user's instance."""

    origin: str
    task: str
    instance: Instance
    pick: Pick
    known: Fraction | None = None
    own: bool = False
    rung: Rung | None = None
    saved: Field | None = None


class Caps(NamedTuple):
    """The most arms and the longest budget that a candidate takes."""

    arms: int
    budget: int

    def admit(self, instance: Instance) -> bool:
        """Whether an instance is within both."""
        return len(instance.each_arm) <= self.arms and instance.budget <= self.budget


@dataclass
class Syllabus:
    """It draws cases as they are needed. The examiner tells it ``answered`` and ``timeouts``."""

    tasks: Sequence[str]
    scope: Scope
    caps: Caps
    pick: Pick
    seed: int
    count: int
    answered: int = 0
    timeouts: Counter[tuple[str, Rung | None]] = field(default_factory=Counter)

    def cases(self, sizes: Iterable[Size], own: Mapping[str, Instance]) -> Iterator[Assignment]:
        """Each size in turn, and then the user's own instances."""
        for size in sizes:
            yield from self._small() if size == "small" else self._larger(size)
        for origin, instance in own.items():
            yield from (
                Assignment(origin, t, instance, self._form(t), own=True) for t in self.tasks
            )

    def admits(self, instance: Instance) -> bool:
        """Whether the candidate has said that it takes such an instance."""
        return self.scope.admits(instance) and self.caps.admit(instance)

    def _small(self) -> Iterator[Assignment]:
        """The vectors hunt bugs in values, so runs get jobs that contend in their place."""
        vectors, tasks = shipped_vectors(), [task for task in self.tasks if task != POLICY_RUNS]
        for vector in vectors["cases"] if tasks else ():
            origin = f"vector {vector['id']}, which is there to catch {', '.join(vector['flags'])}"
            for case in self._asked(origin, from_document(vector["instance"]), tasks):
                is_known = case.task in vector and case.pick == vectors["pick"]
                yield case._replace(known=exact(vector[case.task]) if is_known else None)
        if POLICY_RUNS in self.tasks:
            for k, instance in enumerate(contending(self.seed, self.scope), 1):
                yield from self._asked(f"contending instance {k}", instance, [POLICY_RUNS])
        drawn = filter(self.caps.admit, islice(generate(self.seed, self.scope), 100 * self.count))
        used = 0
        for k, instance in enumerate(islice(drawn, _MOST_DRAWS * self.count), 1):
            before = self.answered
            yield from self._asked(f"generated instance {k}", instance, self.tasks)
            used += self.answered > before
            if used == self.count or (k == self.count and not used):
                return

    def _larger(self, size: Size) -> Iterator[Assignment]:
        """Every shape once at its full size, and then fresh draws of those that get answers."""
        misses, used, wanted = dict.fromkeys(RUNGS[size], 0), 0, self.count // SHARE[size]
        numbers = count(1)
        for turn in count():
            if not (rungs := [rung for rung, missed in misses.items() if missed < _MOST_DRAWS]):
                return
            for rung in rungs:
                if turn and used >= wanted:
                    return
                instance, before = (
                    on_rung(rung, self.seed, turn, self.scope, self.caps),
                    self.answered,
                )
                if self.admits(instance):
                    yield from self._asked(
                        f"{size} instance {next(numbers)}", instance, self.tasks, rung
                    )
                used += self.answered > before
                misses[rung] = 0 if self.answered > before else misses[rung] + 1

    def _asked(
        self, origin: str, instance: Instance, tasks: Iterable[str], rung: Rung | None = None
    ) -> Iterator[Assignment]:
        for task in tasks if self.admits(instance) else ():
            in_time = self.timeouts[task, rung] < (1 if rung else _MOST_TIMEOUTS)
            if in_time and within_reach(task, instance):
                yield Assignment(origin, task, instance, self._form(task), rung=rung)

    def _form(self, task: str) -> Pick:
        """A candidate that takes no multi-period action gets its graphs with no bridge."""
        on_the_graph = task in ON_THE_GRAPH or task == POLICY_RUNS
        return "chain" if on_the_graph and not self.scope.multi_period else self.pick
