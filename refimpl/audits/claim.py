"""What a claim is made of. No status is written down: ``report`` gets each from a run."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import Any, NamedTuple, TypeAlias, TypeVarTuple

from checks import Comparison, Layered
from refimpl.audits.algebra import Inequality
from refimpl.audits.case import Case
from refimpl.audits.subject import Subject

Given = TypeVarTuple("Given")

Comparisons: TypeAlias = Iterable[Comparison]
Cases: TypeAlias = Iterable[tuple[str, Callable[[], tuple[*Given]]]]
"""Named cases. Each builds the arguments of a check, and may turn out to be too large.

The name of a case on a subject begins with the point or the policy that it is about, if any.
"""

Runs: TypeAlias = Iterable[tuple[str, Callable[[], Comparisons]]]


class Trial(NamedTuple):
    """A check of the trusted base, with its cases: for an instance, or the same in every audit.

    ``opens`` gives the instance and the point of a fixed case, by its name.
    """

    check: Callable[..., Comparisons]
    on_instance: Callable[[Subject], Any] | None = None
    fixed: Callable[[], Any] | None = None
    opens: Callable[[str], Case] | None = None

    def runs(self, subject: Subject | None) -> Runs:
        """The cases for an instance, or with no instance, the fixed ones."""
        if subject is None:
            cases = self.fixed() if self.fixed else ()
        else:
            cases = self.on_instance(subject) if self.on_instance else ()
        return [(name, partial(self._run, build)) for name, build in cases]

    def _run(self, build: Callable[[], tuple[Any, ...]]) -> Iterator[Comparison]:
        yield from self.check(*build())


def on(check: Callable[[*Given], Comparisons], cases: Callable[[Subject], Cases[*Given]]) -> Trial:
    """Try a check on the instance under audit."""
    return Trial(check, on_instance=cases)


def always(
    check: Callable[[*Given], Comparisons],
    cases: Callable[[], Cases[*Given]],
    opens: Callable[[str], Case] | None = None,
) -> Trial:
    """Try a check on cases of its own."""
    return Trial(check, fixed=cases, opens=opens)


def at_each_point(
    build: Callable[[Subject, str], tuple[*Given]],
) -> Callable[[Subject], Cases[*Given]]:
    """One case for each of the subject's points."""
    return lambda s: [(point, partial(build, s, point)) for point in s.points]


class ProofStep(NamedTuple):
    """One line of a proof, as a sentence and in LaTeX."""

    id: str
    statement: str
    formula: str
    trial: Trial


class Domain(NamedTuple):
    """The instances that a claim is about."""

    name: str
    covers: Callable[[Layered], bool]


ANY = Domain("any instance", lambda _: True)
PREEMPTIVE = Domain("instances with preemption", lambda layered: layered.preemption)
IRREVOCABLE = Domain("instances without preemption", lambda layered: not layered.preemption)
UNIT = Domain(
    "instances with preemption and no bridges",
    lambda layered: layered.preemption and not layered.bridges,
)


@dataclass(frozen=True)
class Claim:
    """``trials`` test the statement, ``steps`` its proof, and ``algebra`` proves parts of that.

    The comparisons whose rules are in ``conclusion`` are the statement's own. If it is empty, all
    are, except hypotheses. ``theorems`` in Coq state it for every instance, the main one first.

    The ``formula`` is in LaTeX. The claim stands in the paper's ``section``, or is ``ours`` and
    belongs beside it. ``algorithm`` is the code that it is about, and ``traced`` the options with
    which ``trace`` shows that at work. A user's claim has its ``users_function``, and no section.
    """

    id: str
    title: str
    statement: str
    formula: str
    trials: tuple[Trial, ...]
    scope: Domain = ANY
    uses: tuple[str, ...] = ()
    steps: tuple[ProofStep, ...] = ()
    algebra: Callable[[], list[Inequality]] | None = None
    conclusion: tuple[str, ...] = ()
    caveat: str = ""
    conditional: bool = False
    theorems: tuple[str, ...] = ()
    _: KW_ONLY
    section: str
    ours: bool = False
    errata: tuple[str, ...] = ()
    algorithm: tuple[Callable[..., object], ...] = ()
    traced: str = ""
    users_function: Callable[..., object] | None = None

    @property
    def checks(self) -> list[Callable[..., Comparisons]]:
        """The functions that test the statement."""
        return list(dict.fromkeys(trial.check for trial in self.trials))

    @property
    def test_file(self) -> str:
        """The claim's file in ``proofs_as_tests``."""
        return f"test_{self.id.replace('-', '_').replace('.', '_')}.py"
