"""What a run has found out about one claim, or one step of its proof."""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, partial
from typing import Any, Literal, TypeAlias

from checks import Comparison
from refimpl.audits.algebra import Inequality
from refimpl.audits.case import Case
from refimpl.audits.claim import Claim, Runs
from refimpl.audits.coq import Proof
from refimpl.audits.solver import SolverFailedError
from refimpl.errors import CheckFailedError, SizeLimitError
from refimpl.model.naming import Wording
from refimpl.numbers import exact_text, short
from refimpl.running.users_code import report_of

__all__ = ["Finding"]

ClaimStatus: TypeAlias = Literal["holds", "fails", "not-applicable", "too-large"]

_MOST_NOTES = 10
_LETTERS = {"arm": "i", "pi": "π", "before": "t′", "until": "t″"}


@dataclass
class Finding:
    """``comparisons`` counts those of the conclusion, except the ``trivial`` 0 against 0.

    The ``tightest`` of them arose in ``case``. ``skipped`` cases were too large, ``errors`` counts
    what else went wrong, and ``notes`` tell of both. ``steps`` are proved, and ``proof_steps``
    tested. ``coq`` is the claim's theorem, if it has one. ``opened`` has that case's instance and
    point, if it has any. A finding that fails is false. A user's claim is in ``users_claim``.
    """

    id: str
    comparisons: int = 0
    tightest: Comparison | None = None
    case: str = ""
    steps: list[Inequality] = field(default_factory=list)
    skipped: int = 0
    errors: int = 0
    notes: list[str] = field(default_factory=list)
    proof_steps: list["Finding"] = field(default_factory=list)
    trivial: int = 0
    coq: Proof | None = None
    opened: Case | None = field(default=None, repr=False)
    users_claim: Claim | None = field(default=None, repr=False, compare=False)

    @property
    def status(self) -> ClaimStatus:
        """A claim holds only if something was compared, and nothing in its proof was false."""
        if (
            self.errors
            or self.is_refuted
            or not all(step.proved for step in self.steps)
            or any(step.status == "fails" for step in self.proof_steps)
            or (self.coq is not None and self.coq.status == "failed")
        ):
            return "fails"
        return "holds" if self.comparisons else "too-large" if self.skipped else "not-applicable"

    @property
    def is_refuted(self) -> bool:
        """Whether a comparison of the conclusion itself is false."""
        return self.tightest is not None and not self.tightest.holds

    def __bool__(self) -> bool:
        return self.status != "fails"

    @property
    def evidence(self) -> str:
        """How strong the support is. Comparisons are exact, but speak only of the cases tried."""
        proved = sum(step.proved for step in self.steps)
        parts = ["tested"] * bool(self.comparisons)
        if self.coq and self.coq.status == "checked":
            parts.insert(0, "proved in Coq")
        parts += [f"{proved} step{'s' * (proved != 1)} proved"] * bool(proved)
        parts += [f"{self.skipped} too large"] * bool(self.skipped and self.comparisons)
        return ", ".join(parts)

    @property
    def standing(self) -> str:
        """``proved``; or its proof is ``unchecked`` or ``not-built``; or else just its status."""
        if self.coq and self.coq.status == "checked" and self.status != "fails":
            return "proved"
        if self.coq and self.status == "holds":
            return "not-built" if self.coq.status == "not-built" else "unchecked"
        return self.status

    @property
    def place(self) -> str:
        """Where the tightest comparison was made, with its nodes in words."""
        return _place(self.tightest, self.opened) if self.tightest else ""

    def run(
        self,
        subject: str,
        cases: Runs,
        conclusion: Collection[str] = (),
        opens: Callable[[str], Case] | None = None,
    ) -> None:
        """Try each case. The rules in ``conclusion`` count, or by default all but hypotheses."""
        for name, case in cases:
            label, before = f"{subject}, {name}" if subject else name, self.tightest
            opened = cache(partial(_opened, opens, name))
            try:
                for c in case():
                    own = (
                        c.rule in conclusion if conclusion else not c.rule.startswith("hypothesis")
                    )
                    self._take(c, label, own, opened)
            except SizeLimitError as error:
                self.skipped += 1
                self.note(str(error))
            except SolverFailedError:
                raise
            except CheckFailedError as error:
                if report_of(error):
                    raise
                self.errors += 1
                self.note(f"{label}: {error}")
            if self.tightest is not before:
                self.opened = opened()

    def merge(self, other: "Finding") -> None:
        """Take in what another run found."""
        self.comparisons += other.comparisons
        self.trivial += other.trivial
        self.skipped += other.skipped
        self.errors += other.errors
        if other.tightest and self._consider(other.tightest, other.case):
            self.opened = other.opened
        for note in other.notes:
            self.note(note)
        for step, found in zip(self.proof_steps, other.proof_steps, strict=False):
            step.merge(found)

    def note(self, text: str) -> None:
        """Add a note once. The first few are enough."""
        if text not in self.notes and len(self.notes) < _MOST_NOTES:
            self.notes.append(text)

    def to_json(self) -> dict[str, Any]:
        """The finding as ``refimpl audit --json`` prints it."""
        c = self.tightest
        return {
            "id": self.id,
            "status": self.status,
            "evidence": self.evidence,
            "comparisons": self.comparisons,
            "trivial_comparisons": self.trivial,
            "slack": c and exact_text(c.slack),
            "tightest": c
            and {
                "rule": c.rule,
                "left": exact_text(c.left),
                "relation": c.relation,
                "right": exact_text(c.right),
                "ratio": exact_text(ratio(c)),
                "where": {name: str(value) for name, value in c.where.items()},
                "place": self.place,
                "case": self.case,
            },
            "steps": [step._asdict() for step in self.steps],
            "proof_steps": [step.to_json() for step in self.proof_steps],
            "cases_too_large": self.skipped,
            "notes": self.notes,
        }

    def _take(self, c: Comparison, case: str, own: bool, opened: Callable[[], Case | None]) -> None:
        if own and (c.left or c.right):
            self.comparisons += 1
            self._consider(c, case)
        elif own:
            self.trivial += 1
        elif not c.holds:
            self.errors += 1
            place, sides = _place(c, opened()), f"{short(c.left)} {c.relation} {short(c.right)}"
            self.note(f"{case}: this is false: {c.rule}{place and f' at {place}'}: {sides}")

    def _consider(self, comparison: Comparison, case: str) -> bool:
        if is_tighter := self.tightest is None or _rank(comparison) < _rank(self.tightest):
            self.tightest, self.case = comparison, case
        return is_tighter


def _opened(opens: Callable[[str], Case] | None, name: str) -> Case | None:
    with suppress(SizeLimitError):
        return opens(name) if opens else None
    return None


def _place(c: Comparison, case: Case | None) -> str:
    if case is None:
        return ", ".join(f"{name} = {index}" for name, index in c.where.items())
    words = Wording(case.instance)

    def spelt(name: str, index: object) -> str:
        if name in ("arm", "i", "j") and isinstance(index, int) and 0 <= index < len(words.names):
            return words.names[index]
        return words.spelt(index)

    return ", ".join(f"{_LETTERS.get(k, k)} = {spelt(k, index)}" for k, index in c.where.items())


def ratio(c: Comparison) -> Fraction:
    """The smaller side over the larger, in size: 1 where a comparison is tight."""
    small, large = sorted((abs(c.left), abs(c.right)))
    return small / large if c.left * c.right > 0 else Fraction()


def _rank(c: Comparison) -> tuple[bool, int, Fraction]:
    """The falsest first. Then inequalities by their ratios, equations, and bounds of zero."""
    if not c.holds:
        return False, 0, ratio(c)
    if c.relation == "==":
        return True, 1, Fraction()
    return (True, 0, -share) if (share := ratio(c)) else (True, 2, c.slack)
