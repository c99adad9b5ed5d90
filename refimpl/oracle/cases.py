"""Which cases a candidate is asked, and in which order."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import count, islice
from math import ceil, inf
from typing import Any, NamedTuple

from checks.certificates.fields import Field
from refimpl.formats.document import from_document
from refimpl.model.generate import Scope, generate
from refimpl.model.instance import Instance
from refimpl.numbers import exact
from refimpl.oracle.dimensions import is_within
from refimpl.oracle.ladders import LADDERS, Rung, climb, rung_of_vector
from refimpl.oracle.sizes import SHAPES, SHARE, Shape, Size, contending, of_shape
from refimpl.oracle.tasks import ON_THE_GRAPH, POLICY_RUNS, within_reach
from refimpl.oracle.vectors import shipped_vectors
from refimpl.paper.jobs_and_bandits import Pick

_MOST_DRAWS = 3
"""At most this multiple of the count is drawn, to make up for cases that get no answer."""

_MOST_TIMEOUTS = 10
"""After this many on small instances, a task leaves them. A larger shape is left after one."""

_COUNT_FOR_A_CLIMB = 100
"""Every ladder is climbed once for each 100 of the count, or part of 100."""

_LP_TASKS = ("lp_bound", "lp_solution")

_CAPS_OF_FLOAT_LPS = {"reward": 10**10, "rarity": 10**5}
"""An LP solver in floats has absolute tolerances, and drops entries near 10^-9 from its matrix.

So with a tolerance, the ladders of those tasks end here, unless the user gives a cap of their own.
"""


class Assignment(NamedTuple):
    """A task on an instance.

    ``known`` is a vector's value, and ``own`` marks a user's instance. A medium or large instance
    has its ``shape``, and one on a ladder its ``rung``. A replayed failure has its ``saved``
    request.
    """

    origin: str
    task: str
    instance: Instance
    pick: Pick
    known: Fraction | None = None
    own: bool = False
    shape: Shape | None = None
    rung: Rung | None = None
    saved: Field | None = None


@dataclass
class Syllabus:
    """It draws cases as they are needed, and so can heed how the earlier ones went.

    The examiner keeps ``answered`` and ``timeouts`` up to date, and calls ``close_from``. A
    candidate works ``in_floats`` if it is allowed a tolerance.
    """

    tasks: Sequence[str]
    scope: Scope
    caps: Mapping[str, int]
    pick: Pick
    seed: int
    count: int
    in_floats: bool = False
    ladders: bool = True
    answered: int = 0
    timeouts: Counter[tuple[str, Shape | None]] = field(default_factory=Counter)
    _closed: dict[tuple[str, str, bool], int] = field(default_factory=dict)

    def cases(self, sizes: Sequence[Size], own: Mapping[str, Instance]) -> Iterator[Assignment]:
        """Each size in turn, then the ladders up to the last size, and then the user's own."""
        for size in sizes:
            yield from self._small() if size == "small" else self._larger(size)
        if self.ladders:
            yield from self._ladders(sizes[-1])
        for origin, instance in own.items():
            yield from (
                Assignment(origin, t, instance, self._form(t), own=True) for t in self.tasks
            )

    def admits(self, instance: Instance) -> bool:
        """Whether the candidate has said that it takes such an instance."""
        return self.scope.admits(instance) and is_within(instance, self.caps)

    def is_a_float_lp(self, task: str) -> bool:
        """Whether the candidate may well answer this task by an LP solver in floats."""
        return self.in_floats and task in _LP_TASKS

    def close_from(self, task: str, rung: Rung, variants: Iterable[bool]) -> None:
        """Ask a task no more on this rung or above, with these values of ``preemption``."""
        for preemption in variants:
            self._closed[task, rung.ladder, preemption] = rung.level

    def _small(self) -> Iterator[Assignment]:
        """The vectors hunt bugs in values, so runs get jobs that contend in their place."""
        vectors = shipped_vectors()
        yield from self._vectors(vectors, on_ladders=False)
        if POLICY_RUNS in self.tasks:
            for k, instance in enumerate(contending(self.seed, self.scope), 1):
                yield from self._asked(f"contending instance {k}", instance, [POLICY_RUNS])
        yield from self._generated()
        if self.ladders:
            yield from self._vectors(vectors, on_ladders=True)

    def _vectors(self, vectors: Mapping[str, Any], on_ladders: bool) -> Iterator[Assignment]:
        tasks = [task for task in self.tasks if task != POLICY_RUNS]
        for vector in vectors["cases"] if tasks else ():
            if bool(rung := rung_of_vector(vector["id"])) != on_ladders:
                continue
            origin = f"vector {vector['id']}, which is there to catch {', '.join(vector['flags'])}"
            for case in self._asked(origin, from_document(vector["instance"]), tasks, rung=rung):
                is_known = case.task in vector and case.pick == vectors["pick"]
                yield case._replace(known=exact(vector[case.task]) if is_known else None)

    def _generated(self) -> Iterator[Assignment]:
        drawn = filter(self.admits, islice(generate(self.seed, self.scope), 100 * self.count))
        used = 0
        for k, instance in enumerate(islice(drawn, _MOST_DRAWS * self.count), 1):
            before = self.answered
            yield from self._asked(f"generated instance {k}", instance, self.tasks)
            used += self.answered > before
            if used == self.count or (k == self.count and not used):
                return

    def _larger(self, size: Size) -> Iterator[Assignment]:
        """Every shape once at its full size, and then fresh draws of those that get answers."""
        misses, used, wanted = dict.fromkeys(SHAPES[size], 0), 0, self.count // SHARE[size]
        numbers = count(1)
        for turn in count():
            if not (shapes := [shape for shape, missed in misses.items() if missed < _MOST_DRAWS]):
                return
            for shape in shapes:
                if turn and used >= wanted:
                    return
                instance = of_shape(shape, self.seed, turn, self.scope, self.caps)
                before = self.answered
                if self.admits(instance):
                    origin = f"{size} instance {next(numbers)}"
                    yield from self._asked(origin, instance, self.tasks, shape=shape)
                used += self.answered > before
                misses[shape] = 0 if self.answered > before else misses[shape] + 1

    def _ladders(self, size: Size) -> Iterator[Assignment]:
        for turn in range(ceil(self.count / _COUNT_FOR_A_CLIMB)):
            for ladder in LADDERS:
                for rung, instance in climb(ladder, size, self.seed, turn, self.scope, self.caps):
                    yield from self._on_a_rung(rung, instance)

    def _on_a_rung(self, rung: Rung, instance: Instance) -> Iterator[Assignment]:
        """A task that gets no answer is asked again with the other value of ``preemption``."""
        other = replace(instance, preemption=not instance.preemption)
        for task in self.tasks:
            before = self.answered
            yield from self._asked(str(rung), instance, [task], rung=rung)
            if self.answered == before:
                yield from self._asked(str(rung), other, [task], rung=rung)

    def _asked(
        self,
        origin: str,
        instance: Instance,
        tasks: Iterable[str],
        *,
        shape: Shape | None = None,
        rung: Rung | None = None,
    ) -> Iterator[Assignment]:
        for task in tasks if self.admits(instance) else ():
            if rung:
                is_due = self._is_open(task, rung, instance)
            else:
                in_time = self.timeouts[task, shape] < (1 if shape else _MOST_TIMEOUTS)
                is_due = in_time and within_reach(task, instance)
            if is_due:
                yield Assignment(origin, task, instance, self._form(task), shape=shape, rung=rung)

    def _is_open(self, task: str, rung: Rung, instance: Instance) -> bool:
        if self.is_a_float_lp(task):
            caps = {name: self.caps.get(name, cap) for name, cap in _CAPS_OF_FLOAT_LPS.items()}
            if not is_within(instance, caps):
                return False
        return rung.level < self._closed.get((task, rung.ladder, instance.preemption), inf)

    def _form(self, task: str) -> Pick:
        """A candidate that takes no multi-period action gets its graphs with no bridge."""
        on_the_graph = task in ON_THE_GRAPH or task == POLICY_RUNS
        return "chain" if on_the_graph and not self.scope.multi_period else self.pick
